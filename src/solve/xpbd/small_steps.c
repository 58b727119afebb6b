/* Small steps: substeps of one iteration. The soft forces are taken where a substep starts, which
 * damps nothing. Contact is taken in each. Shear, bending and twist change far more slowly, and are
 * held for several; a step begins with those that the last one ended with. */
#include "base/array.h"
#include "grid/exchange/hanging.h"
#include "solve/xpbd/iteration.h"

/* Couplings are damped through the state's velocities, so those must then be kept up. */
static bool has_couplings(const BlockTask *at) {
  return at->energy->couplings.count > 0;
}

static double motion_fetch(const BlockTask *at, const XpbdIteration *iteration) {
  if (iteration->substep > 0 && has_couplings(at)) {
    KERNELS(at, particle)
        ->set_origins(at->block, xpbd_block(at, iteration), iteration->pass.duration);
  }
  return offsets_fetch(at, iteration);
}

static LagCorrection correction_of(const BlockTask *at, const XpbdIteration *iteration) {
  return (LagCorrection){xpbd_block(at, iteration)->origin,
                         -iteration->pass.lag * iteration->pass.duration};
}

static double soft_renew(const BlockTask *at, const XpbdIteration *iteration) {
  Block *block = at->block;
  soft_gradient(at, substep_evaluation(iteration, substep_begins(iteration)));
  KERNELS(at, particle)
      ->renew_forces(block, xpbd_block(at, iteration), at->scratch, iteration->pass.relaxation,
                     correction_of(at, iteration));
  hanging_post_gradient(block, at->scratch->gradient);
  return 0;
}

static double soft_gather(const BlockTask *at, const XpbdIteration *iteration) {
  const LagCorrection correction = correction_of(at, iteration);
  hanging_add_acceleration(at->block, xpbd_block(at, iteration)->held, iteration->pass.relaxation);
  hanging_add_acceleration(at->block, correction.motion,
                           correction.scale * iteration->pass.relaxation);
  return 0;
}

static void solids_apply(const BlockTask *at, const XpbdIteration *iteration, float progress) {
  KERNELS(at, xpbd_contact)
      ->kick(at->block, xpbd_block(at, iteration), task_contacts(at), &iteration->pass,
             (SubstepTime){progress, 1 / (float)iteration->plan.substeps});
}

/* Element contacts and couplings, which join particles. Hanging nodes have no other contacts. */
static void couplings_apply(const BlockTask *at, const XpbdIteration *iteration) {
  Block *block = at->block;
  const Evaluation evaluation = {.progress = substep_begins(iteration),
                                 .without_particle_contacts = true};
  field_clear(at->scratch->gradient, block_slot_count(block));
  energy_gradient(at, &evaluation, TERMS_CONTACT);
  KERNELS(at, particle)
      ->apply_forces(block, xpbd_block(at, iteration), at->scratch, iteration->pass.relaxation);
  hanging_post_gradient(block, at->scratch->gradient);
}

/* Solids come first, or their damping would take the other contacts' forces for motion. */
static double substep_begin(const BlockTask *at, const XpbdIteration *iteration) {
  solids_apply(at, iteration, substep_begins(iteration));
  if (task_contacts(at)->elements.count > 0 || at->block->hanging.owned > 0 ||
      couplings_reach(&at->energy->couplings, at->number)) {
    couplings_apply(at, iteration);
  }
  KERNELS(at, particle)->predict(at->block, xpbd_block(at, iteration), iteration->pass.duration);
  return 0;
}

static double substep_publish(const BlockTask *at, const XpbdIteration *iteration) {
  const XpbdPass *pass = &iteration->pass;
  hanging_add_acceleration(at->block, at->block->work.offset,
                           pass->relaxation * pass->duration * pass->duration);
  return offsets_post(at, iteration);
}

static double substep_end(const BlockTask *at, const XpbdIteration *iteration) {
  Block *block = at->block;
  XpbdBlock *xpbd = xpbd_block(at, iteration);
  hanging_add_acceleration(block, block->work.offset,
                           iteration->pass.duration * iteration->pass.duration);
  if (iteration->solver->solver.settings.long_range) {
    KERNELS(at, particle)->attach(block, xpbd, substep_ends(iteration));
  }
  KERNELS(at, solid_force)->stop(block, task_contacts(at), substep_ends(iteration));
  if (iteration->fused) {
    solids_apply(at, iteration, substep_ends(iteration));
    KERNELS(at, particle)->predict(block, xpbd, iteration->pass.duration);
  } else if (iteration->last || has_couplings(at)) {
    KERNELS(at, particle)->update_velocity(block, xpbd, iteration->pass.duration);
  }
  return offsets_post(at, iteration);
}

/* While every contact acts on one particle alone, most substeps are a single sweep. */
void substeps_small(XpbdIteration *iteration, bool between_particles) {
  static XpbdPhase *const RENEW[] = {motion_fetch, soft_renew, soft_gather, substep_begin,
                                     substep_publish};
  static XpbdPhase *const BEGIN[] = {motion_fetch, substep_begin, substep_publish};
  static XpbdPhase *const STRETCH[] = {offsets_fetch, stretch_project, substep_end};
  Energy *energy = iteration->whole.energy;
  const SubstepPlan *plan = &iteration->plan;
  const bool local =
      !between_particles && !energy->state->grid.has_hanging_nodes && energy->couplings.count == 0;
  for (; iteration->substep < plan->substeps; iteration->substep++) {
    if (!iteration->fused) {
      stage_couple(energy, iteration->whole.step,
                   iteration->substep > 0 ? iteration->pass.duration : 0,
                   substep_begins(iteration));
      const bool stale = iteration->substep > 0 && iteration->substep % plan->held_substeps == 0;
      phases_run(iteration, stale ? RENEW : BEGIN, stale ? COUNT_OF(RENEW) : COUNT_OF(BEGIN));
    }
    iteration->fused = local && (iteration->substep + 1) % plan->held_substeps != 0;
    iteration->last = iteration->substep + 1 == plan->substeps;
    iteration->pass.discard_multipliers = !iteration->last;
    phases_run(iteration, STRETCH, COUNT_OF(STRETCH));
  }
}
