// Runs a loop as compiled for the widest vectors that the processor has.
#pragma once

#include <algorithm>
#include <atomic>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <tuple>
#include <utility>

static_assert(FLT_EVAL_METHOD == 0, "excess precision would change the bits");
#ifdef __GCC_IEC_559 // gcc's verdict on its own flags, such as -fsingle-precision-constant
static_assert(__GCC_IEC_559 > 0, "a flag that departs from IEEE 754 would change the bits");
#endif

// What a loop calls must be inlined into it, to be compiled for the same instructions. INLINE marks
// such a function, and INLINED such a lambda. WHOLE marks a function that inlines all that it calls
// and is never inlined itself; its arguments are further attributes.
#ifdef __GNUC__
#define INLINED __attribute__((always_inline))
#define WHOLE(...) __attribute__((flatten, noinline, __VA_ARGS__))
#define SIMD _Pragma("omp simd")
#else
#define INLINED
#define WHOLE(...)
#define SIMD
#endif
#define INLINE inline INLINED
// Opens an inlined lambda of the index i: a loop's body, or the formula for entry i.
#define AT(i) [&](Index i) INLINED

using Index = std::ptrdiff_t;

// Reads the bits of `from` as a value of another type, as C++20's std::bit_cast does.
template <class To, class From> INLINE To same_bits(From from) {
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

// A loop in which no pass reads what an earlier one wrote.
template <class Body> INLINE void simd(Index count, Body body) {
    SIMD for (Index i = 0; i < count; ++i) body(i);
}

enum InstructionSet { baseline, avx2, avx512 };
inline std::atomic<int> instruction_set = baseline; // the one in use, set when the module loads

#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
// Whether a fused multiply-add is one instruction. Each version of a loop states the answer first,
// and `const` lets the compiler reuse it, so no test is left in the loop to stop it vectorising.
__attribute__((const, noinline)) inline bool has_fma() { return instruction_set != baseline; }
#define ASSUME(fact) ((fact) ? void() : __builtin_unreachable())
#ifdef __clang__
#define AVX512 target("avx512f,avx512vl,avx512dq,fma"), min_vector_width(512)
#else
#define AVX512 target("avx512f,avx512vl,avx512dq,fma,prefer-vector-width=512")
#endif

// Each of these three compiles its own copy of `work`, for one instruction set.
template <class Work> WHOLE() void on_baseline(Work work) {
    ASSUME(!has_fma());
    work();
}
template <class Work> WHOLE(target("avx2,fma")) void on_avx2(Work work) {
    ASSUME(has_fma());
    work();
}
template <class Work> WHOLE(AVX512) void on_avx512(Work work) {
    ASSUME(has_fma());
    work();
}

inline int widest_instruction_set() {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return baseline;
    if (!__builtin_cpu_supports("avx512vl") || !__builtin_cpu_supports("avx512dq")) return avx2;
    return avx512;
}
#else
// Other processors and compilers get one copy of each loop. Only x86's baseline lacks the fused
// multiply-add.
#if defined(__x86_64__) || defined(_M_X64)
constexpr bool has_fma() { return false; }
#else
constexpr bool has_fma() { return true; }
#endif
template <class Work> WHOLE() void on_baseline(Work work) { work(); }
#define on_avx2 on_baseline
#define on_avx512 on_baseline
inline int widest_instruction_set() { return baseline; }
#endif

// The loop passes left until `yield_to_python`, which looks for Ctrl-C and resets this count.
inline thread_local Index passes_left = 0;
void yield_to_python();

// Calls work() on the chosen instruction set. `passes` is roughly how many passes its loops make.
template <class Work> INLINE void run(Index passes, Work work) {
    constexpr Index passes_per_call = 8; // so that many short loops count too
    passes_left -= passes + passes_per_call;
    if (passes_left < 0) yield_to_python();

    const int chosen = instruction_set.load(std::memory_order_relaxed);
    if (chosen == avx512) on_avx512(work);
    else if (chosen == avx2) on_avx2(work);
    else on_baseline(work);
}

// Calls body(i) for each i < count, in a vectorised loop on the chosen instruction set.
template <class Body> void each(Index count, Body body) {
    run(count, [=]() INLINED { simd(count, body); });
}
