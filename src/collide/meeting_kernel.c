/* The narrow search, with one pair of facets to a lane. */
#include "collide/advance.h"
#include "collide/meetings.h"

/* The distance at which an advance stops, as a share of the gap or the distance at the start. In
 * listing, this is where the plane of an impact is taken. */
static const float LISTING_FLOOR = 0.65F, CHECKING_FLOOR = 0.4F;
enum { MOST_LISTING_ADVANCES = 12, MOST_CHECKING_ADVANCES = 200 };

/* Crossing edges take over from their ends' meetings within this share of the gap. */
static const float HANDOVER = 0.25F;
/* A plane that has turned less than this cosine during the step still lies between its features. */
static const float STEADY = 0.7F;

/* Positions are from the base of each first facet's first corner. */
typedef struct {
  Wide3 start[2 * CORNERS], end[2 * CORNERS], flat[2 * CORNERS];
  Mask features[2], vertices[2 * CORNERS];
  Wide gap;
  Mask kin; /* where the two lie so near in one cloth that `flat` matters */
  const Skin *skin;
  const Pair *pairs;
  Findings *findings;
  bool banded; /* in any lane; only then do the `vertices` matter */
} Batch;

INLINE void lane_set(Wide3 *to, int lane, Point3 value) {
  to->x[lane] = value[0];
  to->y[lane] = value[1];
  to->z[lane] = value[2];
}

INLINE Point3 lane_point(Wide3 from, int lane) {
  return (Point3){from.x[lane], from.y[lane], from.z[lane]};
}

static Flat corner_flat(const Skin *skin, const Facet *facet, int corner) {
  const Body *body = &skin->bodies.items[facet->body];
  if (facet->square.fill == SQUARE_NONE) {
    static const int LONE_CORNERS[CORNERS] = {0, 1, 0, 2};
    const Trim *trim = body->piece->outline.trim;
    const Triangle *triangle =
        &trim->triangles.items[facet - skin->facets.items - body->first_band];
    return trim->points.items[triangle->corner[LONE_CORNERS[corner]]].at;
  }
  const Site site = skin->vertices.items[facet->corners[corner]].site;
  const double *spacing = body->piece->levels[0].spacing;
  return (Flat){site.i * spacing[WARP], site.j * spacing[WEFT]};
}

static bool lane_set_band(Batch *batch, int lane, const Facet *const facets[2]) {
  const Flat origin = corner_flat(batch->skin, facets[0], 0);
  for (int k = 0; k < 2 * CORNERS; k++) {
    const Flat flat = flat_sub(corner_flat(batch->skin, facets[k / CORNERS], k % CORNERS), origin);
    lane_set(&batch->flat[k], lane, (Point3){(float)flat.x, (float)flat.y});
  }
  return true;
}

