/* Velocity Verlet on the same forces. A step finds its contacts once, and is crossed in as many
 * equal substeps as stability demands. */
#include <limits.h>

#include "grid/exchange/halo.h"
#include "grid/exchange/hanging.h"
#include "solve/solver.h"
#include "solve/stability.h"

typedef struct {
  StepSweep whole;
  int done, count; /* substeps */
} Substep;

static int mailbox_after(int done) {
  return done % 2 == 0 ? FIRST_MAILBOX : SECOND_MAILBOX;
}

static Reduction move_block(const Sweep *sweep, size_t number, int thread) {
  const Substep *substep = (const Substep *)sweep;
  const BlockStep bench = bench_for(sweep, number, thread);
  const Kernels *kernels = bench.kernels;
  const Block *block = bench.block;
  const float whole = (float)bench.step->duration, duration = whole / (float)substep->count;
  const float progress = (float)substep->done / (float)substep->count;
  const bool first = substep->done == 0, last = substep->done == substep->count;
  if (first) {
    stage_launch(&bench);
  } else {
    hanging_add_acceleration(block, block->state.acceleration, 1);
  }
  kernels->motion->kick(block, first || last ? duration / 2 : duration);
  if (last) {
    return stage_review(&bench);
  }
  kernels->press->damp(block, bench.contacts, block->work.offset, block->state.velocity, 1 / whole,
                       duration, progress);
  kernels->motion->drift(block, duration);
  halo_post(block, block->work.offset, mailbox_after(substep->done));
  return (Reduction){0};
}

static Reduction force_block(const Sweep *sweep, size_t number, int thread) {
  const Substep *substep = (const Substep *)sweep;
  const BlockStep bench = bench_for(sweep, number, thread);
  const Block *block = bench.block;
  const Evaluation evaluation = {.rate = (float)(substep->count / bench.step->duration),
                                 .remember = block->piece->material.inelastic};
  if (substep->done == 0) {
    stage_open(&bench, &(Evaluation){0});
  } else {
    halo_fetch(block, block->work.offset, mailbox_after(substep->done - 1));
    hanging_interpolate_offsets(block);
    bench.kernels->force->edges(block, bench.scratch, &evaluation);
    stage_gradient(&bench, &evaluation, (float)substep->done / (float)substep->count);
    bench.kernels->motion->accelerate(block, bench.scratch);
    hanging_post_gradient(block, bench.scratch->gradient);
  }
  /* Without ghosts there is nothing to wait for. */
  return bench.system->grid.has_hanging_nodes ? (Reduction){0} : move_block(sweep, number, thread);
}

static SolveResult attempt(System *system, const Step *step) {
  const Grid *grid = &system->grid;
  const double stable = system_stable_step(system, bearings_pitch(&system->collider.bearings));
  Substep substep = {{{force_block}, system, step},
                     .count = (int)fmin(ceil(step->duration / stable), INT_MAX - 1)};
  SolveResult result = {.iterations = substep.count, .growth = INFINITY};
  for (; substep.done <= substep.count; substep.done++) {
    if (substep.done > 0) {
      stage_bear(system, step, substep.done > 1 ? (float)(step->duration / substep.count) : 0,
                 (float)substep.done / (float)substep.count);
    }
    result.review = grid_sweep(grid, &substep.whole.sweep);
    if (grid->has_hanging_nodes) {
      Substep moving = substep;
      moving.whole.sweep.visit = move_block;
      result.review = grid_sweep(grid, &moving.whole.sweep);
    }
  }
  result.converged = isfinite(result.review.sum[REVIEW_DEVIATION]);
  return result;
}

static Reduction commit_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  return (Reduction){.peak = {stage_commit(&bench, &(Evaluation){.remember = true})}};
}

static double commit(const System *system, const Step *step) {
  return stage_sweep(system, step, commit_block).peak[0];
}

const Solver explicit_solver = {.plan = plan_first_order,
                                .attempt = attempt,
                                .commit = commit,
                                .moving_steps = 400,
                                .settling_steps = 400,
                                .least_penalty_scale = 1};
