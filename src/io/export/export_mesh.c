#include "io/export/export_mesh.h"

#include <stdlib.h>
#include <string.h>

#include "model/tessellation.h"

bool export_mesh_create(ExportMesh *mesh, size_t point_count, const Triangle *triangles,
                        size_t triangle_count) {
  *mesh = (ExportMesh){.points = calloc(point_count + 1, sizeof *mesh->points),
                       .normals = calloc(point_count + 1, sizeof *mesh->normals),
                       .point_count = point_count,
                       .triangles = calloc(triangle_count + 1, sizeof *mesh->triangles)};
  if (mesh->triangles && triangles) {
    memcpy(mesh->triangles, triangles, triangle_count * sizeof *triangles);
    mesh->triangle_count = triangle_count;
  }
  return mesh->points && mesh->normals && mesh->triangles;
}

void export_mesh_free(ExportMesh *mesh) {
  free(mesh->points);
  free(mesh->normals);
  free(mesh->triangles);
}

/* glTF allows no zero normal. */
static void normals_replace_zeros(ExportMesh *mesh) {
  for (Vec3f *normal = mesh->normals; normal < mesh->normals + mesh->point_count; normal++) {
    *normal = vec3f_dot(*normal, *normal) > 0 ? *normal : (Vec3f){0, 0, 1};
  }
}

void export_mesh_compute_normals(ExportMesh *mesh) {
  memset(mesh->normals, 0, mesh->point_count * sizeof *mesh->normals);
  normals_compute(mesh->triangles, mesh->triangle_count, mesh->points, mesh->normals,
                  mesh->point_count);
  normals_replace_zeros(mesh);
}

void export_mesh_deform(ExportMesh *mesh, const ObstacleMesh *source, double time) {
  for (size_t p = 0; p < mesh->point_count; p++) {
    mesh->points[p] = vec_to_float(obstacle_mesh_point(source, p, time));
  }
  export_mesh_compute_normals(mesh);
}

static bool solid_convert(ExportMesh *mesh, const Obstacle *solid, double plane_reach) {
  Tessellation exact = {0};
  *mesh = (ExportMesh){0};
  const bool ok =
      solid_tessellate(&exact, solid, plane_reach) &&
      export_mesh_create(mesh, exact.points.count, exact.triangles.items, exact.triangles.count);
  for (size_t p = 0; ok && p < exact.points.count; p++) {
    mesh->points[p] = vec_to_float(exact.points.items[p]);
    mesh->normals[p] = vec_to_float(exact.normals.items[p]);
  }
  tessellation_free(&exact);
  return ok;
}

/* A rigid mesh's triangles have points of their own, so that normals can break at an edge. */
static bool rigid_mesh_convert(ExportMesh *mesh, const ObstacleMesh *source) {
  const Solid solid = {.shape = SHAPE_MESH,
                       .pose = {.rotation = rotation_from_angles((Vec3){0, 0, 0})},
                       .mesh = source,
                       .unit = 1};
  Error error;
  if (!export_mesh_create(mesh, 3 * source->triangle_count, NULL, source->triangle_count) ||
      !normals_compute_creased(&solid, mesh->normals, &error)) {
    return false;
  }
  for (uint32_t p = 0; p < mesh->point_count; p++) {
    mesh->points[p] = vec_to_float(source->points[source->triangles[p / 3].corner[p % 3]]);
    mesh->triangles[p / 3].corner[p % 3] = p;
  }
  mesh->triangle_count = source->triangle_count;
  normals_replace_zeros(mesh);
  return true;
}

bool obstacle_tessellate(ExportMesh *mesh, const Obstacle *obstacle, double plane_reach) {
  if (obstacle_is_solid(obstacle)) {
    return solid_convert(mesh, obstacle, plane_reach);
  }
  const ObstacleMesh *source = &obstacle->mesh;
  return source->shape_count > 1 ? export_mesh_create(mesh, source->point_count, source->triangles,
                                                      source->triangle_count)
                                 : rigid_mesh_convert(mesh, source);
}
