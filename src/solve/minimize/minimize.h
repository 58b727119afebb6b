/* The default solver: implicit steps (BDF2), each the minimum of one energy. */
#ifndef DRAPE_SOLVE_MINIMIZE_MINIMIZE_H
#define DRAPE_SOLVE_MINIMIZE_MINIMIZE_H

#include "solve/minimize/coarse_correction.h"
#include "solve/solver.h"

typedef struct {
  Solver solver;
  CgWorkspace cg;
  CoarseCorrection correction; /* while an adapted mesh settles */
  Vec3 *shifts;                /* [grid.piece_count], m: see SolveResult */
} Minimizer;

#endif
