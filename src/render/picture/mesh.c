#include "render/picture/mesh.h"

#include <stdlib.h>

#include "base/scalar.h"
#include "render/picture/crease.h"

static const double RADIUS_MIN = 1e-6;
/* From the origin, along each axis. Shadow maps would be too coarse if they took in all of a wide
 * floor, and their coordinates would overflow at a vast one. */
static const double NEAR = 1.5, VAST = 500;

/* Weights follow Max, "Weights for computing vertex normals from facet normals", 1999, which is
 * exact on a sphere and does not favour the way that cells are cut into triangles. */
void normals_compute(const Triangle *triangles, size_t triangle_count, const Packed *positions,
                     Packed *normals, size_t count) {
  for (size_t t = 0; t < triangle_count; t++) {
    const uint32_t *corner = triangles[t].corner;
    for (int k = 0; k < 3; k++) {
      const Vec3 at = vec_unpack(positions[corner[k]]);
      const Vec3 a = vec_sub(vec_unpack(positions[corner[(k + 1) % 3]]), at);
      const Vec3 b = vec_sub(vec_unpack(positions[corner[(k + 2) % 3]]), at);
      const double squares = vec_dot(a, a) * vec_dot(b, b);
      if (squares > 0) {
        const Vec3 sum = vec_unpack(normals[corner[k]]);
        normals[corner[k]] = vec_pack(vec_add_scaled(sum, 1 / squares, vec_cross(a, b)));
      }
    }
  }
  for (size_t i = 0; i < count; i++) {
    normals[i] = vec_pack(vec_unit(vec_unpack(normals[i])));
  }
}

static int patch_length(size_t first, size_t count) {
  return count - first < PATCH_TRIANGLES ? (int)(count - first) : PATCH_TRIANGLES;
}

static void mesh_add_sheet(Mesh *mesh, const Sheet *sheet, size_t index, Vec3 origin, double unit) {
  const size_t first = mesh->vertex_count;
  for (size_t i = 0; i < sheet->vertex_count; i++) {
    const Vec3 offset = vec_sub(sheet->vertices[i].position, origin);
    mesh->positions[mesh->vertex_count++] = vec_pack(vec_scale(offset, 1 / unit));
  }
  normals_compute(sheet->triangles, sheet->triangle_count, mesh->positions + first,
                  mesh->normals + first, sheet->vertex_count);
  for (size_t t = 0; t < sheet->triangle_count; t += PATCH_TRIANGLES) {
    mesh->patches[mesh->patch_count++] = (Patch){.triangles = sheet->triangles + t,
                                                 .count = patch_length(t, sheet->triangle_count),
                                                 .is_cloth = true,
                                                 .owner = index,
                                                 .first_vertex = first};
  }
}

/* Each triangle has vertices of its own, so that normals can break at an edge. */
static bool mesh_add_solid(Mesh *mesh, const Solid *solid, size_t index, Error *error) {
  const ObstacleMesh *shell = solid->shell;
  if (!crease_normals(solid, mesh->normals + mesh->vertex_count, error)) {
    return false;
  }
  for (size_t t = 0; t < shell->triangle_count; t += PATCH_TRIANGLES) {
    Patch patch = {.triangles = mesh->loose,
                   .count = patch_length(t, shell->triangle_count),
                   .owner = index,
                   .first_vertex = mesh->vertex_count};
    for (int i = 0; i < 3 * patch.count; i++) {
      const Vec3 point = solid_point(solid, shell->triangles[t + i / 3].corner[i % 3]);
      mesh->positions[mesh->vertex_count++] = vec_pack(point);
      patch.is_vast |= vec_length(point) > VAST;
    }
    mesh->patches[mesh->patch_count++] = patch;
  }
  return true;
}

/* The vertices from `cloth_count` on are those of obstacles. */
static Vec3 vertex_cropped(const Mesh *mesh, size_t vertex, size_t cloth_count) {
  const Vec3 p = vec_unpack(mesh->positions[vertex]);
  return vertex < cloth_count
             ? p
             : (Vec3){clamp(p.x, -NEAR, NEAR), clamp(p.y, -NEAR, NEAR), clamp(p.z, -NEAR, NEAR)};
}

static void mesh_bound(Mesh *mesh, size_t cloth_count) {
  Box box = box_empty();
  for (size_t i = 0; i < mesh->vertex_count; i++) {
    box_include(&box, vertex_cropped(mesh, i, cloth_count));
  }
  mesh->centre = mesh->vertex_count ? box_centre(&box) : (Vec3){0, 0, 0};
  mesh->radius = RADIUS_MIN;
  for (size_t i = 0; i < mesh->vertex_count; i++) {
    const Vec3 offset = vec_sub(vertex_cropped(mesh, i, cloth_count), mesh->centre);
    mesh->radius = fmax(mesh->radius, vec_length(offset));
  }
}

static bool mesh_reserve(Mesh *mesh, const Surface *surface, const Solid *solids, int solid_count) {
  size_t vertices = 1, patches = 1; /* never 0, for which calloc may return NULL */
  for (size_t s = 0; s < surface->sheet_count; s++) {
    vertices += surface->sheets[s].vertex_count;
    patches += surface->sheets[s].triangle_count / PATCH_TRIANGLES + 1;
  }
  for (int s = 0; s < solid_count; s++) {
    if (solids[s].shape == SHAPE_MESH) {
      vertices += 3 * solids[s].shell->triangle_count;
      patches += solids[s].shell->triangle_count / PATCH_TRIANGLES + 1;
    }
  }
  *mesh = (Mesh){.positions = calloc(vertices, sizeof *mesh->positions),
                 .normals = calloc(vertices, sizeof *mesh->normals),
                 .patches = calloc(patches, sizeof *mesh->patches),
                 .loose = calloc(PATCH_TRIANGLES, sizeof *mesh->loose)};
  return mesh->positions && mesh->normals && mesh->patches && mesh->loose;
}

bool mesh_create(Mesh *mesh, const Surface *surface, const Solid *solids, int solid_count,
                 Vec3 origin, double unit, Error *error) {
  if (!mesh_reserve(mesh, surface, solids, solid_count)) {
    return error_memory(error);
  }
  for (uint32_t t = 0; t < PATCH_TRIANGLES; t++) {
    mesh->loose[t] = (Triangle){{3 * t, 3 * t + 1, 3 * t + 2}};
  }
  for (size_t s = 0; s < surface->sheet_count; s++) {
    mesh_add_sheet(mesh, &surface->sheets[s], s, origin, unit);
  }
  const size_t cloth_count = mesh->vertex_count;
  for (int s = 0; s < solid_count; s++) {
    if (solids[s].shape == SHAPE_MESH && !mesh_add_solid(mesh, &solids[s], (size_t)s, error)) {
      return false;
    }
  }
  mesh_bound(mesh, cloth_count);
  return true;
}

void mesh_destroy(Mesh *mesh) {
  free(mesh->positions);
  free(mesh->normals);
  free(mesh->patches);
  free(mesh->loose);
  *mesh = (Mesh){0};
}
