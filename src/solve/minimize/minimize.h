/* The default solver: implicit BDF2 steps, each of which minimises an incremental potential. */
#pragma once

#include "solve/minimize/workspace.h"
#include "solve/solver.h"

/* The coarse move counts this many times, since it alone answers for the smoothest errors. */
static const float COARSE_WEIGHT = 2;

/* See coarse_correction.c. All zeros is none. Once fitted, it must not move in memory. */
typedef struct {
  CoarseGrid coarse;
  CgWorkspace cg;
} CoarseCorrection;

/* Makes it fit the mesh in use. Free it even after a failure. */
bool coarse_correction_fit(CoarseCorrection *correction, const Grid *mesh, Error *error);
void coarse_correction_free(CoarseCorrection *correction);

/* Once every block has restricted its Hessian. */
void coarse_correction_factor(CoarseCorrection *correction, Energy *energy,
                              const Evaluation *evaluation);
/* Turns the restricted gradient into moves. Returns the dot product of the two, in J. */
double coarse_correction_solve(CoarseCorrection *correction, Energy *energy);
/* The spurious stiffness of a piece's coarse grid as factored, in N/m; infinite without one. */
double coarse_correction_spurious(const CoarseCorrection *correction, const Piece *piece);

typedef struct {
  Solver solver;
  CgWorkspace cg;
  CoarseCorrection correction; /* while an adapted mesh settles */
  Vec3 *shifts;                /* [grid.piece_count], m: see SolveResult */
} Minimizer;
