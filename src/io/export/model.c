#include "io/export/model.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "render/picture/crease.h"

enum { AROUND = 48, QUARTER = AROUND / 4 }; /* facets of a round solid */

/* A point of the outline that is turned about z. */
typedef struct {
  double radius, height;
  double slope; /* rad: of the normal, above the horizontal */
} Ring;

static bool model_reserve(Model *model, size_t point_count, size_t most_triangles) {
  *model = (Model){.points = calloc(point_count + 1, sizeof *model->points),
                   .normals = calloc(point_count + 1, sizeof *model->normals),
                   .point_count = point_count,
                   .triangles = calloc(most_triangles + 1, sizeof *model->triangles)};
  return model->points && model->normals && model->triangles;
}

bool model_create(Model *model, size_t point_count, const Triangle *triangles,
                  size_t triangle_count) {
  if (!model_reserve(model, point_count, triangle_count)) {
    return false;
  }
  memcpy(model->triangles, triangles, triangle_count * sizeof *triangles);
  model->triangle_count = triangle_count;
  return true;
}

void model_free(Model *model) {
  free(model->points);
  free(model->normals);
  free(model->triangles);
}

static void normals_mend(const Model *model) {
  for (Packed *normal = model->normals; normal < model->normals + model->point_count; normal++) {
    *normal = packed_dot(*normal, *normal) > 0 ? *normal : (Packed){0, 0, 1};
  }
}

void model_smooth(const Model *model) {
  memset(model->normals, 0, model->point_count * sizeof *model->normals);
  normals_compute(model->triangles, model->triangle_count, model->points, model->normals,
                  model->point_count);
  normals_mend(model);
}

void model_deform(const Model *model, const ObstacleMesh *shell, double time) {
  for (size_t p = 0; p < model->point_count; p++) {
    model->points[p] = vec_pack(obstacle_mesh_point(shell, p, time));
  }
  model_smooth(model);
}

/* Leaves out a triangle with two corners in one place. */
static void triangle_add(Model *model, uint32_t a, uint32_t b, uint32_t c) {
  const Vec3 first = vec_unpack(model->points[a]);
  const Vec3 across = vec_cross(vec_sub(vec_unpack(model->points[b]), first),
                                vec_sub(vec_unpack(model->points[c]), first));
  if (vec_length(across) > 0) {
    model->triangles[model->triangle_count++] = (Triangle){{a, b, c}};
  }
}

/* The rings go from the bottom up. Two in one place make a sharp edge. */
static bool model_turn(Model *model, const Ring *rings, uint32_t count) {
  if (!model_reserve(model, (size_t)count * AROUND, (size_t)2 * count * AROUND)) {
    return false;
  }
  for (uint32_t p = 0; p < count * AROUND; p++) {
    const Ring *ring = &rings[p / AROUND];
    const double angle = 2 * M_PI * (p % AROUND) / AROUND;
    const Vec3 out = {cos(angle), sin(angle), 0};
    model->points[p] = vec_pack(vec_add_scaled((Vec3){0, 0, ring->height}, ring->radius, out));
    model->normals[p] =
        vec_pack(vec_add_scaled((Vec3){0, 0, sin(ring->slope)}, cos(ring->slope), out));
  }
  for (uint32_t p = 0; p < (count - 1) * AROUND; p++) {
    const uint32_t next = p - p % AROUND + (p + 1) % AROUND;
    triangle_add(model, p, next, next + AROUND);
    triangle_add(model, p, next + AROUND, p + AROUND);
  }
  return true;
}

static bool capsule_model(Model *model, double radius, double length) {
  Ring rings[2 * (QUARTER + 1)];
  for (int k = 0; k <= QUARTER; k++) {
    const double slope = M_PI_2 * k / QUARTER;
    const Ring upper = {k < QUARTER ? radius * cos(slope) : 0, length / 2 + radius * sin(slope),
                        slope};
    rings[QUARTER + 1 + k] = upper;
    rings[QUARTER - k] = (Ring){upper.radius, -upper.height, -slope};
  }
  return model_turn(model, rings, COUNT_OF(rings));
}

static bool cylinder_model(Model *model, double radius, double length) {
  const double top = length / 2;
  const Ring rings[] = {{0, -top, -M_PI_2}, {radius, -top, -M_PI_2}, {radius, -top, 0},
                        {radius, top, 0},   {radius, top, M_PI_2},   {0, top, M_PI_2}};
  return model_turn(model, rings, COUNT_OF(rings));
}

/* The first `count` faces of a box, of which the very first is its top. */
static bool box_model(Model *model, Vec3 half, uint32_t count) {
  static const Vec3 AXES[] = {{0, 0, 1}, {1, 0, 0}, {0, 1, 0}};
  if (!model_reserve(model, (size_t)4 * count, (size_t)2 * count)) {
    return false;
  }
  for (uint32_t face = 0; face < count; face++) {
    const Vec3 normal = vec_scale(AXES[face % 3], face < 3 ? 1 : -1);
    const Vec3 across = AXES[(face + 1) % 3], up = vec_cross(normal, across);
    for (uint32_t k = 0; k < 4; k++) {
      const Vec3 p =
          vec_add_scaled(vec_add_scaled(normal, k % 2 ? 1 : -1, across), k / 2 ? 1 : -1, up);
      model->points[4 * face + k] = vec_pack((Vec3){p.x * half.x, p.y * half.y, p.z * half.z});
      model->normals[4 * face + k] = vec_pack(normal);
    }
    triangle_add(model, 4 * face, 4 * face + 1, 4 * face + 3);
    triangle_add(model, 4 * face, 4 * face + 3, 4 * face + 2);
  }
  return true;
}

/* A rigid mesh's triangles have points of their own, so that normals can break at an edge. */
static bool shell_model(Model *model, const ObstacleMesh *shell) {
  if (shell->shape_count > 1) {
    if (!model_create(model, shell->point_count, shell->triangles, shell->triangle_count)) {
      return false;
    }
    model_deform(model, shell, 0);
    return true;
  }
  const Solid solid = {.shape = SHAPE_MESH,
                       .pose = {.rotation = rotation_from_angles((Vec3){0, 0, 0})},
                       .shell = shell,
                       .unit = 1};
  Error error;
  if (!model_reserve(model, 3 * shell->triangle_count, shell->triangle_count) ||
      !crease_normals(&solid, model->normals, &error)) {
    return false;
  }
  for (uint32_t p = 0; p < model->point_count; p++) {
    model->points[p] = vec_pack(shell->points[shell->triangles[p / 3].corner[p % 3]]);
    model->triangles[p / 3].corner[p % 3] = p;
  }
  model->triangle_count = shell->triangle_count;
  normals_mend(model);
  return true;
}

bool model_of_obstacle(Model *model, const Obstacle *obstacle, double plane_reach) {
  switch (obstacle->shape) {
  case SHAPE_SPHERE:
    return capsule_model(model, obstacle->radius, 0);
  case SHAPE_CAPSULE:
    return capsule_model(model, obstacle->radius, obstacle->length);
  case SHAPE_CYLINDER:
    return cylinder_model(model, obstacle->radius, obstacle->length);
  case SHAPE_BOX:
    return box_model(model, vec_scale(obstacle->size, 0.5), 6);
  case SHAPE_PLANE:
    return box_model(model, (Vec3){plane_reach, plane_reach, 0}, 1);
  case SHAPE_MESH:
    break;
  }
  return shell_model(model, &obstacle->shell);
}
