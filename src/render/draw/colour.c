#include "render/draw/colour.h"

#include "base/array.h"
#include "base/scalar.h"

/* The sRGB transfer curve, IEC 61966-2-1: a straight toe, then a power. */
static const double TOE_END = 0.0031308, TOE_SLOPE = 12.92, OFFSET = 0.055, GAMMA = 2.4;

static double channel_decode(double value) {
  return value <= TOE_END * TOE_SLOPE
             ? value / TOE_SLOPE
             : powf((float)((value + OFFSET) / (1 + OFFSET)), (float)GAMMA);
}

static double channel_encode(double light) {
  return light <= TOE_END ? light * TOE_SLOPE
                          : (1 + OFFSET) * powf((float)light, (float)(1 / GAMMA)) - OFFSET;
}

LinearRgb colour_to_linear(Colour colour) {
  return (LinearRgb){channel_decode(colour.red), channel_decode(colour.green),
                     channel_decode(colour.blue)};
}

Colour colour_from_linear(LinearRgb light) {
  return (Colour){channel_encode(light.x), channel_encode(light.y), channel_encode(light.z)};
}

Colour colour_ramp(double fraction) {
  /* The dark end is light enough for folds to show in slack cloth. */
  static const Colour STOPS[] = {COLOUR_HEX(0x403c8f), COLOUR_HEX(0x355fab), COLOUR_HEX(0x2683ab),
                                 COLOUR_HEX(0x27a39e), COLOUR_HEX(0x5bbf7f), COLOUR_HEX(0xafd357),
                                 COLOUR_HEX(0xfde54a)};
  enum { SPANS = COUNT_OF(STOPS) - 1 };
  const double place = clamp(fraction, 0, 1) * SPANS;
  const int span = place < SPANS ? (int)place : SPANS - 1;
  const double t = place - span;
  const Colour a = STOPS[span], b = STOPS[span + 1];
  return (Colour){a.red + t * (b.red - a.red), a.green + t * (b.green - a.green),
                  a.blue + t * (b.blue - a.blue)};
}

/* Each channel steps by its own irrational share of its range, so that no two numbers share a
 * colour (Kronecker's sequence). */
static double channel_scatter(size_t number, double irrational) {
  static const double DARKEST = 0.18, LIGHTEST = 0.92;
  return DARKEST + (LIGHTEST - DARKEST) * fmod((double)number * irrational, 1);
}

Colour colour_category(size_t number) {
  static const Colour FIRST[] = {COLOUR_HEX(0x2467b5), COLOUR_HEX(0xee8a1d), COLOUR_HEX(0x2a9d6a),
                                 COLOUR_HEX(0xcf3a44), COLOUR_HEX(0x8d5cc0), COLOUR_HEX(0x4dbfdc),
                                 COLOUR_HEX(0xe3cb35), COLOUR_HEX(0x87573a), COLOUR_HEX(0xee92c2),
                                 COLOUR_HEX(0xa3d16b), COLOUR_HEX(0x2c3563), COLOUR_HEX(0x8b9199)};
  return number < COUNT_OF(FIRST)
             ? FIRST[number]
             : (Colour){channel_scatter(number, sqrt(2)), channel_scatter(number, sqrt(3)),
                        channel_scatter(number, sqrt(7))};
}
