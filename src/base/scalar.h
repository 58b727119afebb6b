/* Small functions of plain numbers. */
#pragma once

#include <sys/param.h> /* MIN and MAX */

/* -1, 0 or 1 as a is below, equal to or above b. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Unlike fminf and fmaxf, these are one instruction. */
static inline float lesser(float a, float b) {
  return a < b ? a : b;
}

static inline float greater(float a, float b) {
  return a > b ? a : b;
}

/* Unlike fmin and fmax, this compiles to two instructions. NaN becomes `low`. */
static inline double clamp(double value, double low, double high) {
  const double raised = value > low ? value : low;
  return raised < high ? raised : high;
}

/* Rises smoothly from 0 at `from` to 1 at `to`. */
static inline double smoothstep(double from, double to, double value) {
  const double t = clamp((value - from) / (to - from), 0, 1);
  return t * t * (3 - 2 * t);
}

/* Rising order, for qsort. */
static inline int doubles_compare(const void *left, const void *right) {
  const double *a = left, *b = right;
  return COMPARE(*a, *b);
}
