/* Each triangle of cloth is filed under the cell that holds the low corner of its box, in a hashed
 * grid whose cells are at least as large as the box. The finest grid suits the mean triangle,
 * and each next has cells twice as large. */
#include "support/crossings.h"

#include <stdlib.h>

#include "support/check.h"
#include "support/facet.h"

enum { GRIDS = 32, NO_FACET = -1 };
static const double FINEST_CELL = 1.5; /* mean sizes of a triangle */

typedef struct {
  double low[3], high[3];
} Bounds;

typedef struct {
  long long x, y, z;
  int grid;
} Cell;

typedef struct {
  Facet facet;
  Bounds bounds;
  Cell cell;
  int next; /* in its bucket */
} Filed;

typedef struct {
  Filed *filed; /* [count] */
  int count;
  int *buckets; /* [bucket_count], a power of two */
  size_t bucket_count;
  double cell_size; /* in the finest grid */
  bool used[GRIDS];
} Index;

typedef enum { ASK_CROSSINGS, ASK_GAP } Question;

typedef struct {
  Question question;
  double reach; /* shrinks to the least gap found */
  size_t crossings;
  Vec3 place;
} Search;

static Bounds facet_bounds(const Facet *facet, double margin) {
  Bounds bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
  for (int k = 0; k < 3; k++) {
    const double at[3] = {facet->corner[k].x, facet->corner[k].y, facet->corner[k].z};
    assert_true(isfinite(at[0] + at[1] + at[2]));
    for (int axis = 0; axis < 3; axis++) {
      bounds.low[axis] = fmin(bounds.low[axis], at[axis] - margin);
      bounds.high[axis] = fmax(bounds.high[axis], at[axis] + margin);
    }
  }
  return bounds;
}

static bool bounds_meet(const Bounds *a, const Bounds *b) {
  bool meet = true;
  for (int axis = 0; axis < 3; axis++) {
    meet &= (a->low[axis] <= b->high[axis]) & (b->low[axis] <= a->high[axis]);
  }
  return meet;
}

static double bounds_size(Bounds bounds) {
  return fmax(bounds.high[0] - bounds.low[0],
              fmax(bounds.high[1] - bounds.low[1], bounds.high[2] - bounds.low[2]));
}

static Cell cell_at(const Index *index, const double point[3], int grid, int shift) {
  const double scale = ldexp(1 / index->cell_size, -grid);
  return (Cell){(long long)floor(point[0] * scale) + shift,
                (long long)floor(point[1] * scale) + shift,
                (long long)floor(point[2] * scale) + shift, grid};
}

static int *cell_bucket(const Index *index, Cell cell) {
  static const size_t ROW = 1009, LAYER = 1000003, GRID = 100000007;
  const size_t hash =
      (size_t)cell.x + ROW * (size_t)cell.y + LAYER * (size_t)cell.z + GRID * (size_t)cell.grid;
  return &index->buckets[hash & (index->bucket_count - 1)];
}

static void index_add(Index *index, const Facet *facet) {
  const Bounds bounds = facet_bounds(facet, 0);
  const double cells = bounds_size(bounds) / index->cell_size;
  const int grid = cells > 1 ? ilogb(cells) + 1 : 0;
  assert_true(grid < GRIDS);
  const Cell cell = cell_at(index, bounds.low, grid, 0);
  int *bucket = cell_bucket(index, cell);
  index->filed[index->count] = (Filed){*facet, bounds, cell, *bucket};
  index->used[grid] = true;
  *bucket = index->count++;
}

static void pair_examine(Search *search, const Facet *a, const Facet *b) {
  if (search->question == ASK_CROSSINGS) {
    search->crossings += facets_cross(a, b, &search->place);
  } else {
    search->reach = fmin(search->reach, facets_distance(a, b));
  }
}

static void cell_search(const Index *index, Cell cell, const Facet *facet, const Bounds *bounds,
                        Search *search) {
  for (int i = *cell_bucket(index, cell); i != NO_FACET; i = index->filed[i].next) {
    const Filed *other = &index->filed[i];
    if (bounds_meet(bounds, &other->bounds) && other->cell.x == cell.x && other->cell.y == cell.y &&
        other->cell.z == cell.z && other->cell.grid == cell.grid) {
      pair_examine(search, facet, &other->facet);
    }
  }
}

/* For a triangle that spans more cells than there are triangles. */
static void grid_scan(const Index *index, int grid, const Facet *facet, const Bounds *bounds,
                      Search *search) {
  for (const Filed *other = index->filed; other < index->filed + index->count; other++) {
    if (other->cell.grid == grid && bounds_meet(bounds, &other->bounds)) {
      pair_examine(search, facet, &other->facet);
    }
  }
}

static void grid_search(const Index *index, int grid, const Facet *facet, const Bounds *bounds,
                        Search *search) {
  const Cell low = cell_at(index, bounds->low, grid, -1),
             high = cell_at(index, bounds->high, grid, 0);
  if ((double)(high.x - low.x) * (double)(high.y - low.y) * (double)(high.z - low.z) >
      index->count) {
    grid_scan(index, grid, facet, bounds, search);
    return;
  }
  for (Cell cell = low; cell.z <= high.z; cell.z++) {
    for (cell.y = low.y; cell.y <= high.y; cell.y++) {
      for (cell.x = low.x; cell.x <= high.x; cell.x++) {
        cell_search(index, cell, facet, bounds, search);
      }
    }
  }
}

