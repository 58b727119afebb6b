/* Trying a step, and what follows from how it went. */
#ifndef DRAPE_SOLVE_OUTCOME_H
#define DRAPE_SOLVE_OUTCOME_H

#include "solve/solver.h"

/* A step fails if contact would have to be harder than this. */
static const float MOST_PENALTY_SCALE = 1e4F, MOST_MESH_PENALTY_SCALE = 1e6F;

/* An attempt at a step, and what the collider makes of it. */
typedef struct {
  SolveResult attempt;
  CollisionReport collisions;
} Outcome;

/* A solver that gets no second try at solids must be ready for its fastest particle to hit one. */
void impact_brace(System *system);

/* Predicts, solves and reviews. False if memory ran out. */
bool step_try(System *system, const Solver *solver, const Step *step, Outcome *outcome);
/* Hardens contact with solids if cloth sank too deep. It fails if that no longer helps. */
bool contact_harden(System *system, const Outcome *outcome, Error *error);
bool outcome_is_sound(const Solver *solver, const Outcome *outcome);

/* After a sound step: eases contact that was hardly needed. */
void contact_ease(System *system, const Solver *solver, const Outcome *outcome);
/* After any other: undoes it and sets how it is to be tried again, or fails. */
bool step_refuse(System *system, const Solver *solver, const Step *step, const Outcome *outcome,
                 Error *error);

#endif
