/* Implicit steps (BDF2), each the minimum of one energy. This file makes the sweeps; conjugate.c
 * decides what they do. */
#include "grid/exchange/halo.h"
#include "grid/exchange/hanging.h"
#include "solve/minimize/coarse_correction.h"
#include "solve/minimize/conjugate_gradient.h"
#include "solve/solver.h"
#include "solve/stability.h"

/* Longer steps save overhead but are further from quadratic; about 17 iterations a step is best.
 * The step changes by this power of the ratio to that, and PATIENCE is ConjugateGradient.patience.
 */
enum { AIMED_ITERATIONS = 17, PATIENCE = 25 };
static const double STEP_GAIN = 0.15;
/* With a shadow, a step has more overhead and is nearer to quadratic. */
enum { COARSE_AIMED_ITERATIONS = 30 };
/* Below this many explicit steps, a shorter step no longer saves iterations. */
static const double LEAST_USEFUL_STEP = 4;
/* Smooth motion keeps its acceleration from step to step, while vibration reverses it. A trend
 * saves iterations in lively motion. But it makes unsolved forces lag, which keeps light particles
 * trembling, so it fades out as the cloth calms. */
static const float TREND = 0.4F;
/* In m/s2. The tolerance widens in proportion when accelerations are over CALM off their trend. */
static const double CALM = 8, MOST_SCALED_TOLERANCE = 1;
/* Gentle motion is within the tolerance from the start, so the residual must also fall this much.
 * On the way to rest less will do, since the motion is not meant to be real. */
static const double REDUCTION = 1e-3, SETTLING_REDUCTION = 0.02;

enum { SUM_SEARCH, SUM_DESCENT, SUM_RESISTANCE, SUM_COARSE_RESISTANCE };

typedef struct {
  StepSweep whole;
  const ConjugateGradient *search;
} Iteration;

static Evaluation evaluation_for(const Step *step) {
  return (Evaluation){.inertia = step->inertia, .rate = (float)(1 / step->duration)};
}

/* Takes in what the finer level handed back, and begins to precondition. */
static Reduction load_to_weft(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  if (((const Iteration *)sweep)->search->restarting) {
    hanging_add_hessian(bench.block);
    bench.kernels->line->factor(bench.block, bench.scratch);
  }
  hanging_add_gradient(bench.block);
  bench.kernels->line->begin(bench.block, bench.scratch, WEFT, false);
  return (Reduction){0};
}

static void trial_reach(const BlockStep *bench, const ConjugateGradient *search) {
  if (search->iterations > 0) {
    halo_fetch(bench->block, bench->block->work.trial, FIRST_MAILBOX);
    hanging_interpolate_trial(bench->block);
    bench->kernels->search->update(bench->block, &search->update);
  }
}

static Reduction trial_to_post(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  trial_reach(&bench, ((const Iteration *)sweep)->search);
  stage_post(&bench);
  return (Reduction){0};
}

/* Renews the diagonals from the linearised edges, and tallies what they resist a uniform move with.
 */
static Reduction stiffness_renew(const BlockStep *bench, const Evaluation *evaluation) {
  const Kernels *kernels = bench->kernels;
  const Block *block = bench->block;
  const Collider *collider = &bench->system->collider;
  const RestrictionBuffer *buffer = coarse_grid_buffer(&bench->system->shadow, bench->number);
  const double cloth = kernels->stiffness->estimate(block, bench->scratch, evaluation);
  if (buffer) {
    kernels->shadow->mark(block, bench->scratch);
  }
  kernels->press->estimate(block, bench->contacts);
  const double bearings =
      collider_bears(collider) ? bearings_stiffen(&collider->bearings, block, bench->number) : 0;
  const double hidden = buffer ? kernels->shadow->weigh(block, bench->scratch, buffer) : 0;
  const double hanging = kernels->stiffness->burden(block, bench->scratch, evaluation);
  return (Reduction){.sum = {[SUM_RESISTANCE] = cloth + bearings + hanging,
                             [SUM_COARSE_RESISTANCE] = bearings + hidden}};
}

