/* Fitting a block's XpbdBlock out for a step. */
#ifndef DRAPE_SOLVE_XPBD_SETUP_H
#define DRAPE_SOLVE_XPBD_SETUP_H

#include "solve/stages.h"

static inline const XpbdBlock *bench_projection(const BlockStep *bench) {
  return &bench->system->projections.blocks[bench->number];
}

/* Two sweeps, the first after stage_open. They leave the second mailbox to be posted to next. */
void setup_begin(const BlockStep *bench, const Projecting *pass);
void setup_finish(const BlockStep *bench, const Projecting *pass);

#endif
