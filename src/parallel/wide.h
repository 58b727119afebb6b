/* SIMD vectors of floats, with as many lanes as the target instruction set has. Arithmetic and
 * comparison use C's own operators. This is the only file with intrinsics for them. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

/* EACH_LANE(f, n) lists f(lane, n) for all lanes. */
#define FOUR_LANES(f, n, first) f(first, n), f((first) + 1, n), f((first) + 2, n), f((first) + 3, n)
#if defined(KERNEL_AVX512)
#define LANES 16
#define EACH_LANE(f, n)                                                                            \
  FOUR_LANES(f, n, 0), FOUR_LANES(f, n, 4), FOUR_LANES(f, n, 8), FOUR_LANES(f, n, 12)
#define EACH_DOUBLING(apply) apply(1) apply(2) apply(4) apply(8)
#elif defined(KERNEL_AVX2)
#define LANES 8
#define EACH_LANE(f, n) FOUR_LANES(f, n, 0), FOUR_LANES(f, n, 4)
#define EACH_DOUBLING(apply) apply(1) apply(2) apply(4)
#else
#define LANES 4
#define EACH_LANE(f, n) FOUR_LANES(f, n, 0)
#define EACH_DOUBLING(apply) apply(1) apply(2)
#endif

/* Patterns for shuffles. LANE_LIST(first) numbers the lanes upward from `first`. */
#define EVERY_ONE(lane, first) ((first) + (lane))
#define EVERY_OTHER(lane, first) ((first) + 2 * (lane))
#define IN_TURN(lane, first) ((first) + (lane) / 2 + (lane) % 2 * LANES)
#define LANE_LIST(first) EACH_LANE(EVERY_ONE, first)

#define INLINE static inline __attribute__((always_inline))

typedef float Wide __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t Mask __attribute__((vector_size(LANES * sizeof(int32_t)))); /* -1 or 0 a lane */
typedef float UnalignedWide __attribute__((vector_size(sizeof(Wide)), aligned(sizeof(float))));

/* Each lane takes the value `by` lanes below (or above) it; `fill` supplies what is shifted in. */
#define WIDE_FROM_BELOW(a, fill, by) __builtin_shufflevector(fill, a, LANE_LIST(LANES - (by)))
#define WIDE_FROM_ABOVE(a, fill, by) __builtin_shufflevector(a, fill, LANE_LIST(by))

/* The even and the odd lanes of two vectors that follow each other; and the way back. */
INLINE Wide wide_evens(Wide low, Wide high) {
  return __builtin_shufflevector(low, high, EACH_LANE(EVERY_OTHER, 0));
}

INLINE Wide wide_odds(Wide low, Wide high) {
  return __builtin_shufflevector(low, high, EACH_LANE(EVERY_OTHER, 1));
}

INLINE Wide wide_interleave_low(Wide evens, Wide odds) {
  return __builtin_shufflevector(evens, odds, EACH_LANE(IN_TURN, 0));
}

INLINE Wide wide_interleave_high(Wide evens, Wide odds) {
  return __builtin_shufflevector(evens, odds, EACH_LANE(IN_TURN, LANES / 2));
}

INLINE Wide wide_load(const float *from) {
  return *(const UnalignedWide *)from;
}

INLINE void wide_store(float *to, Wide a) {
  *(UnalignedWide *)to = a;
}

INLINE Wide wide_all(float value) {
  return value - (Wide){0};
}

INLINE Mask mask_all(bool value) {
  return (Mask){0} - (int32_t)value;
}

INLINE Wide wide_select(Mask mask, Wide yes, Wide no) {
  return (Wide)(((Mask)yes & mask) | ((Mask)no & ~mask));
}

/* `a` where the mask is set, and zero elsewhere. */
INLINE Wide wide_where(Mask mask, Wide a) {
  return (Wide)((Mask)a & mask);
}

INLINE Wide wide_abs(Wide a) {
  return (Wide)((Mask)a & INT32_MAX);
}

/* `a`, negated where `sign` is negative. */
INLINE Wide wide_times_sign(Wide a, Wide sign) {
  return (Wide)((Mask)a ^ ((Mask)sign & INT32_MIN));
}

enum { WIDE_TABLE_SIZE = 16 };

/* Primitives that have an instruction of their own. wide_min and wide_max return `b` if either is
 * NaN. The rough functions are good to 11 bits or more. wide_lookup takes 0 <= index < 16. */
#if defined(KERNEL_AVX512)