/* Moves to the trial point, unless bearings needed that done before, and takes the gradient. */
static Reduction trial_to_load(const Sweep *sweep, size_t number, int thread) {
  const ConjugateGradient *search = ((const Iteration *)sweep)->search;
  const BlockStep bench = bench_for(sweep, number, thread);
  const Kernels *kernels = bench.kernels;
  const Block *block = bench.block;
  Evaluation evaluation = evaluation_for(bench.step);
  evaluation.linearise = search->restarting;
  if (!collider_bears(&bench.system->collider)) {
    trial_reach(&bench, search);
  }
  if (search->iterations == 0) {
    stage_open(&bench, &evaluation);
  } else {
    kernels->force->edges(block, bench.scratch, &evaluation);
  }
  stage_gradient(&bench, &evaluation, 1);
  Reduction tally = search->restarting ? stiffness_renew(&bench, &evaluation) : (Reduction){0};
  const Products products = kernels->search->resolve(block, bench.scratch);
  hanging_post_gradient(block, bench.scratch->gradient);
  const RestrictionBuffer *buffer = coarse_grid_buffer(&bench.system->shadow, number);
  if (buffer) {
    kernels->shadow->lower(block, bench.scratch, buffer);
  }
  if (!bench.system->grid.has_hanging_nodes) { /* there is nothing to wait for */
    load_to_weft(sweep, number, thread);
  }
  tally.sum[SUM_SEARCH] = products.with_search;
  tally.sum[SUM_DESCENT] = products.with_descent;
  return tally;
}

static Reduction weft_to_warp(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  lines_turn(bench.kernels->line, bench.block, bench.scratch, WEFT);
  return (Reduction){0};
}

static Reduction warp_to_weft(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  lines_turn(bench.kernels->line, bench.block, bench.scratch, WARP);
  return (Reduction){0};
}

static Reduction weft_to_trial(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  bench.kernels->line->finish(bench.block, bench.scratch, WEFT);
  const double product = bench.kernels->search->assemble(bench.block);
  const RestrictionBuffer *buffer = coarse_grid_buffer(&bench.system->shadow, number);
  if (buffer) {
    bench.kernels->shadow->raise(bench.block, buffer, COARSE_WEIGHT);
  }
  halo_post(bench.block, bench.block->work.trial, FIRST_MAILBOX);
  return (Reduction){.sum = {product}};
}

/* After the sweep that renewed the stiffness. The moves of a mesh and of its shadow add up, and so
 * do the inverses of their resistances. */
static double resistance_of(const System *system) {
  const Grid *grid = &system->grid;
  double total = 0;
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const Reduction tally = grid_piece_reduction(grid, piece);
    const double own = tally.sum[SUM_RESISTANCE];
    const double shadow = shading_resistance(system, piece) + tally.sum[SUM_COARSE_RESISTANCE];
    total += own / (1 + COARSE_WEIGHT * own / shadow);
  }
  return total;
}

static Trial iterate(const System *system, const Step *step, const ConjugateGradient *search) {
  const Grid *grid = &system->grid;
  if (collider_bears(&system->collider)) {
    grid_sweep(grid, &(Iteration){{{trial_to_post}, system, step}, search}.whole.sweep);
    stage_press(system, 1, search->restarting);
  }
  const Reduction tally =
      grid_sweep(grid, &(Iteration){{{trial_to_load}, system, step}, search}.whole.sweep);
  Trial trial = {.with_search = tally.sum[SUM_SEARCH], .with_descent = tally.sum[SUM_DESCENT]};
  if (search->restarting) {
    const Evaluation evaluation = evaluation_for(step);
    shading_factor(system, &evaluation);
    trial.resistance = resistance_of(system);
  }
  if (grid->has_hanging_nodes) {
    trial.with_trial = shading_solve(system);
    grid_sweep(grid, &(Iteration){{{load_to_weft}, system, step}, search}.whole.sweep);
  }
  stage_sweep(system, step, weft_to_warp);
  stage_sweep(system, step, warp_to_weft);
  trial.with_trial += stage_sweep(system, step, weft_to_trial).sum[0];
  return trial;
}

static Reduction finish_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  trial_reach(&bench, ((const Iteration *)sweep)->search);
  stage_post(&bench);
  Reduction tally = stage_review(&bench);
  if (bench.contacts->deepest.depth > 0 || bench.contacts->friction_fill.count > 0 ||
      pins_hold(&bench.system->pins, number) || collider_holds(&bench.system->collider, number)) {
    tally.sum[REVIEW_HELD] = 1;
  } else {
    const Vec3 lag = bench.kernels->motion->lag(bench.block, bench.step);
    tally.sum[REVIEW_LAG_X] = lag.x;
    tally.sum[REVIEW_LAG_Y] = lag.y;
    tally.sum[REVIEW_LAG_Z] = lag.z;
  }
  return tally;
}

/* A piece in free flight is moved as a whole to conserve its momentum exactly, which iteration
 * alone would do only to within the tolerance. */
