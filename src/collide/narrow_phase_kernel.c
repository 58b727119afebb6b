/* The narrow phase, with one pair of facets to a lane. */
#include "collide/ccd.h"
#include "collide/narrow_phase.h"

/* The distance at which an advance stops, as a share of the gap or the distance at the start. In
 * listing, this is where the plane of an impact is taken. */
static const float LISTING_FLOOR = 0.65F, CHECKING_FLOOR = 0.4F;
enum { MOST_LISTING_ADVANCES = 12, MOST_CHECKING_ADVANCES = 200 };

/* An edge-edge pair takes over from its ends' vertex pairs within this share of the gap. */
static const float HANDOVER = 0.25F;
/* A plane that has turned less than this cosine during the step still lies between its features. */
static const float SAME_PLANE = 0.7F;

/* Positions are from the base of each first facet's first corner. It owns nothing. */
typedef struct {
  Wide3 start[2 * CORNERS], end[2 * CORNERS], flat[2 * CORNERS];
  Mask features[2], vertices[2 * CORNERS];
  Wide gap;
  Mask adjacent; /* where the two lie so near in one cloth that `flat` matters */
  const CollisionMesh *mesh;
  CandidatePair *const *pairs;
  ProximityBatch *found;
  Wide *clearance; /* m: the least of the features listed so far */
  bool banded;     /* in any lane; only then do the `vertices` matter */
} PairLanes;

INLINE void lane_set(Wide3 *to, int lane, Point3 value) {
  to->x[lane] = value[0];
  to->y[lane] = value[1];
  to->z[lane] = value[2];
}

INLINE Point3 lane_point(Wide3 from, int lane) {
  return (Point3){from.x[lane], from.y[lane], from.z[lane]};
}

static Flat corner_flat(const CollisionMesh *mesh, const Facet *facet, int corner) {
  const Body *body = &mesh->bodies.items[facet->body];
  if (facet->square.fill == SQUARE_NONE) {
    static const int LONE_CORNERS[CORNERS] = {0, 1, 0, 2};
    const Trim *trim = body->piece->outline.trim;
    const Triangle *triangle =
        &trim->triangles.items[facet - mesh->facets.items - body->first_band];
    return trim->points.items[triangle->corner[LONE_CORNERS[corner]]].at;
  }
  const Site site = mesh->vertices.items[facet->corners[corner]].site;
  const double *spacing = body->piece->levels[0].spacing;
  return (Flat){site.i * spacing[WARP], site.j * spacing[WEFT]};
}

static bool lane_set_band(PairLanes *batch, int lane, const Facet *const facets[2]) {
  const Flat origin = corner_flat(batch->mesh, facets[0], 0);
  for (int k = 0; k < 2 * CORNERS; k++) {
    const Flat flat = flat_sub(corner_flat(batch->mesh, facets[k / CORNERS], k % CORNERS), origin);
    lane_set(&batch->flat[k], lane, (Point3){(float)flat.x, (float)flat.y});
  }
  return true;
}

static bool lane_set_flat(PairLanes *batch, int lane, const Facet *const facets[2]) {
  const CollisionVertex *vertices = batch->mesh->vertices.items;
  const double *spacing = batch->mesh->bodies.items[facets[0]->body].piece->levels[0].spacing;
  const Point3 scale = {(float)spacing[WARP], (float)spacing[WEFT]};
  const Site origin = facets[0]->square.first, other = facets[1]->square.first;
  const Point3 between = scale * (Point3){(float)(other.i - origin.i), (float)(other.j - origin.j)};
  const Point3 outside = point_max(between - scale * (float)(1 << facets[0]->square.level),
                                   -between - scale * (float)(1 << facets[1]->square.level));
  if (KEPT_SHARE * point_largest(outside) > batch->gap[lane]) {
    return false;
  }
  for (int k = 0; k < 2 * CORNERS; k++) {
    const Site site = vertices[facets[k / CORNERS]->corners[k % CORNERS]].site;
    lane_set(&batch->flat[k], lane,
             scale * (Point3){(float)(site.i - origin.i), (float)(site.j - origin.j)});
  }
  return true;
}

