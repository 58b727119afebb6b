/* The position-based solvers: PBD, and XPBD by Jacobi, Chebyshev or coloured Gauss-Seidel. A step
 * finds its contacts once, and is crossed in equal substeps of a fixed number of iterations. */
#include "base/array.h"
#include "grid/ghosts.h"
#include "solve/round.h"
#include "solve/solver.h"

/* Cloth that strays this many times its size from its prediction in one step has blown up. */
static const double WILDEST_STRAY = 1;
/* Contacts between particles are not damped, and would shake cloth in fewer steps a period. */
static const double SPANNING_STEPS = 500;

static bool is_single(const System *system) {
  return system->settings.iterations == 1;
}

/* Counts the contacts between particles. */
static Tally open_block(const Sweep *sweep, size_t number, int thread) {
  const Bench bench = bench_for(sweep, number, thread);
  stage_open(&bench, &(Evaluation){0});
  outfit_begin(&bench, &((const Round *)sweep)->pass);
  return (Tally){.sum = {(double)bench.contacts->span_fill.count}};
}

/* Several iterations hold no soft force, and a first step has none to begin with. */
static double step_launch(const Bench *bench, const Round *round) {
  const Projection *projection = bench_projection(bench);
  const bool holds = is_single(bench->system) && bench->step->last_duration > 0;
  outfit_finish(bench, &round->pass);
  bench->kernels->substep->hold(bench->block, projection, holds ? round->pass.relaxation : 0);
  bench->kernels->substep->poise(bench->block, projection, round->pass.duration);
  return offsets_post(bench, round);
}

/* Gives the state its own velocity back, and keeps the new one. */
static Tally review_block(const Sweep *sweep, size_t number, int thread) {
  const Bench bench = bench_for(sweep, number, thread);
  const Block *block = bench.block;
  const Projection *projection = bench_projection(&bench);
  offsets_fetch(&bench, (const Round *)sweep);
  field_copy(projection->origin, block->state.velocity, block_slot_count(block));
  field_copy(block->state.velocity, projection->kept_velocity, block_slot_count(block));
  return stage_review(&bench);
}

static Pass pass_for(const System *system, const Pace *pace, double duration) {
  const Method method = system->settings.method;
  const float substep = (float)(duration / pace->substeps);
  return (Pass){.duration = substep,
                .relaxation = pace->relaxation,
                .lag = (float)(pace->turn - 1) / 2 * substep,
                .first = true,
                .compliant = method != METHOD_PBD,
                .coloured = method == METHOD_XPBD,
                .overrelaxed = is_single(system)};
}

static Attempt attempt(System *system, const Step *step) {
  static Phase *const LAUNCH[] = {step_launch};
  const Pace pace = pace_for(system, step);
  system->projections.pass = pass_for(system, &pace, step->duration);
  Round round = {
      {{open_block}, system, step}, pace, system->projections.pass, .mailbox = FIRST_MAILBOX};
  const bool spanned = grid_sweep(&system->grid, &round.whole.sweep).sum[0] > 0;
  phases_run(&round, LAUNCH, COUNT_OF(LAUNCH));
  if (is_single(system)) {
    substeps_leap(&round, spanned);
  } else {
    const double radius = substeps_iterate(&round);
    system->clock.safe_radius = radius < pace.radius ? radius : system->clock.safe_radius;
  }
  stage_bear(system, step, 0, 1);
  round.whole.sweep.visit = review_block;
  const Tally review = grid_sweep(&system->grid, &round.whole.sweep);
  const double stray = sqrt(review.sum[REVIEW_SURPRISE] / system->mass);
  const double wildest = WILDEST_STRAY * EARTH_GRAVITY * system->period * system->period;
  return (Attempt){.converged = wildest > stray,
                   .iterations = pace.substeps * pace.iterations,
                   .review = review,
                   .growth = spanned ? system->period / SPANNING_STEPS / step->duration : INFINITY};
}

/* In N, of all but stretch and the push. */
static Vec3 soft_load(const Bench *bench, int slot) {
  const Block *block = bench->block;
  return is_single(bench->system)
             ? vec_scale(vec_add(field_get(bench->scratch->gradient, slot),
                                 field_get(block->work.push, slot)),
                         -bench->system->projections.pass.relaxation)
             : vec_scale(field_get(bench_projection(bench)->now.nudge, slot),
                         block_cell_mass(block) * block->weights.particle[slot]);
}

/* Pins bear the multipliers, and not the forces that an unconverged shape would stand for. */
static void pins_bear(const Bench *bench) {
  const Block *block = bench->block;
  const Pins *pins = &bench->system->pins;
  const Iterate *now = &bench_projection(bench)->now;
  Vec3 *forces = system_reactions(bench->system, bench->number).pins;
  memset(forces, 0, pins->count * sizeof *forces);
  for (size_t t = pins->first_tie[bench->number]; t < pins->first_tie[bench->number + 1]; t++) {
    const int slot = pins->ties[t].slot;
    Vec3 load = vec_add(field_get(block->work.push, slot), soft_load(bench, slot));
    for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
      const Field tangents = bench->scratch->edges[yarn].tangent;
      const int before = slot - block_step(block, yarn);
      load = vec_add_scaled(load, now->tension[yarn][slot], field_get(tangents, slot));
      load = vec_add_scaled(load, -now->tension[yarn][before], field_get(tangents, before));
    }
    forces[pins->ties[t].pin] = vec_sub(forces[pins->ties[t].pin], load);
  }
}

/* The state's acceleration is left with the soft forces that the next step is to begin with. */
static Tally commit_block(const Sweep *sweep, size_t number, int thread) {
  const Bench bench = bench_for(sweep, number, thread);
  const Block *block = bench.block;
  const Projection *projection = bench_projection(&bench);
  const Pass *pass = &bench.system->projections.pass;
  const float strain = soft_gradient(
      &bench, (Evaluation){.rate = (float)(1 / bench.step->duration), .remember = true});
  field_copy(block->state.velocity, projection->origin, block_slot_count(block));
  bench.kernels->substep->weigh(block, bench.scratch);
  bench.kernels->substep->renew(block, projection, bench.scratch, pass->relaxation,
                                (Amends){block->state.velocity, pass->lag});
  ghosts_post_gradient(block, bench.scratch->gradient);
  if (pins_hold(&bench.system->pins, number)) {
    stage_touch(&bench, 1);
  }
  stage_arrive(&bench);
  pins_bear(&bench);
  return (Tally){.peak = {strain}};
}

static Tally gather_block(const Sweep *sweep, size_t number, int thread) {
  const Bench bench = bench_for(sweep, number, thread);
  const Pass *pass = &bench.system->projections.pass;
  haunts_move(bench.block, bench.block->state.acceleration, 1);
  haunts_move(bench.block, bench.block->state.velocity, pass->lag * pass->relaxation);
  return (Tally){0};
}

static double commit(const System *system, const Step *step) {
  const double strain = stage_sweep(system, step, commit_block).peak[0];
  if (system->grid.has_ghosts) {
    stage_sweep(system, step, gather_block);
  }
  return strain;
}

/* A step's own work costs as much as several single substeps. Where they are chosen to suit its
 * length, it can be as long as the minimiser's. */
static double stride(const System *system) {
  return is_single(system) && system->settings.substeps == 0 && !collider_bears(&system->collider)
             ? 2
             : 1;
}

const Solver projection_solver = {.repeatable = true,
                                  .plan = plan_first_order,
                                  .attempt = attempt,
                                  .commit = commit,
                                  .moving_steps = 160,
                                  .settling_steps = 160,
                                  .stride = stride,
                                  .least_hardness = 0.1F};
