/* Basting: a rough first sewing, of a stiff and stretchy stand-in for the cloth that may cross
 * itself on the way. It ends with every seam closed and nothing crossing, for the real cloth to
 * start from. docs/sewing.md has the method. */
#pragma once

#include "sim/basting/body_contact.h"
#include "sim/basting/layer_contact.h"
#include "sim/basting/stitch_order.h"
#include "sim/basting/supports.h"
#include "sim/basting/untangling.h"

typedef enum {
  BASTING_CLOSING,
  BASTING_HANGING, /* or only relaxing, if it is weightless */
  BASTING_UNTANGLING,
  BASTING_DONE,
  /* The failures. */
  BASTING_OPEN,
  BASTING_TANGLED,
} BastingStage;

typedef struct Basting {
  BastedMesh mesh;
  BodyContact body;
  LayerContact layers;
  Untangling untangling;
  StitchOrder order;
  Supports supports;
  Point3 *previous; /* [points] */
  Point3 up;
  bool hangs;
  float body_gap;      /* cells */
  float pull;          /* cells: the most that a stitch closes in a step */
  float least_opening; /* m: the sum over the stitches... */
  int last_gain;       /* ...and the step at which it last fell */
  float size;          /* in cells: of the whole, which sets the number of steps and their forces */
  BastingStage stage;
  int steps;  /* in this stage */
  int rounds; /* of untangling */
} Basting;

/* These three are false if memory ran out. Free it even then. Between the first two, the caller
 * pins particles by zeroing their compliance. */
bool basting_init(Basting *basting, const Scene *scene);
bool basting_begin(Basting *basting, bool hangs);
/* Takes a few steps. */
bool basting_advance(Basting *basting);
/* Goes on from BASTING_DONE, if that result will not do. */
void basting_retry(Basting *basting);
void basting_free(Basting *basting);

/* From 0 to 1. */
double basting_progress(const Basting *basting);
