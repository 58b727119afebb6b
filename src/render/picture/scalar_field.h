/* The scalar field that the cloth is coloured by, and the scale on which it is shown. */
#pragma once

#include "model/output_settings.h"
#include "sim/surface.h"

/* SI units. */
typedef struct {
  double low, high;
  double percentile_low, percentile_high; /* the 1st and 99th percentiles */
} FieldRange;

typedef struct {
  const char *title, *unit;
  double unit_size; /* SI */
  double low, step; /* SI: the first tick, and the distance between ticks */
  int steps;
  bool open_low, open_high; /* some values lie beyond that end */
} FieldScale;

double field_value(const Vertex *vertex, Colouring colouring);
/* Widens the range to take in the surface. A range always holds zero, and starts as all zeros. */
void field_include(FieldRange *range, const Surface *surface, Colouring colouring);
/* Round-numbered ticks that span the percentiles; or one tick for each category, from 0. */
FieldScale field_scale(const FieldRange *range, Colouring colouring);

/* 0 at the first tick and 1 at the last. */
static inline double field_fraction(const FieldScale *scale, double value) {
  return (value - scale->low) / (scale->step * scale->steps);
}
