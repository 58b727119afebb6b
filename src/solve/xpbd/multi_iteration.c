/* Substeps of several iterations. Each relaxes the nudges toward all the soft forces, and then
 * projects stretch. */
#include "base/array.h"
#include "grid/exchange/hanging.h"
#include "solve/xpbd/iteration.h"

static double substep_predict(const BlockStep *bench, const XpbdIteration *iteration) {
  bench->kernels->substep->set_origins(bench->block, bench_projection(bench),
                                       iteration->pass.duration);
  bench->kernels->substep->predict(bench->block, bench_projection(bench), iteration->pass.duration);
  return offsets_post(bench, iteration);
}

static double soft_measure(const BlockStep *bench, const XpbdIteration *iteration) {
  const Block *block = bench->block;
  soft_gradient(bench, substep_evaluation(iteration, substep_ends(iteration)));
  stage_touch(bench, substep_ends(iteration));
  bench->kernels->substep->soft_acceleration(block, bench->scratch);
  hanging_post_gradient(block, bench->scratch->gradient);
  return 0;
}

static double soft_apply(const BlockStep *bench, const XpbdIteration *iteration) {
  hanging_add_acceleration(bench->block, bench->block->state.acceleration, 1);
  bench->kernels->substep->relax_soft(bench->block, bench_projection(bench), &iteration->pass);
  return offsets_post(bench, iteration);
}

static void substep_finish(const BlockStep *bench, const XpbdIteration *iteration) {
  const Block *block = bench->block;
  const XpbdBlock *xpbd = bench_projection(bench);
  const float duration = iteration->pass.duration;
  bench->kernels->press->stop(block, bench->contacts, substep_ends(iteration));
  bench->kernels->substep->update_velocity(block, xpbd, duration);
  bench->kernels->press->damp(block, bench->contacts, xpbd->origin, block->state.velocity,
                              (float)(1 / bench->step->duration), duration,
                              substep_begins(iteration));
}

static double iteration_end(const BlockStep *bench, const XpbdIteration *iteration) {
  const SubstepKernels *kernels = bench->kernels->substep;
  const Block *block = bench->block;
  const XpbdBlock *xpbd = bench_projection(bench);
  hanging_add_acceleration(block, block->work.offset,
                           iteration->pass.duration * iteration->pass.duration);
  if (iteration->plan.radius > 0) {
    kernels->extrapolate(block, xpbd, iteration->weight);
  }
  if (bench->system->settings.long_range) {
    kernels->attach(block, xpbd, substep_ends(iteration));
  }
  if (iteration->last) {
    substep_finish(bench, iteration);
  }
  return iteration->fused ? substep_predict(bench, iteration) : offsets_post(bench, iteration);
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
      stage_bear(iteration->whole.system, iteration->whole.step, 0, substep_ends(iteration));
      phases_run(iteration, SOFT, COUNT_OF(SOFT));
      chebyshev_advance(&chebyshev, phases_run(iteration, STRETCH, COUNT_OF(STRETCH)));
    }
  }
  return chebyshev.radius;
}
