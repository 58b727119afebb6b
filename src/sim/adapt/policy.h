/* The refinement policy: from the state of the cloth to the next mesh. */
#pragma once

#include "solve/stages.h"

typedef struct {
  /* Sets scratch->indicator[0] at active particles to an angle in radians, to compare with the one
   * at which cells are refined; and indicator[1] to what that would be on the next coarser level.
   * Compression that would just buckle the grid counts as `limit`. The obstacles' paths look
   * `horizon` seconds ahead. Needs base and offset everywhere. */
  void (*measure)(const Block *block, Scratch *scratch, const ObstaclePaths *obstacles, float limit,
                  float horizon);
} IndicatorKernels;

ISA_DECLARE(IndicatorKernels, indicator_kernels);

/* How many levels a piece has under these settings. */
int adapt_level_count(const AdaptSettings *settings, const Outline *outline);

/* Keeps a level, or a finer one, around one of its particles, from the next plan on. */
void policy_anchor(const Level *level, Site site);
/* Makes MESH_SURFACE as fine as the finest level around one of that level's particles. */
void policy_subdivide(const Piece *piece, Site site);
/* Keeps a leaf cell from being coarsened for a while; and refines it, if `finer`. */
void policy_keep(const Level *level, Site cell, bool finer);
/* Sets MESH_NEXT on every level, looking `horizon` seconds ahead. */
void policy_plan_mesh(Energy *energy, double horizon);
/* Sets it again from the same demand, after the first was refused. */
void policy_plan_without_coarsening(Grid *grid);
