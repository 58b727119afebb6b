#include "render/draw/font.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/scalar.h"

/* Paths are lists of "x,y" on a grid where capitals are 28 high, small letters 20, and descenders
 * reach -8. A point after `/` starts a new stroke. A point after `~` is a corner that the pen
 * rounds with an arc of an ellipse; between two such corners it passes through their midpoint. */
enum { CAPITAL_HEIGHT = 28, SIDE_BEARING = 4, SPACE_WIDTH = 4, DIGIT_WIDTH = 16, ARC_SEGMENTS = 6 };

static const char *const ASCII_PATHS[] = {
    [' '] = "",
    ['!'] = "/1,28 1,9 /1,0 ~2,0 ~2,2 ~0,2 ~0,0 1,0",
    ['"'] = "/0,28 0,20 /7,28 7,20",
    ['#'] = "/3,0 8,28 /12,0 17,28 /0,9 18,9 /2,19 20,19",
    ['$'] = "/15,22 ~13,26 8,26 ~1,26 1,20 ~1,16 ~16,12 16,8 ~16,2 8,2 ~2,2 0,6 /8,31 8,-3",
    ['%'] = "/5,28 ~10,28 ~10,15 ~0,15 ~0,28 5,28 /21,0 ~26,0 ~26,13 ~16,13 ~16,0 21,0 /5,0 21,28",
    ['&'] = "/21,0 6,18 ~3,21 3,23 ~3,28 ~15,28 15,23 ~15,20 ~0,12 0,7 ~0,0 8,0 ~18,0 20,13",
    ['\''] = "/0,28 0,20",
    ['('] = "/6,30 ~0,22 ~0,2 6,-6",
    [')'] = "/0,30 ~6,22 ~6,2 0,-6",
    ['*'] = "/6,28 6,14 /0,25 12,17 /0,17 12,25",
    ['+'] = "/0,12 16,12 /8,4 8,20",
    [','] = "/2,2 ~2,-2 0,-5",
    ['-'] = "/0,12 10,12",
    ['.'] = "/1,0 ~2,0 ~2,2 ~0,2 ~0,0 1,0",
    ['/'] = "/0,-3 11,29",
    ['0'] = "/8,0 ~16,0 16,12 16,16 ~16,28 ~0,28 0,16 0,12 ~0,0 8,0",
    ['1'] = "/3,22 10,28 10,0",
    ['2'] = "/0,22 ~1,28 8,28 ~15,28 15,21 ~15,17 11,13 0,0 16,0",
    ['3'] = "/1,24 ~3,28 8,28 ~15,28 ~15,15 6,15 ~16,15 ~16,0 8,0 ~2,0 0,5",
    ['4'] = "/13,0 13,28 0,7 17,7",
    ['5'] = "/14,28 3,28 1,15 ~4,18 8,18 ~16,18 ~16,0 8,0 ~2,0 0,4",
    ['6'] = "/14,26 ~12,28 9,28 ~0,28 0,14 0,9 ~0,0 ~16,0 ~16,17 ~0,17 0,9",
    ['7'] = "/0,28 16,28 5,0",
    ['8'] = "/8,15 ~15,15 ~15,28 ~1,28 ~1,15 8,15 ~16,15 ~16,0 ~0,0 ~0,15 8,15",
    ['9'] = "/2,2 ~4,0 7,0 ~16,0 16,14 16,19 ~16,28 ~0,28 ~0,11 ~16,11 16,19",
    [':'] = "/1,0 ~2,0 ~2,2 ~0,2 ~0,0 1,0 /1,17 ~2,17 ~2,19 ~0,19 ~0,17 1,17",
    [';'] = "/2,2 ~2,-2 0,-5 /2,17 ~3,17 ~3,19 ~1,19 ~1,17 2,17",
    ['<'] = "/16,20 0,12 16,4",
    ['='] = "/0,16 16,16 /0,8 16,8",
    ['>'] = "/0,20 16,12 0,4",
    ['?'] = "/0,23 ~1,28 7,28 ~14,28 14,22 ~14,18 ~7,14 7,9 /7,0 ~8,0 ~8,2 ~6,2 ~6,0 7,0",
    ['@'] = "/19,12 ~19,18 ~8,18 ~8,6 ~19,6 19,12 /19,18 ~19,5 ~28,5 ~28,26 ~0,26 ~0,-3 19,-3",
    ['A'] = "/0,0 11,28 22,0 /4,9 18,9",
    ['B'] = "/0,15 9,15 ~17,15 ~17,28 9,28 0,28 0,0 10,0 ~18,0 ~18,15 9,15",
    ['C'] = "/21,23 ~18,28 12,28 ~0,28 ~0,0 12,0 ~18,0 21,5",
    ['D'] = "/0,0 0,28 8,28 ~20,28 ~20,0 8,0 0,0",
    ['E'] = "/16,28 0,28 0,0 16,0 /0,15 14,15",
    ['F'] = "/16,28 0,28 0,0 /0,14 14,14",
    ['G'] = "/21,23 ~18,28 12,28 ~0,28 ~0,0 12,0 ~22,0 22,10 22,13 13,13",
    ['H'] = "/0,0 0,28 /19,0 19,28 /0,15 19,15",
    ['I'] = "/0,0 0,28",
    ['J'] = "/13,28 13,8 ~13,0 6,0 ~1,0 0,5",
    ['K'] = "/0,0 0,28 /17,28 0,10 /6,16 18,0",
    ['L'] = "/0,28 0,0 15,0",
    ['M'] = "/0,0 0,28 12,4 24,28 24,0",
    ['N'] = "/0,0 0,28 19,0 19,28",
    ['O'] = "/12,0 ~24,0 ~24,28 ~0,28 ~0,0 12,0",
    ['P'] = "/0,0 0,28 9,28 ~18,28 ~18,12 9,12 0,12",
    ['Q'] = "/12,0 ~24,0 ~24,28 ~0,28 ~0,0 12,0 /14,7 23,-3",
    ['R'] = "/0,0 0,28 9,28 ~17,28 ~17,13 9,13 0,13 /10,13 18,0",
    ['S'] = "/17,24 ~15,28 9,28 ~1,28 1,21 ~1,16 ~18,13 18,7 ~18,0 9,0 ~2,0 0,5",
    ['T'] = "/0,28 20,28 /10,28 10,0",
    ['U'] = "/0,28 0,10 ~0,0 ~19,0 19,10 19,28",
    ['V'] = "/0,28 11,0 22,28",
    ['W'] = "/0,28 7,0 15,27 23,0 30,28",
    ['X'] = "/0,0 19,28 /1,28 20,0",
    ['Y'] = "/0,28 10,12 20,28 /10,12 10,0",
    ['Z'] = "/1,28 18,28 0,0 19,0",
    ['['] = "/6,30 0,30 0,-6 6,-6",
    ['\\'] = "/0,29 11,-3",
    [']'] = "/0,30 6,30 6,-6 0,-6",
    ['^'] = "/0,17 7,28 14,17",
    ['_'] = "/0,-5 17,-5",
    ['`'] = "/0,30 5,24",
    ['a'] = "/1,17 ~3,20 8,20 ~14,20 14,13 14,0 /14,11 8,11 ~0,11 ~0,0 6,0 ~12,0 14,6",
    ['b'] = "/0,29 0,0 /0,10 ~0,20 ~16,20 ~16,0 ~0,0 0,10",
    ['c'] = "/15,17 ~13,20 8,20 ~0,20 ~0,0 8,0 ~13,0 15,3",
    ['d'] = "/16,29 16,0 /16,10 ~16,20 ~0,20 ~0,0 ~16,0 16,10",
    ['e'] = "/0,11 16,11 ~16,20 8,20 ~0,20 ~0,0 9,0 ~13,0 15,3",
    ['f'] = "/11,29 9,29 ~4,29 4,23 4,0 /0,20 10,20",
    ['g'] = "/16,20 16,0 ~16,-8 8,-8 ~3,-8 1,-5 /16,10 ~16,20 ~0,20 ~0,1 ~16,1 16,10",
    ['h'] = "/0,29 0,0 /0,11 ~1,20 8,20 ~15,20 15,13 15,0",
    ['i'] = "/0,0 0,20 /0,27 0,29",
    ['j'] = "/4,20 4,-3 ~4,-8 0,-8 /4,27 4,29",
    ['k'] = "/0,29 0,0 /13,20 0,7 /5,12 14,0",
    ['l'] = "/0,29 0,4 ~0,0 4,0",
    ['m'] = "/0,20 0,0 /0,12 ~1,20 7,20 ~13,20 13,13 13,0 /13,12 ~14,20 20,20 ~26,20 26,13 26,0",
    ['n'] = "/0,20 0,0 /0,11 ~1,20 8,20 ~15,20 15,13 15,0",
    ['o'] = "/8,0 ~17,0 ~17,20 ~0,20 ~0,0 8,0",
    ['p'] = "/0,20 0,-8 /0,10 ~0,20 ~16,20 ~16,0 ~0,0 0,10",
    ['q'] = "/16,20 16,-8 /16,10 ~16,20 ~0,20 ~0,0 ~16,0 16,10",
    ['r'] = "/0,20 0,0 /0,11 ~1,20 9,20",
    ['s'] = "/13,17 ~11,20 7,20 ~1,20 1,15 ~1,11 ~14,10 14,5 ~14,0 7,0 ~2,0 0,3",
    ['t'] = "/4,26 4,5 ~4,0 9,0 10,0 /0,20 10,20",
    ['u'] = "/15,20 15,0 /15,9 ~14,0 7,0 ~0,0 0,7 0,20",
    ['v'] = "/0,20 8,0 16,20",
    ['w'] = "/0,20 6,0 12,19 18,0 24,20",
    ['x'] = "/0,0 15,20 /0,20 15,0",
    ['y'] = "/0,20 8,0 /16,20 7,-3 ~5,-8 1,-8",
    ['z'] = "/1,20 14,20 0,0 14,0",
    ['{'] = "/9,30 ~4,30 4,25 4,17 ~4,12 0,12 ~4,12 4,7 4,-1 ~4,-6 9,-6",
    ['|'] = "/0,30 0,-7",
    ['}'] = "/0,30 ~5,30 5,25 5,17 ~5,12 9,12 ~5,12 5,7 5,-1 ~5,-6 0,-6",
    ['~'] = "/0,11 ~3,18 ~13,7 16,14",
};

