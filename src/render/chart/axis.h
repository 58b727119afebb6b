/* A chart's axis: its range, and round ticks along it. */
#pragma once

#include <stdbool.h>

#include "base/number.h"

typedef enum {
  AXIS_LINEAR,   /* always holds zero */
  AXIS_LOG,      /* ticks at 1, 2, 5, 10..., or only at powers of ten if those are many */
  AXIS_DOUBLING, /* logarithmic, with ticks at 1, 2, 4, 8... */
} AxisKind;

enum { AXIS_MAX_TICKS = 16 };

/* It runs from its first tick to its last. */
typedef struct {
  AxisKind kind;
  double ticks[AXIS_MAX_TICKS];
  int tick_count; /* at least 2 */
} Axis;

/* The least of 1, 2 and 5 times a power of ten that is not below `least`. */
double tick_step(double least);
/* With no exponent for everyday sizes, and thousands set apart. */
NumberText tick_text(double value);

bool axis_can_show(AxisKind kind, double value);
/* Spans two values that it can show. If `low` is above `high` there are no data, and it spans 1. */
Axis axis_fit(AxisKind kind, double low, double high);
/* 0 at the first tick and 1 at the last. Values beyond the axis are taken to its ends. */
double axis_fraction(const Axis *axis, double value);
