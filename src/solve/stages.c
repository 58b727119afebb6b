#include "solve/stages.h"

#include <string.h>

#include "collide/damping.h"
#include "grid/exchange/halo.h"
#include "grid/exchange/hanging.h"

enum { BASE_MAILBOX, OFFSET_MAILBOX, START_MAILBOX };

BlockStep bench_for(const Sweep *sweep, size_t block, int thread) {
  const StepSweep *whole = (const StepSweep *)sweep;
  const System *system = whole->system;
  return (BlockStep){system,
                     &system->kernels,
                     whole->step,
                     block,
                     &system->grid.blocks[block],
                     &system->scratches[thread],
                     &system->contacts[block]};
}

Reduction stage_sweep(const System *system, const Step *step, Visit *visit) {
  return grid_sweep(&system->grid, &(StepSweep){{visit}, system, step}.sweep);
}

static void places_post(const Block *block) {
  halo_post(block, block->work.base, BASE_MAILBOX);
  halo_post(block, block->work.offset, OFFSET_MAILBOX);
  halo_post(block, block->work.start, START_MAILBOX);
}

static void places_fetch(const Block *block) {
  halo_fetch(block, block->work.base, BASE_MAILBOX);
  halo_fetch(block, block->work.offset, OFFSET_MAILBOX);
  halo_fetch(block, block->work.start, START_MAILBOX);
  hanging_rebase(block);
}

static Reduction pose_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  bench.kernels->motion->predict(bench.block, bench.step);
  places_post(bench.block);
  return (Reduction){0};
}

static Reduction pose_halo(const Sweep *sweep, size_t number, int thread) {
  places_fetch(bench_for(sweep, number, thread).block);
  return (Reduction){0};
}

void stage_pose(const System *system) {
  stage_sweep(system, &(Step){0}, pose_block);
  stage_sweep(system, &(Step){0}, pose_halo);
}

static Reduction predict_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  const System *system = bench.system;
  const Block *block = bench.block;
  bench.kernels->motion->predict(block, bench.step);
  pins_place(&system->pins, &system->grid, number);
  contacts_reset(bench.contacts, contact_law(block, system->obstacles.penalty_scale));
  bench.kernels->particle_search->find(block, &system->obstacles,
                                       1 / (bench.step->lead * bench.step->lead), bench.contacts);
  places_post(block);
  return (Reduction){0};
}

void stage_predict(const System *system, const Step *step) {
  stage_sweep(system, step, predict_block);
}

void stage_open(const BlockStep *bench, const Evaluation *evaluation) {
  const System *system = bench->system;
  const Block *block = bench->block;
  places_fetch(block);
  bench->kernels->span->find(block, bench->scratch, &system->obstacles, bench->contacts);
  bench->kernels->force->edges(block, bench->scratch, evaluation);
  bench->kernels->stiffness->orient(block, bench->scratch);
  bench->kernels->swivel->push(block, bench->scratch);
  if (system->guide) {
    system->guide->push(system->guide, block, bench->number, bench->step);
  }
  if (system->drag > 0) {
    *system_reactions(system, bench->number).air =
        bench->kernels->air->push(block, system->drag, system->wind, bench->step->duration);
  }
}

void stage_launch(const BlockStep *bench) {
  const Block *block = bench->block;
  const Pins *pins = &bench->system->pins;
  for (size_t t = pins->first_particle[bench->number]; t < pins->first_particle[bench->number + 1];
       t++) {
    const int slot = pins->particles[t].slot;
    const Vec3 move =
        vec_sub(field_get(block->work.offset, slot), field_get(block->work.start, slot));
    field_set(block->state.velocity, slot, vec_scale(move, 1 / bench->step->duration));
    field_set(block->state.acceleration, slot, (Vec3){0});
  }
  field_copy(block->work.offset, block->work.start, block_slot_count(block));
}

void stage_gradient(const BlockStep *bench, const Evaluation *evaluation, float progress) {
  bench->kernels->force->gradient(bench->block, bench->scratch, evaluation);
  stage_touch(bench, progress);
}

void stage_touch(const BlockStep *bench, float progress) {
  bench->kernels->press->gradient(bench->block, bench->scratch, bench->contacts, progress);
  if (collider_bears(&bench->system->collider)) {
    bearings_load(&bench->system->collider.bearings, bench->number, bench->scratch->gradient);
  }
}

void stage_post(const BlockStep *bench) {
  if (collider_bears(&bench->system->collider)) {
    jacobian_post(&bench->system->collider.bearings.jacobian, bench->number,
                  bench->block->work.offset);
  }
}

void stage_press(const System *system, float progress, bool linearise) {
  bearings_press(&system->collider.bearings, &system->team, progress, linearise);
}

static Reduction post_block(const Sweep *sweep, size_t number, int thread) {
  const BlockStep bench = bench_for(sweep, number, thread);
  stage_post(&bench);
  return (Reduction){0};
}

void stage_bear(const System *system, const Step *step, float damping, float progress) {
  if (!collider_bears(&system->collider)) {
    return;
  }
  if (damping > 0) {
    bearings_damp(&system->collider.bearings, &system->grid, damping, (float)step->duration);
  }
  stage_sweep(system, step, post_block);
  stage_press(system, progress, true);
}

/* A pinned particle has no contacts, so it shows only by lying deeper than any cloth may start. */
static DeepestContact deepest_in(const BlockStep *bench) {
  const System *system = bench->system;
  if (pins_hold(&system->pins, bench->number)) {
    const DeepestContact buried =
        bench->kernels->particle_search->deepest_at_start(bench->block, &system->obstacles);
    if (buried.depth - bench->contacts->law.clearance > EASED_DEPTH) {
      return buried;
    }
  }
  return bench->kernels->press->deepest(bench->block, bench->contacts);
}

Reduction stage_review(const BlockStep *bench) {
  SolidContacts *contacts = bench->contacts;
  /* Offsets began at zero, so they are now how far the solution lies from the prediction. */
  const FieldNorms deviation =
      bench->kernels->motion->gauge(bench->block, bench->block->work.offset);
  contacts->deepest = deepest_in(bench);
  collider_survey(&bench->system->collider, bench->number);
  const bool has_obstacles = bench->system->obstacles.count > 0;
  return (Reduction){
      .sum = {[REVIEW_DEVIATION] = deviation.weighted_square},
      .peak = {[REVIEW_DEPTH] = contacts->deepest.depth / contacts->law.limit,
               [REVIEW_REACH] = has_obstacles ? deviation.largest / contacts->law.reach : 0,
               [REVIEW_OUT_OF_MEMORY] = contacts->out_of_memory}};
}

float stage_commit(const BlockStep *bench, const Evaluation *evaluation) {
  const float strain = bench->kernels->force->edges(bench->block, bench->scratch, evaluation);
  stage_gradient(bench, evaluation, 1);
  stage_arrive(bench);
  return strain;
}

void stage_arrive(const BlockStep *bench) {
  const System *system = bench->system;
  const Block *block = bench->block;
  const Reactions reactions = system_reactions(system, bench->number);
  memset(reactions.obstacles, 0, (size_t)(reactions.air - reactions.obstacles) * sizeof(Vec3));
  pins_react(&system->pins, bench->number, bench->scratch, reactions.pins);
  bench->kernels->press->remember(block, &system->obstacles, bench->contacts, reactions.obstacles);
  bench->kernels->motion->arrive(block);
}
