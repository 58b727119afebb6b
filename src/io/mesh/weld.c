#include "io/mesh/weld.h"

#include <stdlib.h>
#include <string.h>

#include "base/digest.h"

/* Height over length, below which a triangle is a line. */
static const double NO_AREA = 1e-9;
static const uint32_t NONE = UINT32_MAX;

/* Hash and equality for a mesh's points, or for its triangles. */
typedef struct {
  Digest (*hash)(const ObstacleMesh *mesh, size_t item);
  bool (*same)(const ObstacleMesh *mesh, size_t a, size_t b);
} HashFunctions;

static uint64_t number_bits(double number) {
  uint64_t bits = 0; /* also for -0 */
  if (number != 0) {
    memcpy(&bits, &number, sizeof bits);
  }
  return bits;
}

static Vec3 point_in(const ObstacleMesh *mesh, size_t shape, size_t point) {
  return mesh->points[shape * mesh->point_count + point];
}

static Digest point_hash(const ObstacleMesh *mesh, size_t point) {
  Digest hash = DIGEST_START;
  for (size_t s = 0; s < mesh->shape_count; s++) {
    const Vec3 p = point_in(mesh, s, point);
    hash = digest_add(digest_add(digest_add(hash, number_bits(p.x)), number_bits(p.y)),
                      number_bits(p.z));
  }
  return hash;
}

static bool points_same(const ObstacleMesh *mesh, size_t a, size_t b) {
  for (size_t s = 0; s < mesh->shape_count; s++) {
    if (!vec_equals(point_in(mesh, s, a), point_in(mesh, s, b))) {
      return false;
    }
  }
  return true;
}

static Digest triangle_hash(const ObstacleMesh *mesh, size_t triangle) {
  const uint32_t *corner = mesh->triangles[triangle].corner;
  return digest_add(DIGEST_START, corner[0]) + digest_add(DIGEST_START, corner[1]) +
         digest_add(DIGEST_START, corner[2]);
}

static bool triangles_same(const ObstacleMesh *mesh, size_t a, size_t b) {
  const uint32_t *one = mesh->triangles[a].corner, *other = mesh->triangles[b].corner;
  for (int k = 0; k < 3; k++) {
    if (one[k] != other[0] && one[k] != other[1] && one[k] != other[2]) {
      return false;
    }
  }
  return true;
}

/* For each item, the first that is the same. NULL when memory runs out. */
static uint32_t *firsts_find(const ObstacleMesh *mesh, size_t count, HashFunctions functions) {
  const size_t size = 2 * count + 1;
  uint32_t *table = calloc(size, sizeof *table); /* open addressing; holds item + 1 */
  uint32_t *firsts = table ? calloc(count + 1, sizeof *firsts) : NULL;
  for (size_t item = 0; firsts && item < count; item++) {
    size_t slot = functions.hash(mesh, item) % size;
    while (table[slot] && !functions.same(mesh, table[slot] - 1, item)) {
      slot = (slot + 1) % size;
    }
    table[slot] = table[slot] ? table[slot] : (uint32_t)item + 1;
    firsts[item] = table[slot] - 1;
  }
  free(table);
  return firsts;
}

static void corners_renumber(ObstacleMesh *mesh, const uint32_t *numbers) {
  for (size_t t = 0; t < mesh->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      mesh->triangles[t].corner[k] = numbers[mesh->triangles[t].corner[k]];
    }
  }
}

static bool triangle_has_area(const ObstacleMesh *mesh, Triangle triangle) {
  for (size_t s = 0; s < mesh->shape_count; s++) {
    const Vec3 origin = point_in(mesh, s, triangle.corner[0]);
    const Vec3 u = vec_sub(point_in(mesh, s, triangle.corner[1]), origin);
    const Vec3 v = vec_sub(point_in(mesh, s, triangle.corner[2]), origin);
    if (vec_length(vec_cross(u, v)) > NO_AREA * fmax(vec_dot(u, u), vec_dot(v, v))) {
      return true;
    }
  }
  return false;
}

static void degenerates_drop(ObstacleMesh *mesh) {
  size_t kept = 0;
  for (size_t t = 0; t < mesh->triangle_count; t++) {
    if (triangle_has_area(mesh, mesh->triangles[t])) {
      mesh->triangles[kept++] = mesh->triangles[t];
    }
  }
  mesh->triangle_count = kept;
}

static bool duplicates_drop(ObstacleMesh *mesh) {
  const size_t count = mesh->triangle_count;
  uint32_t *firsts = firsts_find(mesh, count, (HashFunctions){triangle_hash, triangles_same});
  if (!firsts) {
    return false;
  }
  mesh->triangle_count = 0;
  for (size_t t = 0; t < count; t++) {
    if (firsts[t] == t) {
      mesh->triangles[mesh->triangle_count++] = mesh->triangles[t];
    }
  }
  free(firsts);
  return true;
}

static bool unused_drop(ObstacleMesh *mesh) {
  const size_t count = mesh->point_count;
  uint32_t *numbers = calloc(count + 1, sizeof *numbers);
  if (!numbers) {
    return false;
  }
  for (size_t t = 0; t < mesh->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      numbers[mesh->triangles[t].corner[k]] = true;
    }
  }
  mesh->point_count = 0;
  for (size_t p = 0; p < count; p++) {
    numbers[p] = numbers[p] ? (uint32_t)mesh->point_count++ : NONE;
  }
  corners_renumber(mesh, numbers);
  Vec3 *out = mesh->points;
  for (size_t s = 0; s < mesh->shape_count; s++) {
    for (size_t p = 0; p < count; p++) {
      if (numbers[p] != NONE) {
        *out++ = mesh->points[s * count + p];
      }
    }
  }
  free(numbers);
  return true;
}

bool mesh_weld(ObstacleMesh *mesh, Error *error) {
  degenerates_drop(mesh);
  uint32_t *firsts = firsts_find(mesh, mesh->point_count, (HashFunctions){point_hash, points_same});
  if (!firsts) {
    return error_memory(error);
  }
  corners_renumber(mesh, firsts);
  free(firsts);
  return (duplicates_drop(mesh) && unused_drop(mesh)) || error_memory(error);
}
