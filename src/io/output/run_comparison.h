/* How far the end of one finished run lies from that of another of the same scene, read from their
 * folders. */
#pragma once

#include "base/json.h"
#include "model/scene.h"

/* Each of these is the size of a difference. */
typedef struct {
  double rms, most;     /* m, between the same points of the cloth */
  double centre;        /* m */
  double lowest;        /* m, in the height of the lowest point */
  double force;         /* N: the most for any pin or obstacle... */
  double largest_force; /* ...and, not a difference, the largest such force in either run */
  double tension[2];    /* N/m: nor these, the largest in each run */
} RunComparison;

/* The grids that a run had, one for each of `count` cloths. */
bool run_grids_read(const char *folder, GridSize *sizes, size_t count, Error *error);
/* `down` is the way of gravity, of any length. */
bool runs_compare(RunComparison *comparison, const char *first, const char *second, Vec3 down,
                  Error *error);
/* Adds it to the report in a folder, as `refine_check`. */
bool run_comparison_write(const RunComparison *comparison, const char *folder, Error *error);
