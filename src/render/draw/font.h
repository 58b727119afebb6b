/* A sans-serif stroke font: printable ASCII, and the signs that units need. */
#pragma once

#include "base/flat.h"

/* In a glyph or on a canvas. */
typedef Flat Point2D;

typedef struct {
  Point2D from, to;
} Segment2D;

enum { GLYPH_MAX_SEGMENTS = 128 };

/* The path of a round pen. Capitals are 1 high, with y up from the baseline. */
typedef struct {
  Segment2D segments[GLYPH_MAX_SEGMENTS];
  int count;
  double advance;
} Glyph;

/* Makes the glyph for the first character of UTF-8 `text`, and returns the rest of the text. A
 * character that the font lacks becomes an empty box. */
const char *glyph_read(Glyph *glyph, const char *text);
