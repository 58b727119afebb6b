/* Fitting a block's Projection out for a step. */
#ifndef DRAPE_SOLVE_OUTFIT_H
#define DRAPE_SOLVE_OUTFIT_H

#include "solve/stages.h"

static inline const Projection *bench_projection(const Bench *bench) {
  return &bench->system->projections.blocks[bench->number];
}

/* Two sweeps, the first after stage_open. They leave the second mailbox to be posted to next. */
void outfit_begin(const Bench *bench, const Pass *pass);
void outfit_finish(const Bench *bench, const Pass *pass);

#endif
