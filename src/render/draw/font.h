/* A sans-serif stroke font: printable ASCII, and the signs that units need. */
#ifndef DRAPE_RENDER_DRAW_FONT_H
#define DRAPE_RENDER_DRAW_FONT_H

typedef struct {
  double x, y;
} Point;

typedef struct {
  Point from, to;
} Segment;

enum { GLYPH_MAX_SEGMENTS = 128 };

/* The path of a round pen. Capitals are 1 high, with y up from the baseline. */
typedef struct {
  Segment segments[GLYPH_MAX_SEGMENTS];
  int count;
  double advance;
} Glyph;

/* Makes the glyph for the first character of UTF-8 `text`, and returns the rest of the text. A
 * character that the font lacks becomes an empty box. */
const char *glyph_read(Glyph *glyph, const char *text);

#endif