static void index_search(const Index *index, const Facet *facet, Search *search) {
  const Bounds bounds = facet_bounds(facet, search->reach);
  for (int grid = 0; grid < GRIDS; grid++) {
    if (index->used[grid]) {
      grid_search(index, grid, facet, &bounds, search);
    }
  }
}

static Facet sheet_facet(const Surface *surface, size_t s, size_t triangle) {
  const Vertex *vertices = surface->sheets[s].vertices;
  const uint32_t *k = surface->sheets[s].triangles[triangle].corner;
  return (Facet){{vertices[k[0]].position, vertices[k[1]].position, vertices[k[2]].position}, s};
}

/* Empty, with room for all the cloth. */
static Index index_create(const Surface *surface) {
  size_t room = 1;
  double sizes = 0;
  for (size_t s = 0; s < surface->sheet_count; s++) {
    for (size_t t = 0; t < surface->sheets[s].triangle_count; t++, room++) {
      const Facet facet = sheet_facet(surface, s, t);
      sizes += bounds_size(facet_bounds(&facet, 0));
    }
  }
  assert_true(sizes > 0);
  Index index = {.filed = calloc(room, sizeof(Filed)),
                 .bucket_count = 1,
                 .cell_size = FINEST_CELL * sizes / (double)room};
  while (index.bucket_count < 2 * room) {
    index.bucket_count *= 2;
  }
  index.buckets = calloc(index.bucket_count, sizeof *index.buckets);
  if (!index.filed || !index.buckets) {
    abort();
  }
  for (size_t i = 0; i < index.bucket_count; i++) {
    index.buckets[i] = NO_FACET;
  }
  return index;
}

static void index_destroy(Index *index) {
  free(index->filed);
  free(index->buckets);
}

static void sheet_add(Index *index, const Surface *surface, size_t s) {
  for (size_t t = 0; t < surface->sheets[s].triangle_count; t++) {
    const Facet facet = sheet_facet(surface, s, t);
    index_add(index, &facet);
  }
}

static void meshes_search(const Index *index, double time, const Obstacle *obstacles, size_t count,
                          Search *search) {
  for (size_t o = 0; o < count; o++) {
    const ObstacleMesh *mesh = &obstacles[o].mesh;
    const Pose pose = motion_pose(&obstacles[o].motion, &obstacles[o].pose, time);
    for (size_t t = 0; obstacles[o].shape == SHAPE_MESH && t < mesh->triangle_count; t++) {
      Facet facet = {.body = SIZE_MAX};
      for (int k = 0; k < 3; k++) {
        facet.corner[k] =
            pose_to_world(&pose, obstacle_mesh_point(mesh, mesh->triangles[t].corner[k], time));
      }
      index_search(index, &facet, search);
    }
  }
}

static Crossings crossings_find(const Surface *surface, bool sewn, const Obstacle *obstacles,
                                size_t obstacle_count) {
  Index index = index_create(surface);
  Search search = {.question = ASK_CROSSINGS};
  for (size_t s = 0; s < surface->sheet_count; s++) {
    for (size_t t = 0; t < surface->sheets[s].triangle_count; t++) {
      Facet facet = sheet_facet(surface, s, t);
      facet.body = sewn ? 0 : s;
      index_search(&index, &facet, &search);
      index_add(&index, &facet);
    }
  }
  const size_t cloth = search.crossings;
  meshes_search(&index, surface->time, obstacles, obstacle_count, &search);
  index_destroy(&index);
  return (Crossings){cloth, search.crossings - cloth, search.place};
}

Crossings crossings_count(const Surface *surface, const Obstacle *obstacles,
                          size_t obstacle_count) {
  return crossings_find(surface, false, obstacles, obstacle_count);
}

Crossings crossings_count_sewn(const Surface *surface, const Obstacle *obstacles,
                               size_t obstacle_count) {
  return crossings_find(surface, true, obstacles, obstacle_count);
}

double gap_between_sheets(const Surface *surface, double reach) {
  Index index = index_create(surface);
  Search search = {.question = ASK_GAP, .reach = reach};
  for (size_t s = 1; s < surface->sheet_count; s++) {
    sheet_add(&index, surface, s - 1);
    for (size_t t = 0; t < surface->sheets[s].triangle_count; t++) {
      const Facet facet = sheet_facet(surface, s, t);
      index_search(&index, &facet, &search);
    }
  }
  index_destroy(&index);
  return search.reach;
}

double gap_to_meshes(const Surface *surface, const Obstacle *obstacles, size_t obstacle_count,
                     double reach) {
  Index index = index_create(surface);
  Search search = {.question = ASK_GAP, .reach = reach};
  for (size_t s = 0; s < surface->sheet_count; s++) {
    sheet_add(&index, surface, s);
  }
  meshes_search(&index, surface->time, obstacles, obstacle_count, &search);
  index_destroy(&index);
  return search.reach;
}