INLINE Wide wide_min(Wide a, Wide b) {
  return _mm512_min_ps(a, b);
}
INLINE Wide wide_max(Wide a, Wide b) {
  return _mm512_max_ps(a, b);
}
INLINE Wide wide_rough_rsqrt(Wide a) {
  return _mm512_rsqrt14_ps(a);
}
INLINE Wide wide_rough_inverse(Wide a) {
  return _mm512_rcp14_ps(a);
}
INLINE bool mask_any(Mask mask) {
  return _mm512_movepi32_mask((__m512i)mask) != 0;
}
INLINE Wide wide_lookup(const float table[WIDE_TABLE_SIZE], Mask index) {
  return _mm512_permutexvar_ps((__m512i)index, wide_load(table));
}

#elif defined(KERNEL_AVX2)

INLINE Wide wide_min(Wide a, Wide b) {
  return _mm256_min_ps(a, b);
}
INLINE Wide wide_max(Wide a, Wide b) {
  return _mm256_max_ps(a, b);
}
INLINE Wide wide_rough_rsqrt(Wide a) {
  return _mm256_rsqrt_ps(a);
}
INLINE Wide wide_rough_inverse(Wide a) {
  return _mm256_rcp_ps(a);
}
INLINE bool mask_any(Mask mask) {
  return _mm256_movemask_ps((Wide)mask) != 0;
}
INLINE Wide wide_lookup(const float table[WIDE_TABLE_SIZE], Mask index) {
  return _mm256_blendv_ps(_mm256_permutevar8x32_ps(wide_load(table), (__m256i)index),
                          _mm256_permutevar8x32_ps(wide_load(table + LANES), (__m256i)index),
                          (Wide)(index >= LANES));
}

#else

INLINE Wide wide_min(Wide a, Wide b) {
  return wide_select(a < b, a, b);
}
INLINE Wide wide_max(Wide a, Wide b) {
  return wide_select(a > b, a, b);
}
INLINE Wide wide_rough_rsqrt(Wide a) {
  return 1 / (Wide){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}
INLINE Wide wide_rough_inverse(Wide a) {
  return 1 / a;
}
INLINE bool mask_any(Mask mask) {
  return (mask[0] | mask[1] | mask[2] | mask[3]) != 0;
}
INLINE Wide wide_lookup(const float table[WIDE_TABLE_SIZE], Mask index) {
  return (Wide){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}

#endif

/* One Newton step brings each rough function to nearly full precision. */
INLINE Wide wide_rsqrt(Wide a) {
  const Wide rough = wide_rough_rsqrt(a);
  return rough + 0.5F * rough * (1 - a * rough * rough);
}

INLINE Wide wide_inverse(Wide a) {
  const Wide rough = wide_rough_inverse(a);
  return rough + rough * (1 - a * rough);
}

/* Added under a root or to a divisor, this keeps zero from giving NaN. */
#define WIDE_TINY 1e-30F

INLINE Wide wide_sqrt(Wide a) {
  return a * wide_rsqrt(a + WIDE_TINY);
}

INLINE Wide wide_at_least(Wide a, float low) {
  return wide_max(wide_all(low), a);
}

INLINE Wide wide_at_most(Wide a, float high) {
  return wide_min(wide_all(high), a);
}

INLINE Wide wide_clamp(Wide a, Wide low, Wide high) {
  return wide_min(high, wide_max(low, a));
}

/* Solves y[k] = term[k] + link[k] y[k - 1] across the lanes by recursive doubling. `before` is the
 * solution in the vector below. */
INLINE Wide wide_recur_up(Wide term, Wide link, Wide before) {
#define DOUBLE_UP(by)                                                                              \
  term += link * WIDE_FROM_BELOW(term, wide_all(0), by);                                           \
  link *= WIDE_FROM_BELOW(link, wide_all(1), by);
  EACH_DOUBLING(DOUBLE_UP)
  return term + link * before[LANES - 1];
}

/* The same from the other end: y[k] = term[k] + link[k] y[k + 1]. */
INLINE Wide wide_recur_down(Wide term, Wide link, Wide after) {
#define DOUBLE_DOWN(by)                                                                            \
  term += link * WIDE_FROM_ABOVE(term, wide_all(0), by);                                           \
  link *= WIDE_FROM_ABOVE(link, wide_all(1), by);
  EACH_DOUBLING(DOUBLE_DOWN)
  return term + link * after[0];
}

INLINE double wide_sum(Wide a) {
  float sum = 0;
  for (int lane = 0; lane < LANES; lane++) {
    sum += a[lane];
  }
  return sum;
}

INLINE float wide_largest(Wide a) {
  float largest = a[0];
  for (int lane = 1; lane < LANES; lane++) {
    largest = a[lane] > largest ? a[lane] : largest;
  }
  return largest;
}
