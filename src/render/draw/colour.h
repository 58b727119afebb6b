/* Conversion between sRGB, in which colours are stored, and linear RGB, in which light adds up;
 * and colour maps. */
#pragma once

#include <stddef.h>

#include "model/output_settings.h"

/* Linear red, green and blue in x, y and z. 1 is the white of the picture. */
typedef Vec3 LinearRgb;

/* Of main and of secondary text. */
static const Colour TEXT_COLOUR = COLOUR_HEX(0x2b2d33), FAINT_TEXT_COLOUR = COLOUR_HEX(0x5d626b);

static inline LinearRgb rgb_grey(double level) {
  return (LinearRgb){level, level, level};
}

static inline LinearRgb rgb_multiply(LinearRgb light, LinearRgb filter) {
  return (LinearRgb){light.x * filter.x, light.y * filter.y, light.z * filter.z};
}

LinearRgb colour_to_linear(Colour colour);
Colour colour_from_linear(LinearRgb light);
/* A colour map whose lightness rises steadily, from indigo at 0 to yellow at 1. */
Colour colour_ramp(double fraction);
/* Colours that are easy to tell apart, most of all the first dozen and those of near numbers. */
Colour colour_category(size_t number);
