/* The cloth is weightless and under a strong drag, and all else stands still. Every stitch pulls
 * alike, at first gently and then ever harder, so loose seams close without a jolt. */
#include "sim/sewing.h"

#include <stdlib.h>

#include "base/measures.h"
#include "base/number.h"
#include "sim/placement.h"
#include "solve/solver.h"
#include "solve/step.h"

/* The pull, as the weight of so many metres of the heaviest cloth. */
static const double FIRST_PULL = 0.02, MOST_PULL = 200;
/* In periods, or per period. */
static const double DOUBLING_TIME = 0.5, BRAKE = 6, LEAST_TIME = 0.25;
/* A stitch is welded within this many cells, or gaps if that is more. */
static const double WELDING_CELLS = 0.5, WELDING_GAPS = 2;
/* A blocked stitch tries again once it is this many times as far open. */
static const double BACKED_OFF = 2;
/* A weld must leave features this share of their gap apart. Those within so many cells of where it
 * does not are undone. */
static const float LEAST_CLOSENESS = 0.05F;
static const double UNDOING_CELLS = 3;
enum { STEPS_BETWEEN_WELDS = 4, MOST_UNDOINGS = 8 };

static double stitch_spacing(const Stitching *stitching, size_t number) {
  const StitchEnd *ends = stitching->stitches[number].ends;
  const Piece *pieces = stitching->grid->pieces;
  return fmin(outline_longer_spacing(&pieces[ends[0].piece].outline),
              outline_longer_spacing(&pieces[ends[1].piece].outline));
}

/* Undoes the fresh welds near a place, or all if it is NULL. Returns their number. */
static size_t welds_undo(const Stitching *stitching, bool *fresh, const Vec3 *place) {
  size_t count = 0;
  for (size_t s = 0; s < stitching->count; s++) {
    const Vec3 at = rim_position(stitching->grid, stitch_end(&stitching->stitches[s], 0));
    if (fresh[s] && (!place || vec_length(vec_sub(at, *place)) <
                                   UNDOING_CELLS * stitch_spacing(stitching, s))) {
      fresh[s] = false;
      stitching->states[s] = place ? STITCH_BLOCKED : STITCH_OPEN;
      count++;
    }
  }
  return count;
}

static bool welds_make(System *system, Error *error) {
  const Stitching *stitching = &system->collider.stitching;
  bool *fresh = calloc(stitching->count, sizeof *fresh), changed = false, ok = true;
  if (!fresh) {
    return error_memory(error);
  }
  for (size_t s = 0; s < stitching->count; s++) {
    const double reach =
        fmax(WELDING_CELLS * stitch_spacing(stitching, s), WELDING_GAPS * stitching->gaps[s]);
    const double opening = stitch_opening(stitching, s);
    fresh[s] = stitching->states[s] != STITCH_WELDED && opening < reach;
    if (fresh[s] || (stitching->states[s] == STITCH_BLOCKED && opening > BACKED_OFF * reach)) {
      stitching->states[s] = fresh[s] ? STITCH_WELDED : STITCH_OPEN;
      changed = true;
    }
  }
  for (int undoings = 0; ok && changed; undoings++) {
    CollisionReport collisions;
    stitching_weld(stitching);
    ok = system_inspect(system, LEAST_CLOSENESS, &collisions, error);
    changed = ok && collisions.crossing &&
              ((undoings < MOST_UNDOINGS &&
                welds_undo(stitching, fresh, &collisions.violation.place) > 0) ||
               welds_undo(stitching, fresh, NULL) > 0);
  }
  free(fresh);
  return ok;
}

bool sewing_prepare(Sim *sim, Error *error) {
  const Stitching *stitching = &sim->system.collider.stitching;
  if (stitching->count == 0) {
    return true;
  }
  for (size_t s = 0; s < stitching->count; s++) {
    stitching->states[s] = STITCH_OPEN;
  }
  stitching_weld(stitching);
  return welds_make(&sim->system, error);
}

/* The first stitch that is not welded, or is open by over its gap; or the count. */
static size_t stitch_unfinished(const Stitching *stitching) {
  size_t s = 0;
  while (s < stitching->count && stitching->states[s] == STITCH_WELDED &&
         stitch_opening(stitching, s) < stitching->gaps[s]) {
    s++;
  }
  return s;
}

