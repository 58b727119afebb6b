/* Loose strokes, as a drawing program has them, and the pieces that they add up to. */
#pragma once

#include "io/pattern/pattern_readers.h"

typedef enum {
  ROLE_NONE, /* it is passed over */
  ROLE_CUT,
  ROLE_HOLE,
  ROLE_SEWING,
  ROLE_LINE,
  ROLE_GRAIN,
  ROLE_MIRROR,
  ROLE_NOTCH,
} StrokeRole;

typedef struct {
  StrokeRole role;
  Label name; /* or empty */
} StrokeLabel;

/* It starts as zeros. Strokes are drawn into `paths` as its rings, in metres, and need not close.
 */
typedef struct {
  Pattern paths;
  LIST(StrokeLabel) labels; /* one for each */
  size_t vertices;          /* in those before the last */
} Sketch;

/* The role that a word in a layer's or an element's name gives; or the usual one. */
StrokeRole role_named(const char *name, StrokeRole usual);

bool sketch_begin(Sketch *sketch, const PatternFile *file, StrokeLabel label, Flat start, int line);
/* Takes the outcome of a pattern_draw function. */
bool sketch_check(const Sketch *sketch, const PatternFile *file, bool drawn, int line);
/* Adds a piece for each closed cut that lies in no other, of this size, and empties the sketch. A
 * piece has its stroke's name, or else this one, or else a number. */
bool sketch_assemble(Sketch *sketch, PatternFile *file, const char *name, const char *size);
void sketch_free(Sketch *sketch);
