/* A measured hysteresis loop (force against deformation), as an instrument or a person listed
 * it. */
#pragma once

#include "base/error.h"
#include "base/list.h"

/* A branch of a loop; BRANCH_BOTH is for points that go out and back in the order of the test. */
typedef enum { BRANCH_LOADING, BRANCH_UNLOADING, BRANCH_BOTH, BRANCH_COUNT } LoopBranch;

typedef struct {
  double deformation, force; /* SI */
} LoopPoint;

typedef LIST(LoopPoint) Polyline;

/* Start with `{0}`. */
typedef struct {
  Polyline branches[BRANCH_COUNT];
  Origin origin; /* of its first point; empty if it has none */
} MeasuredLoop;

bool loop_add(MeasuredLoop *loop, LoopBranch branch, LoopPoint point, const Origin *origin,
              Error *error);
bool loop_exists(const MeasuredLoop *loop);
/* Leaves a loading branch, and perhaps an unloading one, each in order of deformation. Of repeated
 * cycles, the widest is kept. */
bool loop_sort(MeasuredLoop *loop, Error *error);
void loop_free(MeasuredLoop *loop);

/* These are for the branches of a sorted loop. */

/* The greatest deformation. */
double polyline_max(const Polyline *line);
/* Short of its first point, the line runs straight to the origin; past its last, it is level. */
double polyline_at(const Polyline *line, double deformation);