static void corrections_find(System *system) {
  const Grid *grid = &system->grid;
  for (size_t p = 0; p < grid->piece_count; p++) {
    const Reduction tally = grid_piece_reduction(grid, &grid->pieces[p]);
    const Vec3 lag = {tally.sum[REVIEW_LAG_X], tally.sum[REVIEW_LAG_Y], tally.sum[REVIEW_LAG_Z]};
    system->corrections[p] =
        vec_scale(lag, tally.sum[REVIEW_HELD] > 0 ? 0 : 1 / grid->pieces[p].mass);
  }
}

/* In m/s2. Error feeds the next step's agitation, so its share of that must stay small. */
static double tolerance_now(const System *system) {
  const double tolerance = system->settings.tolerance;
  return fmax(tolerance,
              fmin(tolerance, MOST_SCALED_TOLERANCE) * system->clock.acceleration_error / CALM);
}

static SolveResult attempt(System *system, const Step *step) {
  ConjugateGradient search =
      conjugate_begin(system->mass * tolerance_now(system),
                      step->brake > 0 ? SETTLING_REDUCTION : REDUCTION, PATIENCE);
  while (!search.converged) {
    const Trial trial = iterate(system, step, &search);
    conjugate_advance(&search, &trial);
    if (!(isfinite(trial.with_trial) && trial.with_trial >= 0) ||
        (!search.converged && search.iterations == system->settings.max_iterations)) {
      return (SolveResult){.iterations = search.iterations};
    }
  }
  const Reduction review =
      grid_sweep(&system->grid, &(Iteration){{{finish_block}, system, step}, &search}.whole.sweep);
  corrections_find(system);
  stage_press(system, 1, true);
  const double aim = system->shadow.mesh ? COARSE_AIMED_ITERATIONS : AIMED_ITERATIONS;
  const double least = LEAST_USEFUL_STEP * system_stable_step(system, 0);
  return (SolveResult){.converged = true,
                       .iterations = search.iterations,
                       .review = review,
                       .growth =
                           fmax(pow(aim / search.iterations, STEP_GAIN), least / step->duration)};
}

static Reduction commit_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  const Kernels *kernels = bench.kernels;
  const Block *block = bench.block;
  const float duration = (float)bench.step->duration;
  Evaluation evaluation = evaluation_for(bench.step);
  evaluation.remember = true;
  const Vec3 correction = bench.system->corrections[block->piece - bench.system->grid.pieces];
  if (vec_dot(correction, correction) > 0) {
    kernels->motion->shift(block, correction);
  }
  const float strain = stage_commit(&bench, &evaluation);
  kernels->motion->differentiate(block, bench.step);
  /* BDF2 looks two steps back, and would turn an impact that it remembered into a bounce. */
  kernels->press->damp(block, bench.contacts, block->work.offset, block->state.velocity,
                       1 / duration, duration, 1);
  kernels->press->damp(block, bench.contacts, block->work.offset, block->state.last_move, 1,
                       duration, 1);
  kernels->press->damp(block, bench.contacts, block->work.offset, block->state.acceleration, 0,
                       duration, 1);
  return (Reduction){.peak = {strain}};
}

static double commit(const System *system, const Step *step) {
  return stage_sweep(system, step, commit_block).peak[0];
}

/* BDF2 for unequal steps. The first step, having no past, is backward Euler. */
static void plan(Step *step, const Clock *clock) {
  const double ratio = step->last_duration > 0 ? step->duration / step->last_duration : 0;
  step->carry = (float)(ratio * ratio / (1 + 2 * ratio));
  step->lead = (float)(step->duration * (1 + ratio) / (1 + 2 * ratio));
  step->inertia = (1 + step->brake * step->lead) / (step->lead * step->lead);
  step->trend = TREND * (float)fmin(clock->acceleration_error / CALM, 1);
}

/* In real motion, buckling keeps the steps too short for a shadow to earn its cost. */
static bool prepare(System *system, double brake, Error *error) {
  if (brake == 0 && system->shadow.mesh) {
    coarse_grid_free(&system->shadow);
  }
  return brake == 0 || coarse_grid_fit(&system->shadow, &system->grid, error);
}

const Solver minimize_solver = {.repeatable = true,
                                .recovers = true,
                                .prepare = prepare,
                                .plan = plan,
                                .attempt = attempt,
                                .commit = commit,
                                .moving_steps = 80,
                                .settling_steps = 10,
                                .least_penalty_scale = 1};
