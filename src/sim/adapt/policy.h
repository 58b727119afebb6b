/* The refinement policy: from the state of the cloth to the next mesh. */
#ifndef DRAPE_SIM_ADAPT_POLICY_H
#define DRAPE_SIM_ADAPT_POLICY_H

#include "model/adapt_settings.h"
#include "sim/adapt/indicator.h"

typedef struct {
  Grid *grid;
  Scratch *scratches; /* [threads] */
  const IndicatorKernels *kernels;
  const ObstaclePaths *obstacles;
  const AdaptSettings *settings;
  float horizon;        /* s until well after the next check */
  double least_spacing; /* m: nothing is refined to a finer level than has this */
  bool coarsening;      /* is allowed */
} RefinementInput;

/* How many levels a piece has under these settings. */
int adapt_level_count(const AdaptSettings *settings, const Outline *outline);

/* Keeps the finest level around one of its particles, from the next plan on. */
void policy_anchor(const Piece *piece, Site site);
/* Keeps a leaf cell from being coarsened for a while; and refines it, if `finer`. */
void policy_keep(const Level *level, Site cell, bool finer);
/* Sets MESH_NEXT on every level. */
void policy_plan_mesh(RefinementInput *input);
/* Sets it again from the same demand, after the first was refused. */
void policy_plan_without_coarsening(Grid *grid);

#endif
