/* A step of the whole simulation: adapt the mesh, and then move the cloth. */
#include "base/stopwatch.h"
#include "sim/adapt/near_collisions.h"
#include "sim/adapt/policy.h"
#include "sim/adapt/transfer.h"
#include "sim/sim.h"
#include "solve/stages.h"
#include "solve/step.h"

/* In intervals between checks: far enough ahead to refine in time. */
static const double HORIZON = 3;

/* A new mesh is refused if it leaves features nearer than this share of their gap; or than the
 * second, if it only refines. */
static const float LEAST_CLOSENESS = 0.3F, LEAST_REFINED_CLOSENESS = 0.02F;

static bool mesh_plan(Sim *sim) {
  System *system = &sim->system;
  const double horizon = HORIZON * sim->adapt.interval * system->clock.last_duration;
  system_look_ahead(system, horizon);
  stage_pose(system);
  policy_keep_near_collisions(&system->collider.detector, sim->least_spacing);
  policy_plan_mesh(
      &(RefinementInput){.grid = &system->grid,
                         .scratches = system->scratches,
                         .kernels = ISA_SELECT(indicator_kernels, system->settings.simd),
                         .obstacles = &system->obstacles,
                         .settings = &sim->adapt,
                         .horizon = (float)horizon,
                         .least_spacing = sim->least_spacing,
                         .coarsening = !sim->refining_only});
  return grid_mark_changes(&system->grid);
}

/* Switches to the planned mesh, but goes back if that would bring cloth too near to anything. */
static bool mesh_try(System *system, bool cautious, bool *changed, Error *error) {
  const bool exact = cautious || system->collider.detector.pairs.sorted.count > 0;
  CollisionReport collisions;
  if ((system->collider.enabled && !snapshot_take(&system->snapshot, &system->grid, error)) ||
      !transfer_switch(&system->grid, system->clock.last_duration, exact, error) ||
      !system_inspect(system, cautious ? LEAST_REFINED_CLOSENESS : LEAST_CLOSENESS, &collisions,
                      error)) {
    return false;
  }
  *changed = !collisions.crossing;
  return *changed || (snapshot_restore(&system->snapshot, &system->grid, error) &&
                      system_inspect(system, 0, &collisions, error));
}

bool sim_adapt(Sim *sim, bool *changed, Error *error) {
  const double start = stopwatch_now();
  System *system = &sim->system;
  *changed = false;
  const bool planned = mesh_plan(sim);
  bool ok = !planned || mesh_try(system, false, changed, error);
  if (ok && planned && !*changed) {
    policy_plan_without_coarsening(&system->grid);
    ok = !grid_mark_changes(&system->grid) || mesh_try(system, true, changed, error);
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
