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

// Refuses arguments that would make a twin read or write outside its arrays.
inline void require(bool holds) {
    if (!holds) throw std::invalid_argument("the core got arrays or indices that do not fit");
}

// Asks for huge pages under a large array, as NumPy does: page faults would double the time.
inline void advise_huge_pages([[maybe_unused]] void *data, [[maybe_unused]] std::size_t bytes) {
#ifdef __linux__
    constexpr std::size_t least_bytes = 1 << 22;
    constexpr std::uintptr_t page_bytes = 4096;
    if (bytes < least_bytes) return;

    const std::uintptr_t first_page = std::uintptr_t(data) / page_bytes * page_bytes;
    madvise(reinterpret_cast<void *>(first_page), bytes, MADV_HUGEPAGE);
#endif
}

// Where the numbers of a vector or a matrix lie. Strides are counted in words.
template <class Word> struct Storage {
    Word *data = nullptr;
    Index size = 0; // the length of a row
    Index rows = 1;
    Index row_stride = 0;
    Index part_stride = 0;
    bool is_writable = true;
    std::shared_ptr<Word[]> owner; // null in a slice, and in an array that Python owns

    Storage() = default;

    // A view of one row, which begins `start` words into `whole`.
    Storage(const Storage &whole, Index start, Index size_)
        : data(whole.data + start), size(size_), part_stride(whole.part_stride) {}

    // New memory, which is not initialised.
    Storage(Index rows_, Index size_, Index parts) : size(size_), rows(rows_), row_stride(size_) {
        constexpr Index most_numbers = PTRDIFF_MAX / 128; // so that no count of bytes overflows
        constexpr Index line_bytes = 64;                  // the size of a cache line
        constexpr Index line = line_bytes / sizeof(double);
        constexpr Index spare_words = line_bytes / sizeof(float); // room to align any type

        require(rows >= 0 && size >= 0);
        if (double(rows) * double(size) > double(most_numbers)) throw std::bad_alloc();

        // Parts of doubles start on cache lines, an odd number apart lest they evict each other.
        const Index pairs_of_lines = (rows * size + line - 1) / (2 * line);
        part_stride = (2 * pairs_of_lines + 1) * line;
        owner.reset(new Word[parts * part_stride + spare_words]);

        const std::uintptr_t bytes_to_next_line = (0 - std::uintptr_t(owner.get())) % line_bytes;
        data = owner.get() + bytes_to_next_line / sizeof(Word);
        advise_huge_pages(data, parts * part_stride * sizeof(Word));
    }

    bool has_shape(Index rows_, Index size_) const { return rows == rows_ && size == size_; }
};

// A number of type T is stored as `parts<T>` values of type `Word<T>`. A plain number has one part.
template <class T> using Word = std::conditional_t<is_tracked<T>, double, T>;
template <class T> constexpr Index parts = sizeof(T) / sizeof(Word<T>);

// As with a pointer, `const` on a vector does not protect its entries.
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

    // v[i] ← entry(i) for each i.
    template <class Entry> void set(Entry entry) const {
        each(size, [this, entry](Index i) INLINED { set(i, entry(i)); });
    }

    // v[i] ← rounded(entry(i), start + i) for each i. It takes a page of indices at a time, so that
    // the inner loop reads its random bits straight from the table `in_page`, and vectorises.
    template <class Entry> void set_rounded(Entry entry, Index start = 0) const {
        run(size, [this, entry, start]() INLINED {
            for (Index done = 0; done < size;) {
                const Index place = (start + done) % page;
                const Index count = std::min(page - place, size - done);
                const std::uint64_t of_page = random_bits((start + done) / page);
                const std::uint32_t *of_places = in_page.data() + place;
                simd(count, AT(i) {
                    const std::uint64_t by_index = index_bits(of_page, of_places[i]);
                    set(done + i, with_roundoff(entry(done + i), by_index));
                });
                done += count;
            }
        });
    }

    // These four are views: v[start:stop], v[start:], one part of each number, and the last part.
    Vector slice(Index start, Index stop) const { return {*this, start, stop - start}; }
    Vector from(Index start) const { return slice(start, size); }
    Vector<Word<T>> part(Index p) const { return {*this, p * part_stride, size}; }
    Vector<Word<T>> drift() const { return part(parts<T> - 1); }

    // Overwrites the start of this vector with `source`, and returns this vector.
    const Vector &assign(const Vector &source) const {
        for (Index p = 0; p < parts<T>; ++p)
            std::copy_n(source.part(p).data, source.size, part(p).data);
        return *this;
    }
    Vector copy() const { return Vector(size).assign(*this); }
};

// A matrix is stored by rows, and m[row] is a view of one.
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

// The types of a vector and of a matrix that are passed as arguments.
template <class T = double> using Row = const Vector<T> &;
template <class T = double> using Rows = const Matrix<T> &;

inline void require_indices(Row<Index> indices, Index count) {
    for (Index i = 0; i < indices.size; ++i) require(0 <= indices[i] && indices[i] < count);
}

// A new vector of the entries v[indices[i]].
template <class T> Vector<T> take(Row<T> v, Row<Index> indices) {
    require_indices(indices, v.size);
    Vector<T> result(indices.size);
    for (Index i = 0; i < indices.size; ++i) result.set(i, v[indices[i]]);
    return result;
}
