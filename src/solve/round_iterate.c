/* Substeps of several iterations. Each relaxes the nudges toward all the soft forces, and then
 * projects stretch. */
#include "base/array.h"
#include "grid/ghosts.h"
#include "solve/round.h"

static double substep_predict(const Bench *bench, const Round *round) {
  bench->kernels->substep->poise(bench->block, bench_projection(bench), round->pass.duration);
  bench->kernels->substep->leap(bench->block, bench_projection(bench), round->pass.duration);
  return offsets_post(bench, round);
}

static double soft_measure(const Bench *bench, const Round *round) {
  const Block *block = bench->block;
  soft_gradient(bench, round_evaluation(round, round_ends(round)));
  stage_touch(bench, round_ends(round));
  bench->kernels->substep->weigh(block, bench->scratch);
  ghosts_post_gradient(block, bench->scratch->gradient);
  return 0;
}

static double soft_apply(const Bench *bench, const Round *round) {
  haunts_move(bench->block, bench->block->state.acceleration, 1);
  bench->kernels->substep->nudge(bench->block, bench_projection(bench), &round->pass);
  return offsets_post(bench, round);
}

static void substep_land(const Bench *bench, const Round *round) {
  const Block *block = bench->block;
  const Projection *projection = bench_projection(bench);
  const float duration = round->pass.duration;
  bench->kernels->press->stop(block, bench->contacts, round_ends(round));
  bench->kernels->substep->land(block, projection, duration);
  bench->kernels->press->damp(block, bench->contacts, projection->origin, block->state.velocity,
                              (float)(1 / bench->step->duration), duration, round_begins(round));
}

static double iteration_end(const Bench *bench, const Round *round) {
  const SubstepKernels *kernels = bench->kernels->substep;
  const Block *block = bench->block;
  const Projection *projection = bench_projection(bench);
  haunts_move(block, block->work.offset, round->pass.duration * round->pass.duration);
  if (round->pace.radius > 0) {
    kernels->extrapolate(block, projection, round->weight);
  }
  if (bench->system->settings.long_range) {
    kernels->tether(block, projection, round_ends(round));
  }
  if (round->last) {
    substep_land(bench, round);
  }
  return round->onward ? substep_predict(bench, round) : offsets_post(bench, round);
}

double substeps_iterate(Round *round) {
  static Phase *const LAUNCH[] = {substep_predict};
  static Phase *const SOFT[] = {offsets_fetch, soft_measure, soft_apply};
  static Phase *const STRETCH[] = {offsets_fetch, stretch_project, iteration_end};
  Chebyshev chebyshev = chebyshev_begin(round->pace.radius);
  phases_run(round, LAUNCH, COUNT_OF(LAUNCH));
  for (; round->substep < round->pace.substeps; round->substep++) {
    chebyshev = chebyshev_begin(chebyshev.radius);
    for (int iteration = 0; iteration < round->pace.iterations; iteration++) {
      round->pass.first = iteration == 0;
      round->last = iteration + 1 == round->pace.iterations;
      round->onward = round->last && round->substep + 1 < round->pace.substeps;
      round->weight = chebyshev.weight;
      stage_bear(round->whole.system, round->whole.step, 0, round_ends(round));
      phases_run(round, SOFT, COUNT_OF(SOFT));
      chebyshev_advance(&chebyshev, phases_run(round, STRETCH, COUNT_OF(STRETCH)));
    }
  }
  return chebyshev.radius;
}
