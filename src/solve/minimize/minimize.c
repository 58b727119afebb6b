/* This file makes the sweeps of an iteration; conjugate_gradient.c decides what they do. */
#include "solve/minimize/minimize.h"

#include <float.h>
#include <stdlib.h>

#include "grid/exchange/halo.h"
#include "grid/exchange/hanging.h"
#include "parallel/memory.h"
#include "solve/minimize/conjugate_gradient.h"
#include "solve/stability.h"

/* Longer steps save overhead but are further from quadratic; about 17 iterations a step is best.
 * The step changes by this power of the ratio to that. For PATIENCE, see ConjugateGradient. */
enum { AIMED_ITERATIONS = 17, PATIENCE = 25 };
static const double STEP_GAIN = 0.15;
/* With a coarse grid, a step has more overhead and is nearer to quadratic. */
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

enum { SUM_SEARCH, SUM_PRECONDITIONED, SUM_SPURIOUS, SUM_COARSE_SPURIOUS };

/* One block's part of an iteration. It owns nothing. */
typedef struct {
  Minimizer *minimizer;
  const ConjugateGradient *search;
  CgBlock *cg;
  RestrictionBuffer *buffer; /* NULL without a coarse grid */
} CgTask;

typedef Reduction CgVisit(const BlockTask *at, const CgTask *own);

typedef struct {
  StepSweep whole;
  Minimizer *minimizer;
  const ConjugateGradient *search;
  CgVisit *visit;
} CgSweep;

static Reduction cg_visit(const Sweep *sweep, size_t number, int thread) {
  const CgSweep *own = (const CgSweep *)sweep;
  const BlockTask at = block_task_for(sweep, number, thread);
  Minimizer *minimizer = own->minimizer;
  return own->visit(&at, &(CgTask){minimizer, own->search, &minimizer->cg.blocks[number],
                                   coarse_grid_buffer(&minimizer->correction.coarse, number)});
}

static Reduction cg_sweep(Minimizer *minimizer, const Step *step, const ConjugateGradient *search,
                          CgVisit *visit) {
  Energy *energy = minimizer->solver.energy;
  const CgSweep sweep = {{{cg_visit}, energy, step}, minimizer, search, visit};
  return grid_sweep(&energy->state->grid, &sweep.whole.sweep);
}

static Evaluation evaluation_for(const Step *step) {
  return (Evaluation){.progress = 1, .inertia = step->inertia, .rate = (float)(1 / step->duration)};
}

static void trial_move(const BlockTask *at, const CgTask *own) {
  if (own->search->iterations > 0) {
    halo_fetch(at->block, own->cg->trial, FIRST_MAILBOX);
    hanging_interpolate(at->block, own->minimizer->cg.trials);
    KERNELS(at, vector)->update(at->block, own->cg, &own->search->update);
  }
}

static Reduction trial_post(const BlockTask *at, const CgTask *own) {
  trial_move(at, own);
  couplings_post(&at->energy->couplings, at->block);
  return (Reduction){0};
}

static Reduction hessian_renew(const BlockTask *at, const CgTask *own,
                               const Evaluation *evaluation) {
  const CoarseTransferKernels *transfer = KERNELS(at, coarse_transfer);
  const double fabric = energy_hessian(at, evaluation, TERMS_NONCONTACT);
  if (own->buffer) {
    transfer->save_diagonals(at->block, own->cg, at->scratch);
  }
  const double contact = energy_hessian(at, evaluation, TERMS_CONTACT);
  const double unresolved =
      own->buffer ? transfer->restrict_hessian(at->block, own->cg, at->scratch, own->buffer) : 0;
  const double hanging =
      KERNELS(at, hessian)->post_hanging(at->block, at->scratch, evaluation, &own->cg->hessian);
  const double fine = fabric + contact + hanging, coarse = contact + unresolved;
  return (Reduction){.sum = {[SUM_SPURIOUS] = fine, [SUM_COARSE_SPURIOUS] = coarse}};
}