static const struct {
  const char *character, *path;
} SYMBOLS[] = {
    {"µ", "/0,20 0,-8 /15,20 15,0 /15,9 ~14,0 7,0 ~0,0 0,7"},
    {"·", "/1,11 ~2,11 ~2,13 ~0,13 ~0,11 1,11"},
    {"°", "/5,18 ~10,18 ~10,28 ~0,28 ~0,18 5,18"},
    {"²", "/0,27 ~1,30 5,30 ~9,30 9,26 ~9,24 6,22 0,16 10,16"},
};

static const char MISSING_PATH[] = "/0,0 0,28 15,28 15,0 0,0";

typedef struct {
  Glyph *glyph;
  Point2D at;
  Point2D corner; /* still to be rounded, if `turning` */
  bool turning;
} Pen;

static void pen_line(Pen *pen, Point2D to) {
  if (pen->glyph->count < GLYPH_MAX_SEGMENTS) {
    pen->glyph->segments[pen->glyph->count++] = (Segment2D){pen->at, to};
  }
  pen->at = to;
}

/* A rational quadratic Bezier curve, weighted to make a quarter ellipse at a right angle. */
static void pen_arc(Pen *pen, Point2D to) {
  const Point2D from = pen->at;
  for (int i = 1; i <= ARC_SEGMENTS; i++) {
    const double t = (double)i / ARC_SEGMENTS;
    const double a = (1 - t) * (1 - t), b = M_SQRT2 * t * (1 - t), c = t * t;
    pen_line(pen, (Point2D){(a * from.x + b * pen->corner.x + c * to.x) / (a + b + c),
                            (a * from.y + b * pen->corner.y + c * to.y) / (a + b + c)});
  }
}