static bool fail_open(const Sim *sim, Error *error) {
  const Stitching *stitching = &sim->system.collider.stitching;
  const size_t widest = stitching_widest(stitching);
  const size_t number = stitch_opening(stitching, widest) < stitching->gaps[widest]
                            ? stitch_unfinished(stitching)
                            : widest;
  const Stitch *stitch = &stitching->stitches[number];
  const Vec3 place = rim_position(stitching->grid, stitch_end(stitch, 0));
  return error_input(
      error, &sim->scene->seam_origins.items[stitch->seam],
      "this seam will not close: pulled at %.0f N/m, it is still %s mm open near "
      "(%s, %s, %s); the garment may be too tight, or the seam twisted, or something "
      "may lie between its sides",
      stitching->pull, number_text_rounded(stitch_opening(stitching, number) / MILLIMETRE, 1).text,
      number_text_rounded(place.x, 3).text, number_text_rounded(place.y, 3).text,
      number_text_rounded(place.z, 3).text);
}

/* A mesh's shape is seldom quite that of its pattern, so it is let relax even without seams. */
static bool needs_sewing(const Scene *scene) {
  bool needed = scene->stitches.count > 0;
  for (size_t c = 0; c < scene->cloth_count; c++) {
    needed |= scene->cloths[c].posture.panels.count > 0;
  }
  return needed;
}

Sewing sewing_begin(Sim *sim) {
  System *system = &sim->system;
  Sewing sewing = {sim, system->settings, system->clock, .done = !needs_sewing(sim->scene)};
  if (sewing.done) {
    return sewing;
  }
  for (size_t p = 0; p < system->grid.piece_count; p++) {
    sewing.weight = fmax(sewing.weight, system->grid.pieces[p].material.weight * EARTH_GRAVITY);
  }
  system->settings = solver_settings_complete((SolverSettings){.simd = system->settings.simd});
  system->gravity = system->wind = (Vec3){0};
  system->paused = sim->refining_only = true;
  system_halt(system);
  return sewing;
}

/* Contact stays as hard as the seams have made it. */
static bool sewing_end(Sewing *sewing, Error *error) {
  Sim *sim = sewing->sim;
  System *system = &sim->system;
  sewing->done = true;
  sewing->clock.mesh_penalty_scale =
      fmaxf(sewing->clock.mesh_penalty_scale, system->clock.mesh_penalty_scale);
  system->clock = sewing->clock;
  system->settings = sewing->settings;
  system->effort = (StepCounts){0};
  system->gravity = sim->scene->gravity;
  system->wind = sim->scene->air.wind;
  system->paused = sim->refining_only = false;
  system->collider.stitching.pull = INFINITY;
  system_halt(system);
  placing_launch(sim);
  return system_inspect(system, 0, &(CollisionReport){0}, error);
}

bool sewing_step(Sewing *sewing, Error *error) {
  System *system = &sewing->sim->system;
  Stitching *stitching = &system->collider.stitching;
  const double now = system->clock.time;
  const double pull = FIRST_PULL * exp2(now / (DOUBLING_TIME * system->period));
  const bool unfinished = stitch_unfinished(stitching) < stitching->count;
  sewing->closed = unfinished ? now : sewing->closed;
  if (now - sewing->closed >= LEAST_TIME * system->period) {
    return sewing_end(sewing, error);
  }
  if (unfinished && pull > MOST_PULL) {
    return fail_open(sewing->sim, error);
  }
  stitching->pull = (float)(sewing->weight * pull);
  Error cause;
  if (!sim_step(sewing->sim, now + system->period, BRAKE / system->period, &cause)) {
    return error_fail(error, "in sewing, before time 0: %s", cause.message);
  }
  return !unfinished || system->effort.steps % STEPS_BETWEEN_WELDS != 0 ||
         welds_make(system, error);
}

double sewing_progress(const Sewing *sewing) {
  const Stitching *stitching = &sewing->sim->system.collider.stitching;
  size_t welded = 0;
  for (size_t s = 0; s < stitching->count; s++) {
    welded += stitching->states[s] == STITCH_WELDED;
  }
  return (double)welded / (double)(stitching->count + 1);
}
