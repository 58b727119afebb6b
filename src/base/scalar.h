/* Small functions of plain numbers. */
#pragma once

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
  const double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}
