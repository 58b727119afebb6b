#include "solve/round.h"

#include "grid/border.h"
#include "grid/ghosts.h"

static int mailbox_next(const Round *round) {
  return round->mailbox == FIRST_MAILBOX ? SECOND_MAILBOX : FIRST_MAILBOX;
}

static Tally phases_visit(const Sweep *sweep, size_t number, int thread) {
  const Round *round = (const Round *)sweep;
  const Bench bench = bench_for(sweep, number, thread);
  Tally tally = {0};
  for (size_t p = 0; p < round->phase_count; p++) {
    tally.sum[0] += round->phases[p](&bench, round);
  }
  return tally;
}

double phases_run(Round *round, Phase *const *phases, size_t count) {
  const Grid *grid = &round->whole.system->grid;
  double sum = 0;
  round->whole.sweep.visit = phases_visit;
  round->phase_count = grid->has_ghosts ? 1 : count;
  for (round->phases = phases; round->phases < phases + count;
       round->phases += round->phase_count) {
    sum += grid_sweep(grid, &round->whole.sweep).sum[0];
  }
  round->mailbox = mailbox_next(round);
  return sum;
}

double offsets_fetch(const Bench *bench, const Round *round) {
  border_fetch(bench->block, bench->block->work.offset, round->mailbox);
  ghosts_follow(bench->block);
  return 0;
}

double offsets_post(const Bench *bench, const Round *round) {
  border_post(bench->block, bench->block->work.offset, mailbox_next(round));
  return 0;
}

double stretch_project(const Bench *bench, const Round *round) {
  Pass pass = round->pass;
  pass.viscosity =
      bench->block->piece->material.damping * round_evaluation(round, round_ends(round)).rate;
  const double change = bench->kernels->stretch->project(bench->block, bench_projection(bench),
                                                         bench->scratch, &pass);
  ghosts_post_gradient(bench->block, bench->scratch->gradient);
  return change;
}

float soft_gradient(const Bench *bench, Evaluation evaluation) {
  evaluation.slack = true;
  const float strain = bench->kernels->force->edges(bench->block, bench->scratch, &evaluation);
  bench->kernels->force->gradient(bench->block, bench->scratch, &evaluation);
  return strain;
}
