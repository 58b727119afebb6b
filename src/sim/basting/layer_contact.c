#include "sim/basting/layer_contact.h"

#include <limits.h>
#include <string.h>

/* In cells: vertices this near along the cloth do not touch; those this near in space are listed.
 */
static const float NEIGHBOURLY = 2.5F, LISTED = 1.5F;
static const float STIFFNESS = 0.5F;

static uint64_t pair_key(uint32_t a, uint32_t b) {
  return (uint64_t)MIN(a, b) << (CHAR_BIT * sizeof a) | MAX(a, b);
}

static int keys_compare(const void *left, const void *right) {
  const uint64_t *a = left, *b = right;
  return COMPARE(*a, *b);
}

static float flat_gap(const BastedPoint *a, const BastedPoint *b) {
  const float x = a->flat[0] - b->flat[0], y = a->flat[1] - b->flat[1];
  return a->piece == b->piece ? sqrtf(x * x + y * y) / a->spacing : INFINITY;
}

static uint32_t bucket_of(const LayerContact *layers, const int cell[3]) {
  static const uint32_t PRIMES[] = {19349663, 83492791};
  return ((uint32_t)cell[0] + (uint32_t)cell[1] * PRIMES[0] + (uint32_t)cell[2] * PRIMES[1]) &
         (uint32_t)(layers->buckets.count - 3);
}

static void cell_of(Point3 at, float size, int cell[3]) {
  const double FAR = 1 << 20;
  for (int axis = 0; axis < 3; axis++) {
    cell[axis] = (int)(clamp(at[axis] / size, -FAR, FAR) + FAR);
  }
}

/* A counting sort of the vertices into cubes, at these positions. */
static void vertices_sort(LayerContact *layers, const BastedMesh *mesh, const Point3 *positions,
                          float size) {
  uint32_t *starts = layers->buckets.items;
  int cell[3];
  memset(starts, 0, layers->buckets.count * sizeof *starts);
  for (size_t v = 0; v < mesh->vertices.count; v++) {
    cell_of(positions[mesh->vertices.items[v]], size, cell);
    starts[bucket_of(layers, cell) + 2]++;
  }
  for (size_t b = 2; b < layers->buckets.count; b++) {
    starts[b] += starts[b - 1];
  }
  for (size_t v = 0; v < mesh->vertices.count; v++) {
    cell_of(positions[mesh->vertices.items[v]], size, cell);
    layers->sorted.items[starts[bucket_of(layers, cell) + 1]++] = mesh->vertices.items[v];
  }
}

/* A vertex near a weld, and its distance in cells. */
typedef struct {
  uint32_t weld, vertex;
  float distance;
} WeldNeighbour;

typedef LIST(WeldNeighbour) WeldNeighbours;

static int neighbours_compare(const void *left, const void *right) {
  const WeldNeighbour *a = left, *b = right;
  return COMPARE(pair_key(0, a->weld), pair_key(0, b->weld));
}

/* The pieces are stacked flat, so that the hash finds what is near along each. */
static bool weld_neighbours_find(LayerContact *layers, const BastedMesh *mesh,
                                 WeldNeighbours *found) {
  const BastedPoint *points = mesh->points.items;
  const float size = NEIGHBOURLY * mesh->coarsest;
  Point3 *flat = calloc(mesh->points.count + 1, sizeof *flat);
  if (!flat) {
    return false;
  }
  for (size_t p = 0; p < mesh->points.count; p++) {
    flat[p] = (Point3){points[p].flat[0], points[p].flat[1], (float)points[p].piece * size};
  }
  vertices_sort(layers, mesh, flat, size);
  bool ok = true;
  for (size_t k = 0; k < 2 * mesh->scene->stitches.count; k++) {
    const uint32_t end = mesh->stitches.items[k / 2].ends[k % 2];
    int cell[3];
    cell_of(flat[end], size, cell);
    for (int n = 0; n < 3 * 3; n++) {
      const uint32_t *start =
          layers->buckets.items +
          bucket_of(layers, (int[]){cell[0] + n % 3 - 1, cell[1] + n / 3 - 1, cell[2]});
      for (uint32_t s = start[0]; ok && s < start[1]; s++) {
        const WeldNeighbour near = {points[end].weld, layers->sorted.items[s],
                                    flat_gap(&points[end], &points[layers->sorted.items[s]])};
        ok = near.distance > NEIGHBOURLY || LIST_ADD(*found, near);
      }
    }
  }
  free(flat);
  return ok;
}

