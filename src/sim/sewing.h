/* Drawing the seams together, before time begins. */
#ifndef DRAPE_SIM_SEWING_H
#define DRAPE_SIM_SEWING_H

#include "sim/sim.h"

typedef struct {
  Sim *sim;
  SolverSettings settings; /* these two are the run's own */
  Clock clock;
  double weight; /* N/m2, of the heaviest cloth */
  double closed; /* s: since when every stitch has been closed */
  bool done;
} Sewing;

/* For cloth that has just been placed: leaves welded only the stitches that are closed already. */
bool sewing_prepare(Sim *sim, Error *error);

/* Takes a simulation from SIM_PLACED to SIM_SEWN, a step at a time until it is done. A step fails
 * if a seam will not close. */
Sewing sewing_begin(Sim *sim);
bool sewing_step(Sewing *sewing, Error *error);
/* The share of the stitches that are welded. */
double sewing_progress(const Sewing *sewing);

#endif
