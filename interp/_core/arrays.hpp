// Vectors and matrices of plain or tracked numbers. The parts of a tracked number are its words and
// its drift, a sample of its error. Each part lies in an array of its own, so that loops vectorise.
// Copies share their memory, and a slice does not own it.
#pragma once

#include <memory>
#include <stdexcept>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "words/tracked.hpp"

inline void require(bool holds) {
    if (!holds) throw std::invalid_argument("the core got arrays or indices that do not fit");
}

template <class Word> struct Storage {
    Word *data = nullptr;
    Index size = 0, rows = 1, row_stride = 0, part_stride = 0;
    bool is_writable = true;
    std::shared_ptr<Word[]> owner;

    Storage() = default;
    Storage(const Storage &whole, Index start, Index size_)
        : data(whole.data + start), size(size_), part_stride(whole.part_stride) {}
    Storage(Index rows_, Index size_, Index parts) : size(size_), rows(rows_), row_stride(size_) {
        require(rows >= 0 && size >= 0);
        if (double(rows) * double(size) > double(PTRDIFF_MAX / 128)) throw std::bad_alloc();
        // Parts of doubles start on cache lines, an odd number apart lest they evict each other.
        part_stride = (rows * size + 7) / 16 * 16 + 8;
        owner.reset(new Word[parts * part_stride + 16]);
        data = owner.get() + (0 - std::uintptr_t(owner.get())) % 64 / sizeof(Word);
#ifdef __linux__ // ask for huge pages, as NumPy does: page faults would double the time
        if (const std::size_t bytes = parts * part_stride * sizeof(Word); bytes >> 22)
            madvise(reinterpret_cast<void *>(std::uintptr_t(data) / 4096 * 4096), bytes,
                    MADV_HUGEPAGE);
#endif
    }
    bool has_shape(Index rows_, Index size_) const { return rows == rows_ && size == size_; }
};

template <class T> using Word = std::conditional_t<is_tracked<T>, double, T>;
template <class T> constexpr Index parts = sizeof(T) / sizeof(Word<T>);

template <class T> struct Vector : Storage<Word<T>> {
    using Base = Storage<Word<T>>;
    using Base::data, Base::size, Base::part_stride;

    Vector() = default;
    Vector(const Base &whole, Index start, Index size_) : Base(whole, start, size_) {}
    explicit Vector(Index size_) : Base(1, size_, parts<T>) {}
    Vector(Index size_, T value) : Vector(size_) { fill(value); }

    INLINE T operator[](Index i) const {
        if constexpr (is_tracked<T>) return T::read(data + i, part_stride);
        else return data[i];
    }
    INLINE void set(Index i, const T &value) const {
        if constexpr (is_tracked<T>) value.write(data + i, part_stride);
        else data[i] = value;
    }
    void fill(T value) const {
        for (Index i = 0; i < size; ++i) set(i, value);
    }
    // v[i] ← entry(i) for each i. `set_rounded` also rounds it, as if its index were start + i.
    template <class Entry> void set(Entry entry) const {
        each(size, [this, entry](Index i) INLINED { set(i, entry(i)); });
    }
    template <class Entry> void set_rounded(Entry entry, Index start = 0) const {
        run(size, [this, entry, start]() INLINED {
            for (Index at = 0; at < size;) { // a page of indices at a time
                const Index place = (start + at) % page;
                const Index count = std::min(page - place, size - at);
                const std::uint64_t of_page = random_bits((start + at) / page);
                const std::uint32_t *of_places = in_page.data() + place;
                simd(count, AT(i) {
                    set(at + i, with_roundoff(entry(at + i), index_bits(of_page, of_places[i])));
                });
                at += count;
            }
        });
    }
    Vector slice(Index start, Index stop) const { return {*this, start, stop - start}; }
    Vector from(Index start) const { return slice(start, size); }
    Vector<Word<T>> part(Index p) const { return {*this, p * part_stride, size}; }
    Vector<Word<T>> drift() const { return part(parts<T> - 1); }

    // Overwrites the start of this vector.
    const Vector &assign(const Vector &source) const {
        for (Index p = 0; p < parts<T>; ++p)
            std::copy_n(source.part(p).data, source.size, part(p).data);
        return *this;
    }
    Vector copy() const { return Vector(size).assign(*this); }
};

template <class T> struct Matrix : Storage<Word<T>> {
    Matrix(const Storage<Word<T>> &same = {}) : Storage<Word<T>>(same) {}
    Matrix(Index rows_, Index size_) : Storage<Word<T>>(rows_, size_, parts<T>) {}

    Vector<T> operator[](Index row) const { return {*this, row * this->row_stride, this->size}; }
    Matrix<Word<T>> part(Index p) const {
        Matrix<Word<T>> result(*this);
        result.data += p * this->part_stride;
        return result;
    }
    Matrix<Word<T>> drift() const { return part(parts<T> - 1); }
    Matrix copy() const {
        Matrix result(this->rows, this->size);
        for (Index row = 0; row < this->rows; ++row) result[row].assign((*this)[row]);
        return result;
    }
};

// Arrays as arguments.
template <class T = double> using Row = const Vector<T> &;
template <class T = double> using Rows = const Matrix<T> &;

inline void require_indices(Row<Index> indices, Index count) {
    for (Index i = 0; i < indices.size; ++i) require(0 <= indices[i] && indices[i] < count);
}

template <class T> Vector<T> take(Row<T> v, Row<Index> indices) {
    require_indices(indices, v.size);
    Vector<T> result(indices.size);
    for (Index i = 0; i < indices.size; ++i) result.set(i, v[indices[i]]);
    return result;
}
