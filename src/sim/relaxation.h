/* Refining cloth that is nearly still.
 *
 * New particles lie on the old edges, so refined cloth is kinked, and would ring for hundreds of
 * short steps. It is relaxed instead: by a few steps that each start from a standstill, and that
 * take no time on the clock. */
#pragma once

#include "sim/sim.h"

typedef struct {
  bool changed;
  double share; /* by which the last change added particles */
} MeshGrowth;

/* Adapts and relaxes, level after level, until the mesh has nearly stopped growing. */
bool sim_refine_and_relax(Sim *sim, MeshGrowth *growth, Error *error);
