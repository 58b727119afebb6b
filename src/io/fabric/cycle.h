/* The points of a measured loop, as an instrument or a person listed them. */
#ifndef DRAPE_IO_FABRIC_CYCLE_H
#define DRAPE_IO_FABRIC_CYCLE_H

#include "base/error.h"
#include "base/list.h"

/* The side of a loop; the last is for points that go out and back in the order of the test. */
typedef enum { BRANCH_LOADING, BRANCH_UNLOADING, BRANCH_CYCLE, BRANCH_COUNT } Branch;

typedef struct {
  double deformation, force; /* SI */
} CyclePoint;

typedef LIST(CyclePoint) Polyline;

/* Start with `{0}`. */
typedef struct {
  Polyline branches[BRANCH_COUNT];
  Origin origin; /* of its first point; empty if it has none */
} Cycle;

bool cycle_add(Cycle *cycle, Branch branch, CyclePoint point, const Origin *origin, Error *error);
bool cycle_exists(const Cycle *cycle);
/* Leaves a loading branch, and perhaps an unloading one, each in order of deformation. Of repeated
 * cycles, the widest is kept. */
bool cycle_sort(Cycle *cycle, Error *error);
void cycle_free(Cycle *cycle);

/* These are for the branches of a sorted cycle. */

/* The greatest deformation. */
double polyline_reach(const Polyline *line);
/* Short of its first point, the line runs straight to the origin; past its last, it is level. */
double polyline_at(const Polyline *line, double deformation);

#endif
