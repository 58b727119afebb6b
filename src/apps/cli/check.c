/* drape check: everything that a run does before its first step, and a description of the scene. */
#include <stdio.h>

#include "api/driver.h"
#include "apps/cli/commands.h"
#include "base/number.h"
#include "base/unit_factors.h"
#include "io/output/recorder.h"

static void cloth_describe(const Cloth *cloth) {
  const Outline *outline = &cloth->outline;
  printf("%s: %d x %d particles, %.3g x %.3g mm apart", cloth->name, outline->particles[WARP],
         outline->particles[WEFT], outline_spacing(outline, WARP) / MILLIMETRE,
         outline_spacing(outline, WEFT) / MILLIMETRE);
  printf("; fabric %s", cloth->fabric.name);
  const char *separator = "\n  estimated: ";
  for (FabricParameter parameter = 0; parameter < FABRIC_PARAMETER_COUNT; parameter++) {
    if (fabric_is_estimated(&cloth->fabric, parameter)) {
      printf("%s%s", separator, fabric_parameter_name(parameter));
      separator = ", ";
    }
  }
  putchar('\n');
}

static Label span_text(double low, double high) {
  enum { PLACES = 4 };
  return label_of("%s to %s", number_text_rounded(low, PLACES).text,
                  number_text_rounded(high, PLACES).text);
}

static void mesh_describe(const Obstacle *obstacle) {
  const ObstacleMesh *mesh = &obstacle->mesh;
  printf("mesh at %s: %zu triangles, %.3g x %.3g x %.3g m", obstacle->origin.text,
         mesh->triangle_count, obstacle->size.x, obstacle->size.y, obstacle->size.z);
  if (mesh->shape_count > 1) {
    printf("; %zu shapes over %.3g s", mesh->shape_count, obstacle_mesh_end(mesh));
  }
  Box box = box_empty();
  for (size_t i = 0; i < mesh->point_count; i++) {
    box_include(&box, pose_to_world(&obstacle->pose, mesh->points[i]));
  }
  printf("\n  it lies within x %s, y %s, z %s m\n", span_text(box.low.x, box.high.x).text,
         span_text(box.low.y, box.high.y).text, span_text(box.low.z, box.high.z).text);
}

bool command_check(const Scene *scene, const Options *options, Error *error) {
  Sim *sim = sim_create(scene, options->threads, SIM_PLACED, error);
  Run run;
  Requirements needed;
  const bool ok = sim && (!scene->until_rest || run_to_rest(&run, sim, error)) &&
                  sim_requirements(scene, &needed, error) && recorder_check(sim, error);
  drape_sim_destroy(sim);
  if (ok && !options->quiet) {
    for (size_t c = 0; c < scene->cloth_count; c++) {
      cloth_describe(&scene->cloths[c]);
    }
    for (size_t o = 0; o < scene->obstacle_count; o++) {
      if (scene->obstacles[o].shape == SHAPE_MESH) {
        mesh_describe(&scene->obstacles[o]);
      }
    }
    printf("%s is valid: %zu particles in %zu blocks, about %.0f MB of memory\n", options->scene,
           needed.particles, needed.blocks, ceil(needed.bytes / MEGABYTE));
  }
  return ok;
}