static bool seam_neighbours_list(LayerContact *layers, const BastedMesh *mesh) {
  const float DETOUR = 0.7F; /* cells: by way of a stitch, rather than straight across */
  const BastedPoint *points = mesh->points.items;
  WeldNeighbours found = {0};
  bool ok = weld_neighbours_find(layers, mesh, &found);
  if (ok && found.count > 0) {
    qsort(found.items, found.count, sizeof *found.items, neighbours_compare);
  }
  for (size_t i = 0; ok && i < found.count; i++) {
    for (size_t j = i + 1; ok && j < found.count && found.items[j].weld == found.items[i].weld;
         j++) {
      const WeldNeighbour a = found.items[i], b = found.items[j];
      ok = a.distance + b.distance > NEIGHBOURLY + DETOUR ||
           flat_gap(&points[a.vertex], &points[b.vertex]) < NEIGHBOURLY ||
           LIST_ADD(layers->across_seams, pair_key(a.vertex, b.vertex));
    }
  }
  if (ok && layers->across_seams.count > 0) {
    qsort(layers->across_seams.items, layers->across_seams.count, sizeof(uint64_t), keys_compare);
  }
  free(found.items);
  return ok;
}

bool layer_contact_init(LayerContact *layers, const BastedMesh *mesh) {
  const size_t pieces = mesh->scene->cloth_count;
  size_t buckets = 2;
  while (buckets < 2 * mesh->vertices.count) {
    buckets *= 2;
  }
  *layers = (LayerContact){.passing = calloc(pieces * pieces, sizeof(bool)),
                           .exempt = calloc(mesh->points.count + 1, sizeof(bool))};
  return layers->passing && layers->exempt && LIST_RESIZE(layers->buckets, buckets + 2) &&
         LIST_RESIZE(layers->sorted, mesh->vertices.count + 1) &&
         seam_neighbours_list(layers, mesh);
}

static bool pair_touches(const LayerContact *layers, const BastedMesh *mesh, uint32_t a,
                         uint32_t b) {
  const BastedPoint *first = &mesh->points.items[a], *second = &mesh->points.items[b];
  const uint64_t key = pair_key(a, b);
  return flat_gap(first, second) >= NEIGHBOURLY && !layers->exempt[a] && !layers->exempt[b] &&
         !layers->passing[first->piece * mesh->scene->cloth_count + second->piece] &&
         !(layers->across_seams.count > 0 &&
           bsearch(&key, layers->across_seams.items, layers->across_seams.count, sizeof key,
                   keys_compare));
}

/* Each vertex looks in its own cube, and in the half of those around that come after it. */
bool layer_contact_list(LayerContact *layers, const BastedMesh *mesh) {
  enum { AROUND = 27, OWN = AROUND / 2 };
  const Point3 *positions = mesh->positions.items;
  const float size = LISTED * mesh->coarsest;
  bool ok = true;
  vertices_sort(layers, mesh, positions, size);
  layers->pairs.count = 0;
  for (size_t v = 0; v < mesh->vertices.count; v++) {
    const uint32_t a = mesh->vertices.items[v];
    int cell[3];
    cell_of(positions[a], size, cell);
    for (int n = OWN; n < AROUND; n++) {
      const uint32_t *start =
          layers->buckets.items +
          bucket_of(layers, (int[]){cell[0] + n % 3 - 1, cell[1] + n / 3 % 3 - 1,
                                    cell[2] + n / (3 * 3) - 1});
      for (uint32_t s = start[0]; s < start[1]; s++) {
        const uint32_t b = layers->sorted.items[s];
        const Point3 gap = positions[b] - positions[a];
        if (point_dot(gap, gap) < size * size && (n > OWN || b > a) &&
            pair_touches(layers, mesh, a, b)) {
          const float spacing =
              greater(mesh->points.items[a].spacing, mesh->points.items[b].spacing);
          ok = ok && LIST_ADD(layers->pairs, (Link){{a, b}, LAYER_GAP * spacing});
        }
      }
    }
  }
  return ok;
}

void layer_contact_project(const LayerContact *layers, BastedMesh *mesh) {
  for (size_t p = 0; p < layers->pairs.count; p++) {
    const Link *pair = &layers->pairs.items[p];
    const Point3 gap = mesh->positions.items[pair->ends[1]] - mesh->positions.items[pair->ends[0]];
    const float square = point_dot(gap, gap);
    if (square < pair->length * pair->length && square > 0) {
      points_part(mesh, pair->ends, STIFFNESS * (pair->length / sqrtf(square) - 1) * gap);
    }
  }
}

void layer_contact_free(LayerContact *layers) {
  free(layers->across_seams.items);
  free(layers->passing);
  free(layers->exempt);
  free(layers->buckets.items);
  free(layers->sorted.items);
  free(layers->pairs.items);
}
