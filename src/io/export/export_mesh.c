#include "io/export/export_mesh.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum { SEGMENTS = 48, QUARTER = SEGMENTS / 4 }; /* facets of a round solid */

/* A point of the profile of a surface of revolution about z. */
typedef struct {
  double radius, height;
  double slope; /* rad: of the normal, above the horizontal */
} ProfilePoint;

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

/* Leaves out a triangle with two corners in one place. */
static void triangle_add(ExportMesh *mesh, uint32_t a, uint32_t b, uint32_t c) {
  const Vec3 first = vec_to_double(mesh->points[a]);
  const Vec3 across = vec_cross(vec_sub(vec_to_double(mesh->points[b]), first),
                                vec_sub(vec_to_double(mesh->points[c]), first));
  if (vec_length(across) > 0) {
    mesh->triangles[mesh->triangle_count++] = (Triangle){{a, b, c}};
  }
}

/* The profile goes from the bottom up. Two points in one place make a sharp edge. */
static bool profile_revolve(ExportMesh *mesh, const ProfilePoint *profile, uint32_t count) {
  if (!export_mesh_create(mesh, (size_t)count * SEGMENTS, NULL, (size_t)2 * count * SEGMENTS)) {
    return false;
  }
  for (uint32_t p = 0; p < count * SEGMENTS; p++) {
    const ProfilePoint *at = &profile[p / SEGMENTS];
    const double angle = 2 * M_PI * (p % SEGMENTS) / SEGMENTS;
    const Vec3 out = {cos(angle), sin(angle), 0};
    mesh->points[p] = vec_to_float(vec_add_scaled((Vec3){0, 0, at->height}, at->radius, out));
    mesh->normals[p] =
        vec_to_float(vec_add_scaled((Vec3){0, 0, sin(at->slope)}, cos(at->slope), out));
  }
  for (uint32_t p = 0; p < (count - 1) * SEGMENTS; p++) {
    const uint32_t next = p - p % SEGMENTS + (p + 1) % SEGMENTS;
    triangle_add(mesh, p, next, next + SEGMENTS);
    triangle_add(mesh, p, next + SEGMENTS, p + SEGMENTS);
  }
  return true;
}

static bool capsule_tessellate(ExportMesh *mesh, double radius, double length) {
  ProfilePoint profile[2 * (QUARTER + 1)];
  for (int k = 0; k <= QUARTER; k++) {
    const double slope = M_PI_2 * k / QUARTER;
    const ProfilePoint upper = {k < QUARTER ? radius * cos(slope) : 0,
                                length / 2 + radius * sin(slope), slope};
    profile[QUARTER + 1 + k] = upper;
    profile[QUARTER - k] = (ProfilePoint){upper.radius, -upper.height, -slope};
  }
  return profile_revolve(mesh, profile, COUNT_OF(profile));
}

static bool cylinder_tessellate(ExportMesh *mesh, double radius, double length) {
  const double top = length / 2;
  const ProfilePoint profile[] = {{0, -top, -M_PI_2}, {radius, -top, -M_PI_2}, {radius, -top, 0},
                                  {radius, top, 0},   {radius, top, M_PI_2},   {0, top, M_PI_2}};
  return profile_revolve(mesh, profile, COUNT_OF(profile));
}

/* The first `count` faces of a box, of which the very first is its top. */
static bool box_tessellate(ExportMesh *mesh, Vec3 half, uint32_t count) {
  static const Vec3 AXES[] = {{0, 0, 1}, {1, 0, 0}, {0, 1, 0}};
  if (!export_mesh_create(mesh, (size_t)4 * count, NULL, (size_t)2 * count)) {
    return false;
  }
  for (uint32_t face = 0; face < count; face++) {
    const Vec3 normal = vec_scale(AXES[face % 3], face < 3 ? 1 : -1);
    const Vec3 across = AXES[(face + 1) % 3], up = vec_cross(normal, across);
    for (uint32_t k = 0; k < 4; k++) {
      const Vec3 p =
          vec_add_scaled(vec_add_scaled(normal, k % 2 ? 1 : -1, across), k / 2 ? 1 : -1, up);
      mesh->points[4 * face + k] = vec_to_float((Vec3){p.x * half.x, p.y * half.y, p.z * half.z});
      mesh->normals[4 * face + k] = vec_to_float(normal);
    }
    triangle_add(mesh, 4 * face, 4 * face + 1, 4 * face + 3);
    triangle_add(mesh, 4 * face, 4 * face + 3, 4 * face + 2);
  }
  return true;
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
  switch (obstacle->shape) {
  case SHAPE_SPHERE:
    return capsule_tessellate(mesh, obstacle->radius, 0);
  case SHAPE_CAPSULE:
    return capsule_tessellate(mesh, obstacle->radius, obstacle->length);
  case SHAPE_CYLINDER:
    return cylinder_tessellate(mesh, obstacle->radius, obstacle->length);
  case SHAPE_BOX:
    return box_tessellate(mesh, vec_scale(obstacle->size, 0.5), 6);
  case SHAPE_PLANE:
    return box_tessellate(mesh, (Vec3){plane_reach, plane_reach, 0}, 1);
  case SHAPE_MESH:
    break;
  }
  const ObstacleMesh *source = &obstacle->mesh;
  return source->shape_count > 1 ? export_mesh_create(mesh, source->point_count, source->triangles,
                                                      source->triangle_count)
                                 : rigid_mesh_convert(mesh, source);
}
