/* Substeps of several iterations. Each relaxes the soft multipliers, and then projects stretch. */
#include "base/array.h"
#include "grid/exchange/hanging.h"
#include "solve/xpbd/iteration.h"

static double substep_predict(const BlockTask *at, const XpbdIteration *iteration) {
  KERNELS(at, particle)
      ->set_origins(at->block, xpbd_block(at, iteration), iteration->pass.duration);
  KERNELS(at, particle)->predict(at->block, xpbd_block(at, iteration), iteration->pass.duration);
  return offsets_post(at, iteration);
}

static double soft_measure(const BlockTask *at, const XpbdIteration *iteration) {
  Block *block = at->block;
  soft_gradient(at, substep_evaluation(iteration, substep_ends(iteration)));
  energy_gradient(at, &(Evaluation){.progress = substep_ends(iteration)}, TERMS_CONTACT);
  KERNELS(at, particle)->soft_acceleration(block, at->scratch);
  hanging_post_gradient(block, at->scratch->gradient);
  return 0;
}

static double soft_apply(const BlockTask *at, const XpbdIteration *iteration) {
  hanging_add_acceleration(at->block, at->block->state.acceleration, 1);
  KERNELS(at, particle)->relax_soft(at->block, xpbd_block(at, iteration), &iteration->pass);
  return offsets_post(at, iteration);
}

static void substep_finish(const BlockTask *at, const XpbdIteration *iteration) {
  Block *block = at->block;
  XpbdBlock *xpbd = xpbd_block(at, iteration);
  const float duration = iteration->pass.duration;
  KERNELS(at, solid_force)->stop(block, task_contacts(at), substep_ends(iteration));
  KERNELS(at, particle)->update_velocity(block, xpbd, duration);
  KERNELS(at, solid_force)
      ->damp(block, task_contacts(at), xpbd->origin, block->state.velocity,
             (float)(1 / at->step->duration), duration, substep_begins(iteration));
}

static double iteration_end(const BlockTask *at, const XpbdIteration *iteration) {
  const ParticleKernels *kernels = KERNELS(at, particle);
  Block *block = at->block;
  XpbdBlock *xpbd = xpbd_block(at, iteration);
  hanging_add_acceleration(block, block->work.offset,
                           iteration->pass.duration * iteration->pass.duration);
  if (iteration->plan.radius > 0) {
    kernels->extrapolate(block, xpbd, iteration->weight);
  }
  if (iteration->solver->solver.settings.long_range) {
    kernels->attach(block, xpbd, substep_ends(iteration));
  }
  if (iteration->last) {
    substep_finish(at, iteration);
  }
  return iteration->fused ? substep_predict(at, iteration) : offsets_post(at, iteration);
}

double substeps_iterate(XpbdIteration *iteration) {
  static XpbdPhase *const LAUNCH[] = {substep_predict};
  static XpbdPhase *const SOFT[] = {offsets_fetch, soft_measure, soft_apply};
  static XpbdPhase *const STRETCH[] = {offsets_fetch, stretch_project, iteration_end};
  Chebyshev chebyshev = chebyshev_begin(iteration->plan.radius);
  phases_run(iteration, LAUNCH, COUNT_OF(LAUNCH));
  for (; iteration->substep < iteration->plan.substeps; iteration->substep++) {
    chebyshev = chebyshev_begin(chebyshev.radius);
    for (int done = 0; done < iteration->plan.iterations; done++) {
      iteration->pass.first = done == 0;
      iteration->last = done + 1 == iteration->plan.iterations;
      iteration->fused = iteration->last && iteration->substep + 1 < iteration->plan.substeps;
      iteration->weight = chebyshev.weight;
      stage_couple(iteration->whole.energy, iteration->whole.step, 0, substep_ends(iteration));
      phases_run(iteration, SOFT, COUNT_OF(SOFT));
      chebyshev_advance(&chebyshev, phases_run(iteration, STRETCH, COUNT_OF(STRETCH)));
    }
  }
  return chebyshev.radius;
}
