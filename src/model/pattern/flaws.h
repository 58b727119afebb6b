/* What keeps a pattern from being cut out. */
#ifndef DRAPE_MODEL_PATTERN_FLAWS_H
#define DRAPE_MODEL_PATTERN_FLAWS_H

#include "model/pattern/pattern.h"

typedef enum {
  FLAW_NONE,
  FLAW_CROSSING,   /* two segments cross or touch */
  FLAW_NO_AREA,    /* of a ring */
  FLAW_STRAY_HOLE, /* outside the outline, or within another hole */
  FLAW_NO_MEMORY
} FlawKind;

typedef struct {
  FlawKind kind;
  int lines[2]; /* of the segments */
  Flat place;
} Flaw;

Flaw pattern_flaw(const Pattern *pattern);

#endif