/* Takes in what the finer level has posted, and begins with the weft. */
static Reduction precondition_begin(const BlockTask *at, const CgTask *own) {
  if (own->search->restarting) {
    hanging_add_hessian(at->block, own->cg->hessian.diagonal);
    KERNELS(at, preconditioner)->factor(at->block, own->cg, at->scratch);
  }
  hanging_add_gradient(at->block, own->cg->load);
  KERNELS(at, preconditioner)->begin(at->block, own->cg, at->scratch, WEFT, false);
  return (Reduction){0};
}

/* Takes the gradient at the trial point. With couplings, trial_post has already moved there. */
static Reduction trial_evaluate(const BlockTask *at, const CgTask *own) {
  Evaluation evaluation = evaluation_for(at->step);
  evaluation.hessian = own->search->restarting ? &own->cg->hessian : NULL;
  if (at->energy->couplings.count == 0) {
    trial_move(at, own);
  }
  if (own->search->iterations == 0) {
    stage_open(at, &evaluation);
  } else {
    edges_measure(at, &evaluation);
  }
  energy_gradient(at, &evaluation, TERMS_ALL);
  Reduction sums = own->search->restarting ? hessian_renew(at, own, &evaluation) : (Reduction){0};

  const CgProducts products = KERNELS(at, vector)->load(at->block, own->cg, at->scratch);
  hanging_post_gradient(at->block, at->scratch->gradient);
  if (own->buffer) {
    KERNELS(at, coarse_transfer)->restrict_gradient(at->block, at->scratch, own->buffer);
  }
  if (!at->energy->state->grid.has_hanging_nodes) { /* there is nothing to wait for */
    precondition_begin(at, own);
  }
  sums.sum[SUM_SEARCH] = products.with_search;
  sums.sum[SUM_PRECONDITIONED] = products.with_preconditioned;
  return sums;
}

static Reduction precondition_warp(const BlockTask *at, const CgTask *own) {
  yarns_switch(KERNELS(at, preconditioner), at->block, own->cg, at->scratch, WEFT);
  return (Reduction){0};
}

static Reduction precondition_weft(const BlockTask *at, const CgTask *own) {
  yarns_switch(KERNELS(at, preconditioner), at->block, own->cg, at->scratch, WARP);
  return (Reduction){0};
}

static Reduction precondition_finish(const BlockTask *at, const CgTask *own) {
  KERNELS(at, preconditioner)->finish(at->block, own->cg, at->scratch, WEFT);
  const double product = KERNELS(at, vector)->assemble(at->block, own->cg);
  if (own->buffer) {
    KERNELS(at, coarse_transfer)->prolong(at->block, own->cg, own->buffer, COARSE_WEIGHT);
  }
  halo_post(at->block, own->cg->trial, FIRST_MAILBOX);
  return (Reduction){.sum = {product}};
}

/* After the sweep that renewed the Hessian. The moves of a mesh and of its coarse grid add up, as
 * with springs in series. */
static double spurious_stiffness(const Minimizer *minimizer) {
  const Grid *grid = &minimizer->solver.energy->state->grid;
  double total = 0;
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const Reduction sums = grid_piece_reduction(grid, piece);
    const double own = sums.sum[SUM_SPURIOUS];
    const double coarse =
        coarse_correction_spurious(&minimizer->correction, piece) + sums.sum[SUM_COARSE_SPURIOUS];
    total += own / (1 + COARSE_WEIGHT * own / coarse);
  }
  return total;
}

/* One gradient, and one application of the preconditioner. */
static TrialProducts iterate(Minimizer *minimizer, const Step *step,
                             const ConjugateGradient *search) {
  Energy *energy = minimizer->solver.energy;
  if (energy->couplings.count > 0) {
    cg_sweep(minimizer, step, search, trial_post);
    energy_evaluate_rows(energy, 1, search->restarting);
  }
  const Reduction sums = cg_sweep(minimizer, step, search, trial_evaluate);
  TrialProducts trial = {.with_search = sums.sum[SUM_SEARCH],
                         .with_preconditioned = sums.sum[SUM_PRECONDITIONED]};
  if (search->restarting) {
    const Evaluation evaluation = evaluation_for(step);
    coarse_correction_factor(&minimizer->correction, energy, &evaluation);
    trial.spurious_stiffness = spurious_stiffness(minimizer);
  }
  if (energy->state->grid.has_hanging_nodes) {
    trial.with_trial = coarse_correction_solve(&minimizer->correction, energy);
    cg_sweep(minimizer, step, search, precondition_begin);
  }
  cg_sweep(minimizer, step, search, precondition_warp);
  cg_sweep(minimizer, step, search, precondition_weft);
  trial.with_trial += cg_sweep(minimizer, step, search, precondition_finish).sum[0];
  return trial;
}