/* The start is turned with a turning obstacle. Seen from that, only the cloth moves, and the far
 * corners of large triangles do not hold up the advance. */
static void lane_load(PairLanes *batch, int lane) {
  const CollisionMesh *mesh = batch->mesh;
  const Facet *const facets[2] = {&mesh->facets.items[batch->pairs[lane]->facets.first],
                                  &mesh->facets.items[batch->pairs[lane]->facets.second]};
  const Body *other = &mesh->bodies.items[facets[1]->body];
  const Point3 origin = mesh->vertex_paths.items[facets[0]->corners[0]].base;
  for (int side = 0; side < 2; side++) {
    batch->features[side][lane] = (int32_t)facets[side]->features;
    for (int corner = 0; corner < CORNERS; corner++) {
      const VertexPath *path = &mesh->vertex_paths.items[facets[side]->corners[corner]];
      const Point3 base = path->base - origin, start = base + path->start;
      lane_set(&batch->start[side * CORNERS + corner], lane,
               other->turning ? point_from(rotation_apply(&other->turn, point_vec(start))) : start);
      batch->vertices[side * CORNERS + corner][lane] = (int32_t)facets[side]->corners[corner];
      lane_set(&batch->end[side * CORNERS + corner], lane, base + path->end);
    }
  }
  batch->gap[lane] = bodies_gap(&mesh->bodies.items[facets[0]->body], other);
  const bool banded = facets_are_banded(mesh, facets[0], facets[1]);
  batch->banded |= banded;
  batch->adjacent[lane] = -(facets[0]->body == facets[1]->body &&
                            (banded ? lane_set_band : lane_set_flat)(batch, lane, facets));
}

/* Two features of each pair in a batch. */
typedef struct {
  int corners[4]; /* among the batch's eight */
  bool edges;
  Mask present;
} FeaturePair;

INLINE Features features_of(const Wide3 *all, const FeaturePair *feature_pair) {
  const int *corners = feature_pair->corners;
  return (Features){{all[corners[0]], all[corners[1]], all[corners[2]], all[corners[3]]}};
}

INLINE void ccd_begin(Advancement *advance, const PairLanes *batch, const FeaturePair *feature_pair,
                      bool edges) {
  advance->gap = batch->gap;
  advance->present = feature_pair->present;
  if (mask_any(batch->adjacent & feature_pair->present)) {
    const Features flat = features_of(batch->flat, feature_pair);
    const Wide distance = closest_of(&flat, edges).distance;
    advance->gap =
        wide_select(batch->adjacent, wide_min(batch->gap, KEPT_SHARE * distance), batch->gap);
    advance->present &= ~batch->adjacent | (distance > TOUCHING);
  }
  advance->start = features_of(batch->start, feature_pair);
  advance->end = features_of(batch->end, feature_pair);
  advance->at_start = closest_of(&advance->start, edges);
}

/* Features that slide hand their pressure on to their neighbours. So friction goes by how far apart
 * they would be with their places of the end, but their heights of the start. Height is along the
 * normal of whichever time they are nearer at. The end's plane may slant, so it is trusted only up
 * to twice the end's depth. */
INLINE Wide friction_distance(const Advancement *advance, Wide3 at_start, Wide3 at_end) {
  const Closest *first = &advance->at_start, *last = &advance->last;
  const Wide lowered =
      length3(add_scaled3(at_end, dot3(first->normal, sub3(at_start, at_end)), first->normal));
  return wide_select(first->distance <= last->distance, wide_max(lowered, first->distance),
                     wide_max(dot3(last->normal, at_start),
                              wide_max(advance->floor, 2 * last->distance - advance->gap)));
}

