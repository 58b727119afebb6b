/* Substeps of one iteration. The soft forces are taken where a substep starts, which damps nothing.
 * Contact is taken in each. Shear, bending and twist change far more slowly, and are held for a
 * turn of several; a step begins with those that the last one ended with. */
#include "base/array.h"
#include "grid/ghosts.h"
#include "solve/round.h"

/* Bearings are damped through the state's velocities, so those must then be kept up. */
static bool has_bearings(const Bench *bench) {
  return collider_bears(&bench->system->collider);
}

static double motion_fetch(const Bench *bench, const Round *round) {
  if (round->substep > 0 && has_bearings(bench)) {
    bench->kernels->substep->poise(bench->block, bench_projection(bench), round->pass.duration);
  }
  return offsets_fetch(bench, round);
}

static Amends amends_of(const Bench *bench, const Round *round) {
  return (Amends){bench_projection(bench)->origin, -round->pass.lag * round->pass.duration};
}

static double soft_renew(const Bench *bench, const Round *round) {
  const Block *block = bench->block;
  soft_gradient(bench, round_evaluation(round, round_begins(round)));
  bench->kernels->substep->renew(block, bench_projection(bench), bench->scratch,
                                 round->pass.relaxation, amends_of(bench, round));
  ghosts_post_gradient(block, bench->scratch->gradient);
  return 0;
}

static double soft_gather(const Bench *bench, const Round *round) {
  const Amends amends = amends_of(bench, round);
  haunts_move(bench->block, bench_projection(bench)->steady, round->pass.relaxation);
  haunts_move(bench->block, amends.motion, amends.scale * round->pass.relaxation);
  return 0;
}

static void solids_kick(const Bench *bench, const Round *round, float progress) {
  bench->kernels->rebound->kick(bench->block, bench_projection(bench), bench->contacts,
                                &round->pass,
                                (Juncture){progress, 1 / (float)round->pace.substeps});
}

/* Spans and bearings join particles, and are the only contacts that ghosts have. */
static void joints_shove(const Bench *bench, const Round *round) {
  const Block *block = bench->block;
  Contacts spans = *bench->contacts;
  Bench joints = *bench;
  spans.touch_fill.count = spans.grip_fill.count = 0;
  joints.contacts = &spans;
  field_clear(bench->scratch->gradient, block_slot_count(block));
  stage_touch(&joints, round_begins(round));
  bench->kernels->substep->shove(block, bench_projection(bench), bench->scratch,
                                 round->pass.relaxation);
  ghosts_post_gradient(block, bench->scratch->gradient);
}

/* Solids come first, or their damping would take the joints' forces for motion, and bear them. */
static double substep_begin(const Bench *bench, const Round *round) {
  solids_kick(bench, round, round_begins(round));
  if (bench->contacts->span_fill.count > 0 || bench->block->ghosts.owned > 0 ||
      collider_holds(&bench->system->collider, bench->number)) {
    joints_shove(bench, round);
  }
  bench->kernels->substep->leap(bench->block, bench_projection(bench), round->pass.duration);
  return 0;
}

static double substep_publish(const Bench *bench, const Round *round) {
  const Pass *pass = &round->pass;
  haunts_move(bench->block, bench->block->work.offset,
              pass->relaxation * pass->duration * pass->duration);
  return offsets_post(bench, round);
}

static double substep_end(const Bench *bench, const Round *round) {
  const Block *block = bench->block;
  const Projection *projection = bench_projection(bench);
  haunts_move(block, block->work.offset, round->pass.duration * round->pass.duration);
  if (bench->system->settings.long_range) {
    bench->kernels->substep->tether(block, projection, round_ends(round));
  }
  bench->kernels->press->stop(block, bench->contacts, round_ends(round));
  if (round->onward) {
    solids_kick(bench, round, round_ends(round));
    bench->kernels->substep->leap(block, projection, round->pass.duration);
  } else if (round->last || has_bearings(bench)) {
    bench->kernels->substep->land(block, projection, round->pass.duration);
  }
  return offsets_post(bench, round);
}

/* While every contact acts on one particle alone, most substeps are a single sweep. */
void substeps_leap(Round *round, bool spanned) {
  static Phase *const RENEW[] = {motion_fetch, soft_renew, soft_gather, substep_begin,
                                 substep_publish};
  static Phase *const BEGIN[] = {motion_fetch, substep_begin, substep_publish};
  static Phase *const STRETCH[] = {offsets_fetch, stretch_project, substep_end};
  const System *system = round->whole.system;
  const Pace *pace = &round->pace;
  const bool local = !spanned && !system->grid.has_ghosts && !collider_bears(&system->collider);
  for (; round->substep < pace->substeps; round->substep++) {
    if (!round->onward) {
      stage_bear(system, round->whole.step, round->substep > 0 ? round->pass.duration : 0,
                 round_begins(round));
      const bool stale = round->substep > 0 && round->substep % pace->turn == 0;
      phases_run(round, stale ? RENEW : BEGIN, stale ? COUNT_OF(RENEW) : COUNT_OF(BEGIN));
    }
    round->onward = local && (round->substep + 1) % pace->turn != 0;
    round->last = round->substep + 1 == pace->substeps;
    round->pass.fleeting = !round->last;
    phases_run(round, STRETCH, COUNT_OF(STRETCH));
  }
}
