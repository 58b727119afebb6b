#include "sim/basting/stitch_order.h"

#include "base/disjoint_sets.h"

/* One seam goes on into another if the cosine between their threads is over this. */
static const float PARALLEL = 0.7F;
/* A thread passes over a limb, or under it, if the limb's normal there rises or falls this much. */
static const float OVER = 0.2F, UNDER = -0.1F;
/* A blocked stitch is pulled once its neighbour is within this many cells of closed. */
static const float NEARLY_CLOSED = 2.5F;

static bool order_list(StitchOrder *order, const BastedMesh *mesh) {
  const BastingStitch *stitches = mesh->stitches.items;
  const size_t count = mesh->scene->stitches.count;
  /* One more than the last stitch at each weld, and than the one before each stitch. */
  uint32_t *last = calloc(mesh->points.count + count + 1, sizeof *last);
  bool ok = last != NULL;
  for (uint32_t s = 0; ok && s < count; s++) {
    uint32_t *before = last + mesh->points.count,
             *latest = &last[mesh->points.items[stitches[s].ends[0]].weld];
    const Point3 thread = point_unit(stitch_thread(mesh, &stitches[s]));
    ok = s == 0 || stitches[s - 1].source != stitches[s].source ||
         LIST_ADD(*order, (StitchPair){{s - 1, s}});
    for (uint32_t other = *latest; ok && other > 0; other = before[other - 1]) {
      const Point3 beside = point_unit(stitch_thread(mesh, &stitches[other - 1]));
      ok = fabsf(point_dot(thread, beside)) < PARALLEL ||
           LIST_ADD(*order, (StitchPair){{other - 1, s}});
    }
    before[s] = *latest;
    *latest = s + 1;
  }
  free(last);
  return ok;
}

/* Of the body's normal, where a thread passes nearest. */
static float thread_rise(const BastedMesh *mesh, const BastingStitch *stitch,
                         const TriangleTree *body, Point3 up) {
  enum { SAMPLES = 16 };
  float least = INFINITY, rise = 0;
  for (int k = 0; k <= SAMPLES; k++) {
    const Point3 at =
        point_carried(mesh, stitch->ends[0]) + (float)k / SAMPLES * stitch_thread(mesh, stitch);
    const NearestPoint nearest = triangle_tree_nearest(body, at, least);
    if (nearest.triangle) {
      least = nearest.distance;
      rise = point_dot(point_unit(at - nearest.place), up);
    }
  }
  return rise;
}

/* What is known at a stitch: of itself, of the clear run that it is the first of, or of its line.
 */
typedef struct {
  bool blocked;
  float rise; /* summed over the run's ends at the body */
  bool has_clear, has_under;
} StitchStanding;

static void first_mark(const StitchOrder *order, BastedMesh *mesh, const TriangleTree *body,
                       Point3 up, StitchStanding *standings, uint32_t *runs, uint32_t *lines) {
  BastingStitch *stitches = mesh->stitches.items;
  for (size_t s = 0; s < mesh->stitches.count; s++) {
    standings[s].blocked = stitch_is_blocked(mesh, &stitches[s], body);
  }
  for (size_t p = 0; p < order->count; p++) {
    const uint32_t *pair = order->items[p].stitches;
    sets_join(lines, pair[0], pair[1]);
    if (!standings[pair[0]].blocked && !standings[pair[1]].blocked) {
      sets_join(runs, pair[0], pair[1]);
    }
  }
  for (size_t k = 0; k < 2 * order->count; k++) {
    const uint32_t own = order->items[k / 2].stitches[k % 2],
                   other = order->items[k / 2].stitches[1 - k % 2];
    if (!standings[own].blocked && standings[other].blocked) {
      standings[sets_find(runs, own)].rise += thread_rise(mesh, &stitches[own], body, up);
    }
  }
  for (uint32_t s = 0; s < mesh->stitches.count; s++) {
    standings[sets_find(lines, s)].has_clear |= !standings[s].blocked;
    standings[sets_find(lines, s)].has_under |= standings[s].rise < UNDER;
  }
  for (uint32_t s = 0; s < mesh->stitches.count; s++) {
    const StitchStanding *line = &standings[sets_find(lines, s)];
    stitches[s].pulled = standings[s].blocked
                             ? !line->has_clear
                             : !(line->has_under && standings[sets_find(runs, s)].rise > OVER);
  }
}

bool stitch_order_begin(StitchOrder *order, BastedMesh *mesh, const TriangleTree *body, Point3 up) {
  const size_t count = mesh->stitches.count;
  StitchStanding *standings = calloc(count + 1, sizeof *standings);
  uint32_t *runs = sets_create(count), *lines = sets_create(count);
  const bool ok = standings && runs && lines && order_list(order, mesh);
  if (ok) {
    first_mark(order, mesh, body, up, standings, runs, lines);
  }
  free(standings);
  free(runs);
  free(lines);
  return ok;
}

/* The shortest of those that lead straight out from the thread's middle; zero if none does. */
static Point3 detour_find(const BastedMesh *mesh, const BastingStitch *stitch,
                          const TriangleTree *body) {
  enum { DIRECTIONS_TRIED = 12, LENGTHS_TRIED = 10 };
  const float FIRST_LENGTH = 0.5F, GROWTH = 1.5F;
  const Point3 from = point_carried(mesh, stitch->ends[0]), thread = stitch_thread(mesh, stitch),
               along = point_unit(thread),
               across = point_unit(point_cross(along, fabsf(along[2]) < 0.5F ? (Point3){0, 0, 1}
                                                                             : (Point3){1, 0, 0}));
  float length = FIRST_LENGTH * mesh->coarsest;
  for (int l = 0; l < LENGTHS_TRIED; l++) {
    Point3 sum = {0}, found = {0};
    for (int d = 0; d < DIRECTIONS_TRIED; d++) {
      const float angle = 2 * (float)M_PI * (float)d / DIRECTIONS_TRIED;
      const Point3 way = cosf(angle) * across + sinf(angle) * point_cross(along, across),
                   via = from + thread / 2 + length * way;
      if (!triangle_tree_blocks(body, from, via) &&
          !triangle_tree_blocks(body, via, from + thread)) {
        sum += found = way;
      }
    }
    if (point_length(found) > 0) {
      return (length + mesh->coarsest) * (point_length(sum) > 0.5F ? point_unit(sum) : found);
    }
    length *= GROWTH;
  }
  return (Point3){0};
}

/* It goes through the order both ways, so that a clear run is taken up at once. */
void stitch_order_advance(const StitchOrder *order, BastedMesh *mesh, const TriangleTree *body) {
  for (size_t k = 0; k < 2 * order->count; k++) {
    const uint32_t *pair = order->items[k < order->count ? k : 2 * order->count - 1 - k].stitches;
    BastingStitch *a = &mesh->stitches.items[pair[0]], *b = &mesh->stitches.items[pair[1]];
    if (a->pulled != b->pulled) {
      BastingStitch *next = a->pulled ? b : a;
      next->pulled = (a->pulled ? a : b)->opening < NEARLY_CLOSED * mesh->coarsest ||
                     !stitch_is_blocked(mesh, next, body);
    }
  }
  for (size_t s = 0; s < mesh->stitches.count; s++) {
    BastingStitch *stitch = &mesh->stitches.items[s];
    stitch->detour = stitch->pulled && stitch_is_blocked(mesh, stitch, body)
                         ? detour_find(mesh, stitch, body)
                         : (Point3){0};
  }
}
