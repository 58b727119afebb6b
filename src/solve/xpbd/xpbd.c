/* The position-based solvers: PBD, and XPBD by Jacobi, Chebyshev or coloured Gauss-Seidel. A step
 * finds its contacts once, and is crossed in equal substeps of a fixed number of iterations. */
#include "base/array.h"
#include "grid/exchange/hanging.h"
#include "solve/solver.h"
#include "solve/xpbd/iteration.h"

/* Cloth that strays this many times its size from its prediction in one step has blown up. */
static const double MOST_DEVIATION = 1;
/* Contacts between particles are not damped, and would shake cloth in fewer steps a period. */
static const double ELEMENT_CONTACT_STEPS = 500;

static bool is_single(const System *system) {
  return system->settings.iterations == 1;
}

/* Counts the contacts between particles. */
static Reduction open_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  stage_open(&bench, &(Evaluation){0});
  setup_begin(&bench, &((const XpbdIteration *)sweep)->pass);
  return (Reduction){.sum = {(double)bench.contacts->element_fill.count}};
}

/* Several iterations hold no soft force, and a first step has none to begin with. */
static double step_launch(const BlockStep *bench, const XpbdIteration *iteration) {
  const XpbdBlock *xpbd = bench_projection(bench);
  const bool holds = is_single(bench->system) && bench->step->last_duration > 0;
  setup_finish(bench, &iteration->pass);
  bench->kernels->substep->hold_forces(bench->block, xpbd, holds ? iteration->pass.relaxation : 0);
  bench->kernels->substep->set_origins(bench->block, xpbd, iteration->pass.duration);
  return offsets_post(bench, iteration);
}

/* Gives the state its own velocity back, and keeps the new one. */
static Reduction review_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  const Block *block = bench.block;
  const XpbdBlock *xpbd = bench_projection(&bench);
  offsets_fetch(&bench, (const XpbdIteration *)sweep);
  field_copy(xpbd->origin, block->state.velocity, block_slot_count(block));
  field_copy(block->state.velocity, xpbd->kept_velocity, block_slot_count(block));
  return stage_review(&bench);
}

static Projecting pass_for(const System *system, const SubstepPlan *plan, double duration) {
  const Method method = system->settings.method;
  const float substep = (float)(duration / plan->substeps);
  return (Projecting){.duration = substep,
                      .relaxation = plan->relaxation,
                      .lag = (float)(plan->held_substeps - 1) / 2 * substep,
                      .first = true,
                      .compliant = method != METHOD_PBD,
                      .coloured = method == METHOD_XPBD,
                      .overrelaxed = is_single(system)};
}

static SolveResult attempt(System *system, const Step *step) {
  static XpbdPhase *const LAUNCH[] = {step_launch};
  const SubstepPlan plan = substep_plan(system, step);
  system->projections.pass = pass_for(system, &plan, step->duration);
  XpbdIteration iteration = {
      {{open_block}, system, step}, plan, system->projections.pass, .mailbox = FIRST_MAILBOX};
  const bool between_particles = grid_sweep(&system->grid, &iteration.whole.sweep).sum[0] > 0;
  phases_run(&iteration, LAUNCH, COUNT_OF(LAUNCH));
  if (is_single(system)) {
    substeps_small(&iteration, between_particles);
  } else {
    const double radius = substeps_iterate(&iteration);
    system->clock.safe_radius = radius < plan.radius ? radius : system->clock.safe_radius;
  }
  stage_bear(system, step, 0, 1);
  iteration.whole.sweep.visit = review_block;
  const Reduction review = grid_sweep(&system->grid, &iteration.whole.sweep);
  const double deviation = sqrt(review.sum[REVIEW_DEVIATION] / system->mass);
  const double most = MOST_DEVIATION * EARTH_GRAVITY * system->period * system->period;
  return (SolveResult){.converged = most > deviation,
                       .iterations = plan.substeps * plan.iterations,
                       .review = review,
                       .growth = between_particles
                                     ? system->period / ELEMENT_CONTACT_STEPS / step->duration
                                     : INFINITY};
}

/* In N, of all but stretch and the push. */
static Vec3 soft_load(const BlockStep *bench, int slot) {
  const Block *block = bench->block;
  return is_single(bench->system)
             ? vec_scale(vec_add(field_get(bench->scratch->gradient, slot),
                                 field_get(block->work.constant_force, slot)),
                         -bench->system->projections.pass.relaxation)
             : vec_scale(field_get(bench_projection(bench)->now.soft, slot),
                         block_cell_mass(block) * block->weights.particle[slot]);
}

/* Pins bear the multipliers, and not the forces that an unconverged shape would stand for. */
static void pin_reactions(const BlockStep *bench) {
  const Block *block = bench->block;
  const Pins *pins = &bench->system->pins;
  const Iterate *now = &bench_projection(bench)->now;
  Vec3 *forces = system_reactions(bench->system, bench->number).pins;
  memset(forces, 0, pins->count * sizeof *forces);
  for (size_t t = pins->first_particle[bench->number]; t < pins->first_particle[bench->number + 1];
       t++) {
    const int slot = pins->particles[t].slot;
    Vec3 load = vec_add(field_get(block->work.constant_force, slot), soft_load(bench, slot));
    for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
      const Field tangents = bench->scratch->edges[yarn].tangent;
      const int before = slot - block_step(block, yarn);
      load = vec_add_scaled(load, now->tension[yarn][slot], field_get(tangents, slot));
      load = vec_add_scaled(load, -now->tension[yarn][before], field_get(tangents, before));
    }
    forces[pins->particles[t].pin] = vec_sub(forces[pins->particles[t].pin], load);
  }
}

/* The state's acceleration is left with the soft forces that the next step is to begin with. */
static Reduction commit_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  const Block *block = bench.block;
  const XpbdBlock *xpbd = bench_projection(&bench);
  const Projecting *pass = &bench.system->projections.pass;
  const float strain = soft_gradient(
      &bench, (Evaluation){.rate = (float)(1 / bench.step->duration), .remember = true});
  field_copy(block->state.velocity, xpbd->origin, block_slot_count(block));
  bench.kernels->substep->soft_acceleration(block, bench.scratch);
  bench.kernels->substep->renew_forces(block, xpbd, bench.scratch, pass->relaxation,
                                       (LagCorrection){block->state.velocity, pass->lag});
  hanging_post_gradient(block, bench.scratch->gradient);
  if (pins_hold(&bench.system->pins, number)) {
    stage_touch(&bench, 1);
  }
  stage_arrive(&bench);
  pin_reactions(&bench);
  return (Reduction){.peak = {strain}};
}

static Reduction gather_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  const Projecting *pass = &bench.system->projections.pass;
  hanging_add_acceleration(bench.block, bench.block->state.acceleration, 1);
  hanging_add_acceleration(bench.block, bench.block->state.velocity, pass->lag * pass->relaxation);
  return (Reduction){0};
}

static double commit(const System *system, const Step *step) {
  const double strain = stage_sweep(system, step, commit_block).peak[0];
  if (system->grid.has_hanging_nodes) {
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
                                  .least_penalty_scale = 0.1F};
