#include "solve/xpbd/iteration.h"

#include "grid/exchange/halo.h"
#include "grid/exchange/hanging.h"

static int mailbox_next(const XpbdIteration *iteration) {
  return iteration->mailbox == FIRST_MAILBOX ? SECOND_MAILBOX : FIRST_MAILBOX;
}

static Reduction phases_visit(const Sweep *sweep, size_t number, int thread) {
  const XpbdIteration *iteration = (const XpbdIteration *)sweep;
  const BlockStep bench = bench_for(sweep, number, thread);
  Reduction tally = {0};
  for (size_t p = 0; p < iteration->phase_count; p++) {
    tally.sum[0] += iteration->phases[p](&bench, iteration);
  }
  return tally;
}

double phases_run(XpbdIteration *iteration, XpbdPhase *const *phases, size_t count) {
  const Grid *grid = &iteration->whole.system->grid;
  double sum = 0;
  iteration->whole.sweep.visit = phases_visit;
  iteration->phase_count = grid->has_hanging_nodes ? 1 : count;
  for (iteration->phases = phases; iteration->phases < phases + count;
       iteration->phases += iteration->phase_count) {
    sum += grid_sweep(grid, &iteration->whole.sweep).sum[0];
  }
  iteration->mailbox = mailbox_next(iteration);
  return sum;
}

double offsets_fetch(const BlockStep *bench, const XpbdIteration *iteration) {
  halo_fetch(bench->block, bench->block->work.offset, iteration->mailbox);
  hanging_interpolate_offsets(bench->block);
  return 0;
}

double offsets_post(const BlockStep *bench, const XpbdIteration *iteration) {
  halo_post(bench->block, bench->block->work.offset, mailbox_next(iteration));
  return 0;
}

double stretch_project(const BlockStep *bench, const XpbdIteration *iteration) {
  Projecting pass = iteration->pass;
  pass.viscosity = bench->block->piece->material.damping *
                   substep_evaluation(iteration, substep_ends(iteration)).rate;
  const double change = bench->kernels->stretch->project(bench->block, bench_projection(bench),
                                                         bench->scratch, &pass);
  hanging_post_gradient(bench->block, bench->scratch->gradient);
  return change;
}

float soft_gradient(const BlockStep *bench, Evaluation evaluation) {
  evaluation.slack = true;
  const float strain = bench->kernels->force->edges(bench->block, bench->scratch, &evaluation);
  bench->kernels->force->gradient(bench->block, bench->scratch, &evaluation);
  return strain;
}
