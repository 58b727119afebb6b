/* From a scene to a simulation that is ready for its first step. */
#include <stdlib.h>

#include "base/measures.h"
#include "parallel/memory.h"
#include "sim/adapt/policy.h"
#include "sim/initial_overlap.h"
#include "sim/pin_selection.h"
#include "sim/placement.h"
#include "sim/sewing.h"
#include "sim/surface.h"
#include "solve/solver.h"

static void piece_cut(Piece *piece, const Scene *scene, const Cloth *cloth) {
  *piece = (Piece){.name = cloth->name, .outline = cloth->outline};
  piece_divide(piece, adapt_level_count(&scene->adapt, &cloth->outline),
               solver_settings_complete(scene->solver).block);
}

bool sim_requirements(const Scene *scene, Requirements *demand, Error *error) {
  const double limit = memory_limit();
  *demand = (Requirements){0};
  for (const Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
    Piece piece;
    piece_cut(&piece, scene, cloth);
    const int *sides = cloth->outline.particles;
    const double extra = sizeof(Vertex) + 2 * sizeof(Triangle) +
                         (scene->self_collision.enabled ? DETECTOR_BYTES : 0);
    demand->bytes += piece_memory(&piece) + (double)sides[WARP] * sides[WEFT] * extra;
    if (demand->bytes > limit) {
      return error_input(
          error, &cloth->grid_origin,
          "a grid of %d x %d particles needs %.0f GB of memory, and there are %.0f GB", sides[WARP],
          sides[WEFT], ceil(demand->bytes / GIGABYTE), floor(limit / GIGABYTE));
    }
    demand->particles += outline_particle_count(&cloth->outline);
    demand->blocks += piece.block_count;
  }
  return true;
}

static bool cloths_cut(System *system, const Scene *scene, Error *error) {
  Grid *grid = &system->grid;
  grid->pieces = calloc(scene->cloth_count, sizeof *grid->pieces);
  if (!grid->pieces) {
    return error_memory(error);
  }
  grid->piece_count = scene->cloth_count;
  for (size_t p = 0; p < grid->piece_count; p++) {
    piece_cut(&grid->pieces[p], scene, &scene->cloths[p]);
    if (!material_build(&grid->pieces[p].material, &scene->cloths[p].fabric, error)) {
      return false;
    }
  }
  return grid_build(grid, &system->team, error);
}

static bool obstacles_place(System *system, const Scene *scene, Error *error) {
  ObstaclePath *paths = calloc(scene->obstacle_count + 1, sizeof *paths);
  if (!paths) {
    return error_memory(error);
  }
  for (size_t o = 0; o < scene->obstacle_count; o++) {
    const Obstacle *obstacle = &scene->obstacles[o];
    paths[o] = (ObstaclePath){.obstacle = obstacle, .from = obstacle->pose, .to = obstacle->pose};
  }
  system->obstacles = (ObstaclePaths){paths, scene->obstacle_count, 1};
  return true;
}

static bool sim_build(Sim *sim, int threads, Error *error) {
  const Scene *scene = sim->scene;
  System *system = &sim->system;
  system->settings = solver_settings_complete(scene->solver);
  system->gravity = scene->gravity;
  system->drag = scene->air.drag;
  system->wind = scene->air.wind;
  if (!isa_available(system->settings.simd)) {
    return error_input(error, &scene->solver_origin, "this CPU does not have %s; its best is %s",
                       isa_name(system->settings.simd), isa_name(isa_best()));
  }
  Requirements demand;
  if (!sim_requirements(scene, &demand, error) ||
      !team_init(&system->team, solver_team(&system->settings, threads), error) ||
      !cloths_cut(system, scene, error)) {
    return false;
  }
  sim->particle_count = demand.particles;
  size_t pin_count = 0;
  for (size_t c = 0; c < scene->cloth_count; c++) {
    pin_count += scene->cloths[c].pin_count;
  }
  return obstacles_place(system, scene, error) && system_prepare(system, pin_count, error) &&
         pinning_anchor(sim, error) && placing_start(sim, error) && pinning_hold(sim, error) &&
         collider_init(&system->collider, &system->grid, &scene->stitches, &system->obstacles,
                       scene->self_collision, system->settings.simd, error);
}

static bool sim_ready(Sim *sim, Readiness readiness, Error *error) {
  if (readiness == SIM_BLANK) {
    return true;
  }
  if (!sewing_prepare(sim, error) || !start_check(sim, error)) {
    return false;
  }
  Sewing sewing = readiness == SIM_SEWN ? sewing_begin(sim) : (Sewing){.done = true};
  while (!sewing.done) {
    if (!sewing_step(&sewing, error)) {
      return false;
    }
  }
  return true;
}

Sim *sim_create(const Scene *scene, int threads, Readiness readiness, Error *error) {
  Sim *sim = calloc(1, sizeof *sim);
  if (!sim) {
    error_memory(error);
    return NULL;
  }
  sim->scene = scene;
  if (!sim_build(sim, threads, error) || !sim_ready(sim, readiness, error)) {
    drape_sim_destroy(sim);
    return NULL;
  }
  return sim;
}

drape_sim *drape_sim_create(const drape_scene *scene, int threads, drape_error *error) {
  return sim_create(scene, threads, SIM_SEWN, error);
}

void drape_sim_destroy(drape_sim *sim) {
  if (sim) {
    system_free(&sim->system);
    free(sim);
  }
}
