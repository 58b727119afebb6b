/* A step of the whole simulation: adapt the mesh, and then move the cloth. */
#include "adapt/plan.h"
#include "adapt/transfer.h"
#include "base/stopwatch.h"
#include "sim/sim.h"
#include "solver/stages.h"
#include "solver/step.h"

/* In intervals between checks: far enough ahead to refine in time. */
static const double HORIZON = 3;

bool sim_adapt(Sim *sim, bool *changed, Error *error) {
  System *system = &sim->system;
  const double start = stopwatch_now();
  const double horizon = HORIZON * sim->adapt.interval * system->clock.last_duration;
  system_look_ahead(system, horizon);
  stage_pose(system);
  plan_mesh(&(Outlook){.grid = &system->grid,
                       .scratches = system->scratches,
                       .kernels = ISA_SELECT(urge_kernels, system->settings.simd),
                       .surroundings = &system->surroundings,
                       .settings = &sim->adapt,
                       .horizon = (float)horizon,
                       .least_spacing = sim->least_spacing,
                       .coarsening = !sim->refining_only});
  *changed = grid_mark_changes(&system->grid);
  const bool ok = !*changed || transfer_switch(&system->grid, system->clock.last_duration, error);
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
