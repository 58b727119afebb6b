/* Where a result is not to be trusted: on a grid too coarse for its folds, or with the fabric far
 * beyond the range of its tests. */
#pragma once

#include "base/diagnostics.h"
#include "model/model.h"
#include "sim/surface.h"

/* In metres: the bending length under the scene's gravity. Infinite without any. */
double spacing_for_folds(const Scene *scene, const Material *material);

typedef enum { DOUBT_COARSE_GRID, DOUBT_EXTRAPOLATION, DOUBT_KINDS } DoubtKind;

typedef struct {
  double severity; /* over 1 if there is cause for it; it orders the doubts of one kind */
  Warning warning;
} Doubt;

/* The worst of one kind among the cloths. */
Doubt surface_doubt(const Surface *surface, const Model *model, DoubtKind kind);