static void pen_step(Pen *pen, char mark, Point2D point) {
  if (mark == '/') {
    pen->at = point;
  } else if (mark == '~') {
    if (pen->turning) {
      pen_arc(pen, (Point2D){(pen->corner.x + point.x) / 2, (pen->corner.y + point.y) / 2});
    }
    pen->corner = point;
  } else if (pen->turning) {
    pen_arc(pen, point);
  } else {
    pen_line(pen, point);
  }
  pen->turning = mark == '~';
}

static void glyph_trace(Glyph *glyph, const char *path, long least_width) {
  Pen pen = {.glyph = glyph};
  long width = least_width;
  glyph->count = 0;
  while (*path) {
    const char mark = *path;
    char *end = NULL;
    const long x = strtol(path + strspn(path, "/~"), &end, DECIMAL);
    const long y = strtol(end + 1, &end, DECIMAL);
    pen_step(&pen, mark,
             (Point2D){(double)(x + SIDE_BEARING) / CAPITAL_HEIGHT, (double)y / CAPITAL_HEIGHT});
    width = MAX(x, width);
    path = end + strspn(end, " ");
  }
  glyph->advance = (double)(width + 2L * SIDE_BEARING) / CAPITAL_HEIGHT;
}

static const char *path_find(const char *text) {
  if (*text >= ' ' && *text <= '~') {
    return ASCII_PATHS[(unsigned char)*text];
  }
  for (size_t i = 0; i < COUNT_OF(SYMBOLS); i++) {
    if (strncmp(text, SYMBOLS[i].character, strlen(SYMBOLS[i].character)) == 0) {
      return SYMBOLS[i].path;
    }
  }
  return MISSING_PATH;
}

const char *glyph_read(Glyph *glyph, const char *text) {
  enum { TOP_BITS = 0xc0, CONTINUATION = 0x80 };
  /* Digits share a width, so that numbers line up. */
  const bool digit = *text >= '0' && *text <= '9';
  glyph_trace(glyph, path_find(text), digit ? DIGIT_WIDTH : *text == ' ' ? SPACE_WIDTH : 0);
  do {
    text++;
  } while (((unsigned char)*text & TOP_BITS) == CONTINUATION);
  return text;
}
