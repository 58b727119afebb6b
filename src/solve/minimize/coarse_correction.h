/* The coarse correction: the preconditioner's yarn solves, on an adapted mesh's shadow. Its move is
 * added to that of the mesh's own yarns. docs/solver.md has the reasons for it. */
#ifndef DRAPE_SOLVE_MINIMIZE_COARSE_CORRECTION_H
#define DRAPE_SOLVE_MINIMIZE_COARSE_CORRECTION_H

#include "solve/stages.h"

/* The shadow's move counts this many times, since it alone answers for the smoothest errors. */
static const float COARSE_WEIGHT = 2;

/* Once every swatch is weighed, factors the shadow. Each of its blocks tallies its resistance. */
void shading_factor(const System *system, const Evaluation *evaluation);
/* Turns the swatches' forces into moves. Returns the product of the two, in J. */
double shading_solve(const System *system);

/* The resistance, in N/m, that a piece's shadow offered when it was factored; infinite if it has
 * none. */
double shading_resistance(const System *system, const Piece *piece);

#endif
