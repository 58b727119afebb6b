#include "collide/monitor.h"

#include "support/crossings.h"

static const double REACH = 0.01; /* m */

Watch look_at(const Sim *sim) {
  const Scene *scene = sim->model.scene;
  Surface surface;
  Error error;
  assert_ok(surface_capture(&surface, sim, &error), &error);
  const Crossings crossings = (scene->seams.count > 0 ? crossings_count_sewn : crossings_count)(
      &surface, scene->obstacles, scene->obstacle_count);
  const Watch watch = {
      .crossings = crossings.cloth + crossings.mesh,
      .sheet_gap = scene->cloth_count > 1 ? gap_between_sheets(&surface, REACH) : REACH,
      .mesh_gap = sim->collider.detector.mesh.first_cloth > 0
                      ? gap_to_meshes(&surface, scene->obstacles, scene->obstacle_count, REACH)
                      : REACH};
  surface_free(&surface);
  return watch;
}

static double energy_of(Summary summary) {
  return summary.kinetic_energy + summary.mass * GRAVITY * summary.centre.z;
}

Watch watch_until(Sim *sim, double time, int looks) {
  const Summary start = sim_summary(sim);
  Watch worst = {0, INFINITY, INFINITY, -INFINITY};
  for (int look = 1; look <= looks; look++) {
    const Summary now = advance_to(sim, start.time + (time - start.time) * look / looks);
    const Watch seen = look_at(sim);
    worst = (Watch){worst.crossings + seen.crossings, fmin(worst.sheet_gap, seen.sheet_gap),
                    fmin(worst.mesh_gap, seen.mesh_gap),
                    worse_of(worst.gain, energy_of(now) - energy_of(start))};
  }
  return worst;
}

double speed_of(Sim *sim) {
  const Summary summary = sim_summary(sim);
  return sqrt(2 * summary.kinetic_energy / summary.mass);
}

Vec3 middle_of(const Sim *sim, size_t cloth) {
  const Sheet *sheet = sheet_of(sim, cloth);
  Vec3 sum = {0};
  for (size_t v = 0; v < sheet->vertex_count; v++) {
    sum = vec_add(sum, sheet->vertices[v].position);
  }
  return vec_scale(sum, 1 / (double)sheet->vertex_count);
}

void square_write(void) {
  scratch_text("square.obj", "v -.5 -.5 0\nv .5 -.5 0\nv .5 .5 0\nv -.5 .5 0\nf 1 2 3\nf 1 3 4\n");
}

void cube_write(void) {
  scratch_text("cube.obj", "v -.5 -.5 -.5\nv .5 -.5 -.5\nv .5 .5 -.5\nv -.5 .5 -.5\n"
                           "v -.5 -.5 .5\nv .5 -.5 .5\nv .5 .5 .5\nv -.5 .5 .5\n"
                           "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
}
