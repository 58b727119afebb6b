/* Colour as it is stored (sRGB) and as it adds up (linear light). */
#ifndef DRAPE_OUTPUT_COLOUR_H
#define DRAPE_OUTPUT_COLOUR_H

#include <stddef.h>

#include "scene/view.h"

/* Linear red, green and blue in x, y and z. 1 is the white of the picture. */
typedef Vec3 Light;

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

static inline Light light_grey(double level) {
  return (Light){level, level, level};
}

static inline Light light_filter(Light light, Light filter) {
  return (Light){light.x * filter.x, light.y * filter.y, light.z * filter.z};
}

Light colour_to_light(Colour colour);
Colour colour_from_light(Light light);
/* A colour map whose lightness rises steadily, from indigo at 0 to yellow at 1. */
Colour colour_ramp(double fraction);
/* Colours that are easy to tell apart, most of all the first dozen and those of near numbers. */
Colour colour_category(size_t number);

#endif
