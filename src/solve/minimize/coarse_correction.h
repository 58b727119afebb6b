/* The coarse correction: the preconditioner's yarn solves, on an adapted mesh's coarse grid. Its
 * move is added to that of the mesh's own yarns, as in two-level additive Schwarz. docs/solver.md
 * has the reasons for it. */
#ifndef DRAPE_SOLVE_MINIMIZE_COARSE_CORRECTION_H
#define DRAPE_SOLVE_MINIMIZE_COARSE_CORRECTION_H

#include "physics/energy.h"
#include "solve/minimize/workspace.h"

/* The coarse move counts this many times, since it alone answers for the smoothest errors. */
static const float COARSE_WEIGHT = 2;

/* It begins as zeros, which is none, and must then stay where it is. */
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
/* The resistance, in N/m, of a piece's coarse grid when it was factored; infinite if it has none.
 */
double coarse_correction_resistance(const CoarseCorrection *correction, const Piece *piece);

#endif
