/* The kernels against the machine's limits. docs/kernels.md gives the method. */
#ifndef DRAPE_APPS_BENCH_KERNELS_H
#define DRAPE_APPS_BENCH_KERNELS_H

#include "apps/bench/drills.h"
#include "apps/bench/experiment.h"

/* Where a kernel finds its arrays: one block stays in cache, and a large grid does not. */
typedef enum { RESIDENCE_CACHE, RESIDENCE_MEMORY, RESIDENCE_COUNT } Residence;

typedef struct {
  int sides[RESIDENCE_COUNT]; /* particles along the grid that is timed... */
  int counted_side;           /* ...and along the one whose operations are counted */
  int laps[RESIDENCE_COUNT];  /* of which the fastest counts */
  size_t streamed_floats;
} RooflineRules;

static const RooflineRules USUAL_ROOFLINE = {{DEFAULT_BLOCK_SIDE, 1000}, 32, {400, 3}, 1 << 26};

/* One kernel. All is for one particle and pass. */
typedef struct {
  double operations; /* NAN if they cannot be counted */
  double bytes;
  double seconds[ISA_COUNT][RESIDENCE_COUNT]; /* where the CPU has the set */
} Rating;

typedef struct {
  RooflineRules rules;
  float *streamed;              /* [rules.streamed_floats], while measuring */
  double arithmetic[ISA_COUNT]; /* the limit, in operations a second */
  double bandwidth;             /* the limit, in bytes a second */
  Rating ratings[DRILL_COUNT];
} Roofline;

/* Measures on one thread, and writes the files. */
bool roofline_run(Roofline *roofline, const Experiment *experiment, RooflineRules rules,
                  Error *error);

/* In cache, the share of the arithmetic limit that is reached; in memory, of the bandwidth. */
static inline double roofline_share(const Roofline *roofline, const Rating *rating, Isa isa,
                                    Residence residence) {
  return (residence == RESIDENCE_CACHE ? rating->operations / roofline->arithmetic[isa]
                                       : rating->bytes / roofline->bandwidth) /
         rating->seconds[isa][residence];
}

#endif
