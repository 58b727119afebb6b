/* The default solver: implicit BDF2 steps, each of which minimises an incremental potential. */
#pragma once

#include "solve/minimize/conjugate_gradient.h"
#include "solve/minimize/multigrid.h"
#include "solve/solver.h"

/* In m/s2: motion is lively if its accelerations are further than this from their trend. */
static const double CALM = 8;

typedef struct {
  Solver solver;
  CgWorkspace cg;
  Multigrid multigrid;
  Vec3 *shifts; /* [grid.piece_count], m: see SolveResult */
} Minimizer;

StoppingRule stopping_rule_for(const Solver *solver, const Step *step);
/* Before a step: sets energy->sleep. */
void sleep_choose(Energy *energy);
