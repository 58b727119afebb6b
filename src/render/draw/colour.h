/* Colour as it is stored (sRGB) and as it adds up (linear light). */
#ifndef DRAPE_RENDER_DRAW_COLOUR_H
#define DRAPE_RENDER_DRAW_COLOUR_H

#include <stddef.h>

#include "model/output_settings.h"

/* Linear red, green and blue in x, y and z. 1 is the white of the picture. */
typedef Vec3 Light;

/* Of text, and of what matters less. */
static const Colour INK = COLOUR_HEX(0x2b2d33), FAINT_INK = COLOUR_HEX(0x5d626b);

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
