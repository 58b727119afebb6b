/* How badly each particle needs a finer grid. */
#ifndef DRAPE_SIM_ADAPT_INDICATOR_H
#define DRAPE_SIM_ADAPT_INDICATOR_H

#include "physics/contact/solid_contacts.h"

/* In bending lengths. A coarser grid cannot form folds of the right size, so angles count for more
 * on it, and it must be refined before it buckles or meets a rim. A finer one folds as it should,
 * by itself, and then bending takes over. */
static const double RESOLVING_SPACING = 0.75;

typedef struct {
  /* Sets scratch->indicator[0] at active particles to an angle in radians, to be held against the
   * one at which cells are refined; and urge[1] to what that would be on the next coarser level.
   * Compression that would just buckle the grid counts as `limit`. The obstacles' passages look
   * `horizon` seconds ahead. Needs base and offset everywhere. */
  void (*measure)(const Block *block, Scratch *scratch, const ObstaclePaths *obstacles, float limit,
                  float horizon);
} IndicatorKernels;

ISA_DECLARE(IndicatorKernels, indicator_kernels);

#endif
