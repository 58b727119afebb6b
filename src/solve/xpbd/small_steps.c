/* Substeps of one iteration. The soft forces are taken where a substep starts, which damps nothing.
 * Contact is taken in each. Shear, bending and twist change far more slowly, and are held for a
 * turn of several; a step begins with those that the last one ended with. */
#include "base/array.h"
#include "grid/exchange/hanging.h"
#include "solve/xpbd/iteration.h"

/* Bearings are damped through the state's velocities, so those must then be kept up. */
static bool has_bearings(const BlockStep *bench) {
  return collider_bears(&bench->system->collider);
}

static double motion_fetch(const BlockStep *bench, const XpbdIteration *iteration) {
  if (iteration->substep > 0 && has_bearings(bench)) {
    bench->kernels->substep->set_origins(bench->block, bench_projection(bench),
                                         iteration->pass.duration);
  }
  return offsets_fetch(bench, iteration);
}

static LagCorrection correction_of(const BlockStep *bench, const XpbdIteration *iteration) {
  return (LagCorrection){bench_projection(bench)->origin,
                         -iteration->pass.lag * iteration->pass.duration};
}

static double soft_renew(const BlockStep *bench, const XpbdIteration *iteration) {
  const Block *block = bench->block;
  soft_gradient(bench, substep_evaluation(iteration, substep_begins(iteration)));
  bench->kernels->substep->renew_forces(block, bench_projection(bench), bench->scratch,
                                        iteration->pass.relaxation,
                                        correction_of(bench, iteration));
  hanging_post_gradient(block, bench->scratch->gradient);
  return 0;
}

static double soft_gather(const BlockStep *bench, const XpbdIteration *iteration) {
  const LagCorrection correction = correction_of(bench, iteration);
  hanging_add_acceleration(bench->block, bench_projection(bench)->steady,
                           iteration->pass.relaxation);
  hanging_add_acceleration(bench->block, correction.motion,
                           correction.scale * iteration->pass.relaxation);
  return 0;
}

static void solids_apply(const BlockStep *bench, const XpbdIteration *iteration, float progress) {
  bench->kernels->rebound->kick(bench->block, bench_projection(bench), bench->contacts,
                                &iteration->pass,
                                (SubstepTime){progress, 1 / (float)iteration->plan.substeps});
}

/* Spans and bearings join particles, and are the only contacts that ghosts have. */
static void couplings_apply(const BlockStep *bench, const XpbdIteration *iteration) {
  const Block *block = bench->block;
  SolidContacts elements = *bench->contacts;
  BlockStep coupled = *bench;
  elements.particle_fill.count = elements.friction_fill.count = 0;
  coupled.contacts = &elements;
  field_clear(bench->scratch->gradient, block_slot_count(block));
  stage_touch(&coupled, substep_begins(iteration));
  bench->kernels->substep->apply_forces(block, bench_projection(bench), bench->scratch,
                                        iteration->pass.relaxation);
  hanging_post_gradient(block, bench->scratch->gradient);
}

/* Solids come first, or their damping would take the joints' forces for motion, and bear them. */
static double substep_begin(const BlockStep *bench, const XpbdIteration *iteration) {
  solids_apply(bench, iteration, substep_begins(iteration));
  if (bench->contacts->element_fill.count > 0 || bench->block->hanging.owned > 0 ||
      collider_holds(&bench->system->collider, bench->number)) {
    couplings_apply(bench, iteration);
  }
  bench->kernels->substep->predict(bench->block, bench_projection(bench), iteration->pass.duration);
  return 0;
}

static double substep_publish(const BlockStep *bench, const XpbdIteration *iteration) {
  const Projecting *pass = &iteration->pass;
  hanging_add_acceleration(bench->block, bench->block->work.offset,
                           pass->relaxation * pass->duration * pass->duration);
  return offsets_post(bench, iteration);
}

static double substep_end(const BlockStep *bench, const XpbdIteration *iteration) {
  const Block *block = bench->block;
  const XpbdBlock *xpbd = bench_projection(bench);
  hanging_add_acceleration(block, block->work.offset,
                           iteration->pass.duration * iteration->pass.duration);
  if (bench->system->settings.long_range) {
    bench->kernels->substep->attach(block, xpbd, substep_ends(iteration));
  }
  bench->kernels->press->stop(block, bench->contacts, substep_ends(iteration));
  if (iteration->fused) {
    solids_apply(bench, iteration, substep_ends(iteration));
    bench->kernels->substep->predict(block, xpbd, iteration->pass.duration);
  } else if (iteration->last || has_bearings(bench)) {
    bench->kernels->substep->update_velocity(block, xpbd, iteration->pass.duration);
  }
  return offsets_post(bench, iteration);
}

/* While every contact acts on one particle alone, most substeps are a single sweep. */
void substeps_small(XpbdIteration *iteration, bool between_particles) {
  static XpbdPhase *const RENEW[] = {motion_fetch, soft_renew, soft_gather, substep_begin,
                                     substep_publish};
  static XpbdPhase *const BEGIN[] = {motion_fetch, substep_begin, substep_publish};
  static XpbdPhase *const STRETCH[] = {offsets_fetch, stretch_project, substep_end};
  const System *system = iteration->whole.system;
  const SubstepPlan *plan = &iteration->plan;
  const bool local =
      !between_particles && !system->grid.has_hanging_nodes && !collider_bears(&system->collider);
  for (; iteration->substep < plan->substeps; iteration->substep++) {
    if (!iteration->fused) {
      stage_bear(system, iteration->whole.step,
                 iteration->substep > 0 ? iteration->pass.duration : 0, substep_begins(iteration));
      const bool stale = iteration->substep > 0 && iteration->substep % plan->held_substeps == 0;
      phases_run(iteration, stale ? RENEW : BEGIN, stale ? COUNT_OF(RENEW) : COUNT_OF(BEGIN));
    }
    iteration->fused = local && (iteration->substep + 1) % plan->held_substeps != 0;
    iteration->last = iteration->substep + 1 == plan->substeps;
    iteration->pass.discard_multipliers = !iteration->last;
    phases_run(iteration, STRETCH, COUNT_OF(STRETCH));
  }
}