static void pairs_add(const PairLanes *batch, const FeaturePair *feature_pair,
                      const Advancement *advance, Mask chosen) {
  const Closest *plane = &advance->last;
  const Wide3 at_start = features_separation(&advance->start, plane->weights);
  const Wide3 at_end = features_separation(&advance->end, plane->weights);
  /* Features that have passed each other by would be held on the wrong side. */
  chosen &= advance->stopped | (dot3(plane->normal, at_start) > advance->floor) |
            (dot3(plane->normal, advance->at_start.normal) > SAME_PLANE);
  const Wide strength =
      wide_min(plane->inward * wide_inverse(HANDOVER * advance->gap), wide_all(1));
  const Wide friction_gap = friction_distance(advance, at_start, at_end);
  const Facet *facets = batch->mesh->facets.items;
  for (int lane = 0; lane < LANES; lane++) {
    if (!chosen[lane]) {
      continue;
    }
    ProximityPair pair = {lane_point(plane->normal, lane),
                          lane_point(at_start, lane),
                          lane_point(at_end, lane),
                          .pair = batch->pairs[lane]->facets,
                          advance->gap[lane],
                          advance->at_start.distance[lane],
                          friction_gap[lane],
                          feature_pair->edges ? strength[lane] : 1,
                          feature_pair->edges       ? EDGE_EDGE
                          : plane->inward[lane] > 0 ? VERTEX_FACE
                                                    : VERTEX_BORDER};
    for (int k = 0; k < 4; k++) {
      const int corner = feature_pair->corners[k];
      pair.weights[k] = plane->weights[k][lane];
      pair.vertices[k] =
          facets[corner < CORNERS ? pair.pair.first : pair.pair.second].corners[corner % CORNERS];
    }
    batch->found->out_of_memory |= !LIST_ADD(batch->found->pairs, pair);
  }
}

INLINE Wide checking_floor(const Advancement *advance) {
  return CHECKING_FLOOR * wide_min(KEPT_GAP * advance->gap, advance->at_start.distance);
}

INLINE void feature_pair_list_as(const PairLanes *batch, const FeaturePair *feature_pair,
                                 bool edges) {
  Advancement advance;
  ccd_begin(&advance, batch, feature_pair, edges);
  advance.floor = LISTING_FLOOR * wide_min(advance.gap, advance.at_start.distance);
  ccd_advance(&advance, edges, MOST_LISTING_ADVANCES);
  const Wide clearance =
      wide_where(~advance.stopped, advance.floor - ARRIVED * checking_floor(&advance));
  *batch->clearance =
      wide_select(advance.present, wide_min(*batch->clearance, clearance), *batch->clearance);
  const Wide reach = advance.gap + wide_at_most(REACH_SHARE * advance.gap, MOST_REACH);
  Mask near = advance.present & ~advance.stopped & (advance.at_end < reach);
  if (mask_any(near)) {
    const Closest at_end = closest_of(&advance.end, edges);
    closest_keep(&advance.last, &at_end, near);
    near &= at_end.distance < reach;
  }
  Mask chosen = near | advance.stopped;
  if (edges) {
    chosen &= advance.last.inward > 0;
  }
  if (mask_any(chosen)) {
    pairs_add(batch, feature_pair, &advance, chosen);
  }
}

INLINE void feature_pair_check_as(const PairLanes *batch, const FeaturePair *feature_pair,
                                  bool edges) {
  Advancement advance;
  ccd_begin(&advance, batch, feature_pair, edges);
  advance.floor = checking_floor(&advance);
  ccd_advance(&advance, edges, MOST_CHECKING_ADVANCES);
  const Wide closeness = wide_where(~advance.stopped, advance.at_end * wide_inverse(advance.gap));
  Closeness *closest = &batch->found->closest;
  if (mask_any(advance.present & (closeness < closest->closeness))) {
    for (int lane = 0; lane < LANES; lane++) {
      if (advance.present[lane] && closeness[lane] < closest->closeness) {
        *closest = (Closeness){closeness[lane], batch->pairs[lane]->facets};
      }
    }
  }
}