static bool lane_set_flat(Batch *batch, int lane, const Facet *const facets[2]) {
  const SkinVertex *vertices = batch->skin->vertices.items;
  const double *spacing = batch->skin->bodies.items[facets[0]->body].piece->levels[0].spacing;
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
static void lane_load(Batch *batch, int lane) {
  const Skin *skin = batch->skin;
  const Facet *const facets[2] = {&skin->facets.items[batch->pairs[lane].first],
                                  &skin->facets.items[batch->pairs[lane].second]};
  const Body *other = &skin->bodies.items[facets[1]->body];
  const Point3 origin = skin->passings.items[facets[0]->corners[0]].base;
  for (int side = 0; side < 2; side++) {
    batch->features[side][lane] = (int32_t)facets[side]->features;
    for (int corner = 0; corner < CORNERS; corner++) {
      const Passing *passing = &skin->passings.items[facets[side]->corners[corner]];
      const Point3 base = passing->base - origin, start = base + passing->start;
      lane_set(&batch->start[side * CORNERS + corner], lane,
               other->turning ? point_from(rotation_apply(&other->turn, point_vec(start))) : start);
      batch->vertices[side * CORNERS + corner][lane] = (int32_t)facets[side]->corners[corner];
      lane_set(&batch->end[side * CORNERS + corner], lane, base + passing->end);
    }
  }
  batch->gap[lane] = bodies_gap(&skin->bodies.items[facets[0]->body], other);
  const bool banded = facets_are_banded(skin, facets[0], facets[1]);
  batch->banded |= banded;
  batch->kin[lane] = -(facets[0]->body == facets[1]->body &&
                       (banded ? lane_set_band : lane_set_flat)(batch, lane, facets));
}

/* Two features of each pair in a batch. */
typedef struct {
  int corners[4]; /* among the batch's eight */
  bool edges;
  Mask present;
} Couple;

INLINE Features features_of(const Wide3 *all, const Couple *couple) {
  const int *corners = couple->corners;
  return (Features){{all[corners[0]], all[corners[1]], all[corners[2]], all[corners[3]]}};
}

INLINE void advance_begin(Advance *advance, const Batch *batch, const Couple *couple, bool edges) {
  advance->gap = batch->gap;
  advance->present = couple->present;
  if (mask_any(batch->kin & couple->present)) {
    const Features flat = features_of(batch->flat, couple);
    const Wide distance = closest_of(&flat, edges).distance;
    advance->gap = wide_select(batch->kin, wide_min(batch->gap, KEPT_SHARE * distance), batch->gap);
    advance->present &= ~batch->kin | (distance > TOUCHING);
  }
  advance->start = features_of(batch->start, couple);
  advance->end = features_of(batch->end, couple);
  advance->at_start = closest_of(&advance->start, edges);
}

/* Features that slide hand their pressure on to their neighbours. So friction goes by how far apart
 * they would be with their places of the end, but their heights of the start. Height is along the
 * normal of whichever time they are nearer at. The end's plane may slant, so it is trusted only up
 * to twice the end's depth. */
INLINE Wide distance_borne(const Advance *advance, Wide3 at_start, Wide3 at_end) {
  const Closest *first = &advance->at_start, *last = &advance->last;
  const Wide lowered =
      length3(add_scaled3(at_end, dot3(first->normal, sub3(at_start, at_end)), first->normal));
  return wide_select(first->distance <= last->distance, wide_max(lowered, first->distance),
                     wide_max(dot3(last->normal, at_start),
                              wide_max(advance->floor, 2 * last->distance - advance->gap)));
}

static void meetings_add(const Batch *batch, const Couple *couple, const Advance *advance,
                         Mask chosen) {
  const Closest *plane = &advance->last;
  const Wide3 at_start = features_apart(&advance->start, plane->shares);
  const Wide3 at_end = features_apart(&advance->end, plane->shares);
  /* Features that have passed each other by would be held on the wrong side. */
  chosen &= advance->stopped | (dot3(plane->normal, at_start) > advance->floor) |
            (dot3(plane->normal, advance->at_start.normal) > STEADY);
  const Wide strength =
      wide_min(plane->inward * wide_inverse(HANDOVER * advance->gap), wide_all(1));
  const Wide borne = distance_borne(advance, at_start, at_end);
  const Facet *facets = batch->skin->facets.items;
  for (int lane = 0; lane < LANES; lane++) {
    if (!chosen[lane]) {
      continue;
    }
    Meeting meeting = {lane_point(plane->normal, lane),
                       lane_point(at_start, lane),
                       lane_point(at_end, lane),
                       .pair = batch->pairs[lane],
                       advance->gap[lane],
                       advance->at_start.distance[lane],
                       borne[lane],
                       couple->edges ? strength[lane] : 1,
                       couple->edges             ? MEETING_EDGES
                       : plane->inward[lane] > 0 ? MEETING_FACE
                                                 : MEETING_BORDER};
    for (int k = 0; k < 4; k++) {
      const int corner = couple->corners[k];
      meeting.shares[k] = plane->shares[k][lane];
      meeting.vertices[k] = facets[corner < CORNERS ? meeting.pair.first : meeting.pair.second]
                                .corners[corner % CORNERS];
    }
    batch->findings->out_of_memory |= !LIST_ADD(batch->findings->meetings, meeting);
  }
}

INLINE void couple_list_as(const Batch *batch, const Couple *couple, bool edges) {
  Advance advance;
  advance_begin(&advance, batch, couple, edges);
  advance.floor = LISTING_FLOOR * wide_min(advance.gap, advance.at_start.distance);
  advance_run(&advance, edges, MOST_LISTING_ADVANCES);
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
    meetings_add(batch, couple, &advance, chosen);
  }
}