static Reduction solution_review(const BlockTask *at, const CgTask *own) {
  trial_post(at, own);
  Reduction review = stage_review(at);
  if (energy_holds(at)) {
    review.sum[REVIEW_HELD] = 1;
  } else {
    const Vec3 imbalance = KERNELS(at, integrator)->imbalance(at->block, at->step);
    review.sum[REVIEW_IMBALANCE_X] = imbalance.x;
    review.sum[REVIEW_IMBALANCE_Y] = imbalance.y;
    review.sum[REVIEW_IMBALANCE_Z] = imbalance.z;
  }
  return review;
}

/* A piece in free flight is moved as a whole to conserve its momentum exactly, which iteration
 * alone would do only to within the tolerance. */
static void shifts_find(Minimizer *minimizer) {
  const Grid *grid = &minimizer->solver.energy->state->grid;
  for (size_t p = 0; p < grid->piece_count; p++) {
    const Reduction review = grid_piece_reduction(grid, &grid->pieces[p]);
    const Vec3 imbalance = {review.sum[REVIEW_IMBALANCE_X], review.sum[REVIEW_IMBALANCE_Y],
                            review.sum[REVIEW_IMBALANCE_Z]};
    minimizer->shifts[p] =
        vec_scale(imbalance, review.sum[REVIEW_HELD] > 0 ? 0 : 1 / grid->pieces[p].mass);
  }
}

/* In m/s2. Error feeds the next step's acceleration error, so its share of that must stay small. */
static double tolerance_now(const Solver *solver) {
  const double tolerance = solver->settings.tolerance;
  const double error = solver->energy->state->clock.acceleration_error;
  return fmax(tolerance, fmin(tolerance, MOST_SCALED_TOLERANCE) * error / CALM);
}

/* In J: the residual that rounding leaves, which is the energy of errors in the cells' shear of a
 * part of a float's last place. Only cloth that lies along the axes is free of it. */
static double rounding_noise(const Grid *grid) {
  const double ANGLE = FLT_EPSILON / 8;
  double total = 0;
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const Material *material = piece->material;
    total += piece->mass / material->weight * law_stiffness_bound(&material->shear, 0);
  }
  return total * ANGLE * ANGLE;
}

static void release(Solver *solver) {
  Workspace *memory = &((Minimizer *)solver)->cg.memory;
  memory_discard(memory->memory, memory->size);
}

static SolveResult solve(Solver *solver, const Step *step) {
  Minimizer *minimizer = (Minimizer *)solver;
  Energy *energy = solver->energy;
  Grid *grid = &energy->state->grid;
  ConjugateGradient search = cg_begin(grid->mass * tolerance_now(solver),
                                      step->mode == MODE_MOTION ? REDUCTION : SETTLING_REDUCTION,
                                      rounding_noise(grid), PATIENCE);
  while (!search.converged) {
    const TrialProducts trial = iterate(minimizer, step, &search);
    cg_advance(&search, &trial);
    if (!(isfinite(trial.with_trial) && trial.with_trial >= 0) ||
        (!search.converged && search.iterations == solver->settings.max_iterations)) {
      release(solver); /* what is left may not be finite */
      return (SolveResult){.iterations = search.iterations};
    }
  }
  const Reduction review = cg_sweep(minimizer, step, &search, solution_review);
  shifts_find(minimizer);
  energy_evaluate_rows(energy, 1, true);

  const double aim = minimizer->correction.coarse.mesh ? COARSE_AIMED_ITERATIONS : AIMED_ITERATIONS;
  const double least = LEAST_USEFUL_STEP * stable_step(energy, 0);
  return (SolveResult){.converged = true,
                       .iterations = search.iterations,
                       .review = review,
                       .growth =
                           fmax(pow(aim / search.iterations, STEP_GAIN), least / step->duration),
                       .shifts = minimizer->shifts};
}

