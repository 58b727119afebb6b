#include "output/mesh.h"

#include <stdlib.h>

static const double RADIUS_MIN = 1e-6;

/* Weights follow Max, "Weights for computing vertex normals from facet normals", 1999, which is
 * exact on a sphere and does not favour the way that cells are cut into triangles. */
static void normals_compute(const Sheet *sheet, const Packed *positions, Packed *normals) {
  for (size_t t = 0; t < sheet->triangle_count; t++) {
    const uint32_t *corner = sheet->triangles[t].corner;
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
  for (size_t i = 0; i < sheet->vertex_count; i++) {
    normals[i] = vec_pack(vec_unit(vec_unpack(normals[i])));
  }
}

static void mesh_add(Mesh *mesh, const Sheet *sheet, size_t index, Vec3 origin, double unit) {
  const size_t first = mesh->vertex_count;
  for (size_t i = 0; i < sheet->vertex_count; i++) {
    const Vec3 offset = vec_sub(sheet->vertices[i].position, origin);
    mesh->positions[mesh->vertex_count++] = vec_pack(vec_scale(offset, 1 / unit));
  }
  normals_compute(sheet, mesh->positions + first, mesh->normals + first);
  for (size_t t = 0; t < sheet->triangle_count; t += PATCH_TRIANGLES) {
    const size_t left = sheet->triangle_count - t;
    const int count = left < PATCH_TRIANGLES ? (int)left : PATCH_TRIANGLES;
    mesh->patches[mesh->patch_count++] = (Patch){sheet->triangles + t, count, index, first};
  }
}

static void mesh_bound(Mesh *mesh) {
  Box box = box_empty();
  for (size_t i = 0; i < mesh->vertex_count; i++) {
    box_include(&box, vec_unpack(mesh->positions[i]));
  }
  mesh->centre = mesh->vertex_count ? box_centre(&box) : (Vec3){0, 0, 0};
  mesh->radius = RADIUS_MIN;
  for (size_t i = 0; i < mesh->vertex_count; i++) {
    const Vec3 offset = vec_sub(vec_unpack(mesh->positions[i]), mesh->centre);
    mesh->radius = fmax(mesh->radius, vec_length(offset));
  }
}

bool mesh_create(Mesh *mesh, const Surface *surface, Vec3 origin, double unit, Error *error) {
  size_t vertices = 1, patches = 1; /* never 0, for which calloc may return NULL */
  for (size_t s = 0; s < surface->sheet_count; s++) {
    vertices += surface->sheets[s].vertex_count;
    patches += surface->sheets[s].triangle_count / PATCH_TRIANGLES + 1;
  }
  *mesh = (Mesh){.positions = calloc(vertices, sizeof *mesh->positions),
                 .normals = calloc(vertices, sizeof *mesh->normals),
                 .patches = calloc(patches, sizeof *mesh->patches)};
  if (!mesh->positions || !mesh->normals || !mesh->patches) {
    return error_memory(error);
  }
  for (size_t s = 0; s < surface->sheet_count; s++) {
    mesh_add(mesh, &surface->sheets[s], s, origin, unit);
  }
  mesh_bound(mesh);
  return true;
}

void mesh_destroy(Mesh *mesh) {
  free(mesh->positions);
  free(mesh->normals);
  free(mesh->patches);
  *mesh = (Mesh){0};
}
