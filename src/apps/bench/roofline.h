/* The kernels against the machine's peak arithmetic and bandwidth. docs/kernels.md gives the
 * method. */
#pragma once

#include "apps/bench/experiment.h"
#include "apps/bench/microbenchmarks.h"

/* Where a kernel finds its arrays: one block stays in cache, and a large grid does not. */
typedef enum { IN_CACHE, IN_MEMORY, MEMORY_LEVELS } MemoryLevel;

typedef struct {
  int sides[MEMORY_LEVELS];  /* particles along the grid that is timed... */
  int counted_side;          /* ...and along the one whose operations are counted */
  int trials[MEMORY_LEVELS]; /* of which the fastest counts */
  size_t streamed_floats;
} RooflineSettings;

static const RooflineSettings ROOFLINE_DEFAULTS = {
    {DEFAULT_BLOCK_SIDE, 1000}, 32, {400, 3}, 1 << 26};

/* One kernel. All is for one particle and pass. */
typedef struct {
  double operations; /* NAN if they cannot be counted */
  double bytes;
  double seconds[ISA_COUNT][MEMORY_LEVELS]; /* where the CPU has the set */
} KernelResult;

typedef struct {
  RooflineSettings settings;
  float *streamed;              /* [settings.streamed_floats], while measuring */
  double arithmetic[ISA_COUNT]; /* the limit, in operations a second */
  double bandwidth;             /* the limit, in bytes a second */
  KernelResult kernels[KERNEL_COUNT];
} Roofline;

/* Measures on one thread, and writes the files. */
bool roofline_run(Roofline *roofline, const Experiment *experiment, RooflineSettings settings,
                  Error *error);

/* In cache, the share of the arithmetic limit that is reached; in memory, of the bandwidth. */
static inline double roofline_share(const Roofline *roofline, const KernelResult *result, Isa isa,
                                    MemoryLevel level) {
  return (level == IN_CACHE ? result->operations / roofline->arithmetic[isa]
                            : result->bytes / roofline->bandwidth) /
         result->seconds[isa][level];
}