static Reduction commit_block(const BlockTask *at, const CgTask *own) {
  Block *block = at->block;
  const Vec3 shift = own->minimizer->shifts[block->piece - at->energy->state->grid.pieces];
  if (vec_dot(shift, shift) > 0) {
    KERNELS(at, integrator)->shift(block, shift);
  }
  const float strain = stage_commit(at, evaluation_for(at->step));
  KERNELS(at, integrator)->differentiate(block, at->step);

  /* BDF2 looks two steps back, and would turn an impact that it remembered into a bounce. */
  const SolidForceKernels *solids = KERNELS(at, solid_force);
  const SolidContacts *contacts = task_contacts(at);
  const float duration = (float)at->step->duration;
  solids->damp(block, contacts, block->work.offset, block->state.velocity, 1 / duration, duration,
               1);
  solids->damp(block, contacts, block->work.offset, block->state.last_move, 1, duration, 1);
  solids->damp(block, contacts, block->work.offset, block->state.acceleration, 0, duration, 1);
  return (Reduction){.peak = {strain}};
}

static double commit(Solver *solver, const Step *step) {
  return cg_sweep((Minimizer *)solver, step, NULL, commit_block).peak[0];
}

/* BDF2 for unequal steps. The first step, having no past, is backward Euler. So are settling and
 * sewing, where BDF2 would carry what each step leaves unsolved into the next, and keep contacts
 * and seams trembling. */
static void plan(Step *step, const Clock *clock) {
  const bool second_order = step->last_duration > 0 && step->mode == MODE_MOTION;
  const double ratio = second_order ? step->duration / step->last_duration : 0;
  step->history_weight = (float)(ratio * ratio / (1 + 2 * ratio));
  step->effective_dt = (float)(step->duration * (1 + ratio) / (1 + 2 * ratio));
  step->inertia =
      (1 + step->damping * step->effective_dt) / (step->effective_dt * step->effective_dt);
  step->trend = TREND * (float)fmin(clock->acceleration_error / CALM, 1);
}

/* In real motion, buckling keeps the steps too short for a coarse grid to earn its cost: it
 * saves only 5 to 20 % of the iterations. */
static bool prepare(Solver *solver, Error *error) {
  Minimizer *minimizer = (Minimizer *)solver;
  Grid *grid = &solver->energy->state->grid;
  workspace_refresh(&minimizer->cg.memory, grid);
  if (solver->energy->controls->mode != MODE_MOTION) {
    return coarse_correction_fit(&minimizer->correction, grid, error);
  }
  if (minimizer->correction.coarse.mesh) {
    coarse_correction_free(&minimizer->correction);
  }
  return true;
}

static bool minimizer_init(Solver *solver, Error *error) {
  Minimizer *minimizer = (Minimizer *)solver;
  Grid *grid = &solver->energy->state->grid;
  minimizer->shifts = calloc(grid->piece_count, sizeof *minimizer->shifts);
  return minimizer->shifts ? cg_workspace_init(&minimizer->cg, grid, error) : error_memory(error);
}

static void minimizer_free(Solver *solver) {
  Minimizer *minimizer = (Minimizer *)solver;
  coarse_correction_free(&minimizer->correction);
  cg_workspace_free(&minimizer->cg);
  free(minimizer->shifts);
}

const SolverType minimize_solver = {.size = sizeof(Minimizer),
                                    .repeatable = true,
                                    .recovers = true,
                                    .moving_steps = 80,
                                    .settling_steps = 10,
                                    .least_penalty_scale = 1,
                                    .init = minimizer_init,
                                    .free = minimizer_free,
                                    .release = release,
                                    .prepare = prepare,
                                    .plan = plan,
                                    .solve = solve,
                                    .commit = commit};