/* Calls with constants compile to code without the unused branches. */
static void feature_pair_list(const PairLanes *batch, const FeaturePair *feature_pair) {
  feature_pair->edges ? feature_pair_list_as(batch, feature_pair, true)
                      : feature_pair_list_as(batch, feature_pair, false);
}

static void feature_pair_check(const PairLanes *batch, const FeaturePair *feature_pair) {
  feature_pair->edges ? feature_pair_check_as(batch, feature_pair, true)
                      : feature_pair_check_as(batch, feature_pair, false);
}

typedef void FeaturePairAction(const PairLanes *batch, const FeaturePair *feature_pair);

INLINE Mask batch_has(const PairLanes *batch, int side, int bit) {
  return (batch->features[side] & (1 << bit)) != 0;
}

/* Features with a vertex in common never meet. */
INLINE void feature_pair_visit(const PairLanes *batch, FeaturePair feature_pair,
                               FeaturePairAction *action) {
  const int first_count = feature_pair.edges ? 2 : 1;
  for (int a = 0; batch->banded && a < first_count; a++) {
    for (int b = first_count; b < 4; b++) {
      feature_pair.present &=
          batch->vertices[feature_pair.corners[a]] != batch->vertices[feature_pair.corners[b]];
    }
  }
  if (mask_any(feature_pair.present)) {
    action(batch, &feature_pair);
  }
}

static void batch_visit(const PairLanes *batch, FeaturePairAction *action) {
  for (int corner = 0; corner < 2 * CORNERS; corner++) {
    const int side = corner / CORNERS, other = side ? 0 : CORNERS;
    for (int t = 0; t < TRIANGLES; t++) {
      const int *at = TRIANGLE_CORNERS[t];
      const Mask present = batch_has(batch, side, corner % CORNERS) &
                           batch_has(batch, !side, FIRST_TRIANGLE_BIT + t);
      feature_pair_visit(
          batch,
          (FeaturePair){{corner, other + at[0], other + at[1], other + at[2]}, false, present},
          action);
    }
  }
  for (int a = 0; a < EDGES; a++) {
    for (int b = 0; b < EDGES; b++) {
      const int *first = EDGE_CORNERS[a], *second = EDGE_CORNERS[b];
      const Mask present =
          batch_has(batch, 0, FIRST_EDGE_BIT + a) & batch_has(batch, 1, FIRST_EDGE_BIT + b);
      feature_pair_visit(
          batch,
          (FeaturePair){
              {first[0], first[1], CORNERS + second[0], CORNERS + second[1]}, true, present},
          action);
    }
  }
}

static void pairs_visit(const CollisionMesh *mesh, CandidatePair *const *pairs, size_t count,
                        ProximityBatch *found, FeaturePairAction *action) {
  Wide clearance;
  PairLanes batch = {.mesh = mesh, .found = found, .clearance = &clearance};
  for (size_t first = 0; first < count; first += LANES) {
    batch.pairs = pairs + first;
    batch.features[0] = (Mask){0};
    batch.banded = false;
    for (int lane = 0; lane < LANES && first + (size_t)lane < count; lane++) {
      lane_load(&batch, lane);
    }
    clearance = wide_all(INFINITY);
    batch_visit(&batch, action);
    for (int lane = 0; action == feature_pair_list && lane < LANES && first + (size_t)lane < count;
         lane++) {
      batch.pairs[lane]->clearance = clearance[lane];
    }
  }
}

static void list(const CollisionMesh *mesh, CandidatePair *const *pairs, size_t count,
                 ProximityBatch *found) {
  found->pairs.count = 0;
  pairs_visit(mesh, pairs, count, found, feature_pair_list);
}

static void check(const CollisionMesh *mesh, CandidatePair *const *pairs, size_t count,
                  ProximityBatch *found) {
  found->closest = (Closeness){.closeness = 1};
  pairs_visit(mesh, pairs, count, found, feature_pair_check);
}

const NarrowPhaseKernels ISA_TABLE(narrow_phase_kernels) = {list, check};
