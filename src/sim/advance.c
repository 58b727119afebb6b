/* A step of the whole simulation: adapt the mesh, and then move the cloth. */
#include "adapt/plan.h"
#include "adapt/transfer.h"
#include "base/stopwatch.h"
#include "sim/sim.h"
#include "solver/stages.h"
#include "solver/step.h"

/* In intervals between checks: far enough ahead to refine in time. */
static const double HORIZON = 3;

/* A new mesh is refused if it leaves features nearer than this share of their gap; or than the
 * second, if it only refines. */
static const float LEAST_CLOSENESS = 0.3F, LEAST_REFINED_CLOSENESS = 0.02F;

/* Cloth that is near other cloth or a mesh is not coarsened. It is refined if it overhangs its
 * outline, or is too coarse to follow a mesh. */
static void facet_keep(const Sim *sim, const Facet *facet, bool at_mesh) {
  const Piece *piece = sim->system.collider.detector.skin.bodies.items[facet->body].piece;
  const Level *level = &piece->levels[facet->square.level];
  const double spacing = fmax(level->spacing[WARP], level->spacing[WEFT]);
  const bool coarse =
      at_mesh && spacing > RESOLVING_SPACING * material_bending_length(&piece->material);
  plan_keep(level,
            (Site){facet->square.first.i >> level->number, facet->square.first.j >> level->number},
            level->finer && spacing / 2 >= sim->least_spacing &&
                (coarse || facet->square.fill != SQUARE_WHOLE));
}

static void crowds_keep(const Sim *sim) {
  const Collider *collider = &sim->system.collider;
  for (size_t p = 0; p < collider->detector.pairs.sorted.count; p++) {
    const Facet *first =
        &collider->detector.skin.facets.items[collider->detector.pairs.sorted.items[p].first];
    const Facet *second =
        &collider->detector.skin.facets.items[collider->detector.pairs.sorted.items[p].second];
    const bool at_mesh = second->body < collider->detector.skin.first_cloth;
    facet_keep(sim, first, at_mesh);
    if (!at_mesh) {
      facet_keep(sim, second, false);
    }
  }
}

static bool mesh_plan(Sim *sim, bool coarsening) {
  System *system = &sim->system;
  const double horizon = HORIZON * sim->adapt.interval * system->clock.last_duration;
  system_look_ahead(system, horizon);
  stage_pose(system);
  crowds_keep(sim);
  plan_mesh(&(Outlook){.grid = &system->grid,
                       .scratches = system->scratches,
                       .kernels = ISA_SELECT(urge_kernels, system->settings.simd),
                       .surroundings = &system->surroundings,
                       .settings = &sim->adapt,
                       .horizon = (float)horizon,
                       .least_spacing = sim->least_spacing,
                       .coarsening = coarsening});
  return grid_mark_changes(&system->grid);
}

/* Switches to the planned mesh, but goes back if that would bring cloth too near to anything. */
static bool mesh_try(System *system, bool cautious, bool *changed, Error *error) {
  const bool exact = cautious || system->collider.detector.pairs.sorted.count > 0;
  Ruling ruling;
  if ((system->collider.enabled && !snapshot_take(&system->snapshot, &system->grid, error)) ||
      !transfer_switch(&system->grid, system->clock.last_duration, exact, error) ||
      !system_inspect(system, cautious ? LEAST_REFINED_CLOSENESS : LEAST_CLOSENESS, &ruling,
                      error)) {
    return false;
  }
  *changed = !ruling.crossing;
  return *changed || (snapshot_restore(&system->snapshot, &system->grid, error) &&
                      system_inspect(system, 0, &ruling, error));
}

bool sim_adapt(Sim *sim, bool *changed, Error *error) {
  const double start = stopwatch_now();
  bool ok = true;
  *changed = false;
  for (int tries = 0;
       tries < 2 && ok && !*changed && mesh_plan(sim, tries == 0 && !sim->refining_only); tries++) {
    ok = mesh_try(&sim->system, tries > 0, changed, error);
  }
  sim->adapt_seconds += stopwatch_now() - start;
  return ok;
}

bool sim_step(Sim *sim, double until, double brake, Error *error) {
  const long long steps = sim->system.effort.steps;
  bool changed = false;
  if (sim->adapt.enabled && steps > 0 && steps % sim->adapt.interval == 0 &&
      !sim_adapt(sim, &changed, error)) {
    return false;
  }
  return system_step(&sim->system, until, brake, error);
}