INLINE void couple_check_as(const Batch *batch, const Couple *couple, bool edges) {
  Advance advance;
  advance_begin(&advance, batch, couple, edges);
  advance.floor = CHECKING_FLOOR * wide_min(KEPT_GAP * advance.gap, advance.at_start.distance);
  advance_run(&advance, edges, MOST_CHECKING_ADVANCES);
  const Wide closeness = wide_where(~advance.stopped, advance.at_end * wide_inverse(advance.gap));
  Closeness *closest = &batch->findings->closest;
  if (mask_any(advance.present & (closeness < closest->closeness))) {
    for (int lane = 0; lane < LANES; lane++) {
      if (advance.present[lane] && closeness[lane] < closest->closeness) {
        *closest = (Closeness){closeness[lane], batch->pairs[lane]};
      }
    }
  }
}

/* Calls with constants compile to code without the unused branches. */
static void couple_list(const Batch *batch, const Couple *couple) {
  couple->edges ? couple_list_as(batch, couple, true) : couple_list_as(batch, couple, false);
}

static void couple_check(const Batch *batch, const Couple *couple) {
  couple->edges ? couple_check_as(batch, couple, true) : couple_check_as(batch, couple, false);
}

typedef void CoupleAction(const Batch *batch, const Couple *couple);

INLINE Mask batch_has(const Batch *batch, int side, int bit) {
  return (batch->features[side] & (1 << bit)) != 0;
}

/* Features with a vertex in common never meet. */
INLINE void couple_visit(const Batch *batch, Couple couple, CoupleAction *action) {
  const int first_count = couple.edges ? 2 : 1;
  for (int a = 0; batch->banded && a < first_count; a++) {
    for (int b = first_count; b < 4; b++) {
      couple.present &= batch->vertices[couple.corners[a]] != batch->vertices[couple.corners[b]];
    }
  }
  if (mask_any(couple.present)) {
    action(batch, &couple);
  }
}

static void batch_visit(const Batch *batch, CoupleAction *action) {
  for (int corner = 0; corner < 2 * CORNERS; corner++) {
    const int side = corner / CORNERS, other = side ? 0 : CORNERS;
    for (int t = 0; t < TRIANGLES; t++) {
      const int *at = TRIANGLE_CORNERS[t];
      const Mask present = batch_has(batch, side, corner % CORNERS) &
                           batch_has(batch, !side, FIRST_TRIANGLE_BIT + t);
      couple_visit(batch,
                   (Couple){{corner, other + at[0], other + at[1], other + at[2]}, false, present},
                   action);
    }
  }
  for (int a = 0; a < EDGES; a++) {
    for (int b = 0; b < EDGES; b++) {
      const int *first = EDGE_CORNERS[a], *second = EDGE_CORNERS[b];
      const Mask present =
          batch_has(batch, 0, FIRST_EDGE_BIT + a) & batch_has(batch, 1, FIRST_EDGE_BIT + b);
      couple_visit(
          batch,
          (Couple){{first[0], first[1], CORNERS + second[0], CORNERS + second[1]}, true, present},
          action);
    }
  }
}

static void pairs_visit(const Skin *skin, const Pair *pairs, size_t count, Findings *findings,
                        CoupleAction *action) {
  Batch batch = {.skin = skin, .findings = findings};
  for (size_t first = 0; first < count; first += LANES) {
    batch.pairs = pairs + first;
    batch.features[0] = (Mask){0};
    batch.banded = false;
    for (int lane = 0; lane < LANES && first + (size_t)lane < count; lane++) {
      lane_load(&batch, lane);
    }
    batch_visit(&batch, action);
  }
}

static void list(const Skin *skin, const Pair *pairs, size_t count, Findings *findings) {
  findings->meetings.count = 0;
  pairs_visit(skin, pairs, count, findings, couple_list);
}

static void check(const Skin *skin, const Pair *pairs, size_t count, Findings *findings) {
  findings->closest = (Closeness){.closeness = 1};
  pairs_visit(skin, pairs, count, findings, couple_check);
}

const MeetingKernels ISA_TABLE(meeting_kernels) = {list, check};
