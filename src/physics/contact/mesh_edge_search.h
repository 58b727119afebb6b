/* Contact of a yarn's spline with the sharp edges of a rigid mesh, so that cloth slides over those
 * as it does over a solid's. It only guides the cloth: collision detection keeps the two apart.
 *
 * Seen along a mesh's edge, the spline is a plane curve that passes a point. */
#pragma once

#include "physics/contact/spline_search.h"

/* Beyond its ends, an edge curves away with a radius of this many cells, to a slope of 1. */
static const float END_RADIUS = 0.1F;
/* Edges shorter than this many cells are left out. Too many would bear on one hinge. */
static const float SHORTEST_EDGE = 1.0F / 16;

/* A spline with the edge's start for its origin, and without its part along the edge. */
INLINE Spline spline_across(const SharpEdge *edge, const Wide3 points[3]) {
  const Wide3 along = all3(edge->along), from = all3(edge->from);
  return spline_of(across3(sub3(points[1], from), along), across3(sub3(points[0], from), along),
                   across3(sub3(points[2], from), along));
}

/* Negative while the curve nears the origin. */
INLINE Wide receding(const Spline *curve, Wide u) {
  return dot3(spline_point(curve, u), spline_tangent(curve, u));
}

/* Where a curve passes the origin. The normal is on the outside of its bend. */
typedef struct {
  Wide u;
  SupportPlane plane;
} Passage;

static inline Passage passage_of(const SharpEdge *edge, const Spline *curve) {
  Wide u = wide_all(0.5F), half_width = wide_all(0.25F);
  for (int k = 0; k < BISECTIONS; k++) {
    u -= wide_times_sign(half_width, receding(curve, u));
    half_width *= 0.5F;
  }
  const Wide3 square = unit3(cross3(spline_tangent(curve, u), all3(edge->along)));
  const Wide3 normal = scale3(square, wide_times_sign(wide_all(1), -dot3(square, curve->bend)));
  return (Passage){u, {normal, dot3(normal, spline_point(curve, u))}};
}

/* Whether the origin lies inside the bend of a hinge's two straight edges. */
INLINE Mask hinge_encloses(const SharpEdge *edge, const Spline *curve) {
  const Wide3 along = all3(edge->along), second = add3(curve->tangent, curve->bend);
  const Wide3 middle = add_scaled3(curve->first, wide_all(0.5F), curve->tangent);
  const Wide turn = dot3(cross3(curve->tangent, second), along);
  return (turn * dot3(cross3(middle, curve->tangent), along) > 0) &
         (turn * dot3(cross3(middle, second), along) > 0);
}

/* The plane for a point that is `place` metres along the edge. */
INLINE SupportPlane plane_past_ends(const SharpEdge *edge, SupportPlane plane, Wide place,
                                    float radius) {
  const Wide past = place - wide_clamp(place, wide_all(0), wide_all((float)edge->length));
  const Wide slope = wide_clamp(past * (1 / radius), wide_all(-1), wide_all(1));
  const Wide shrink = wide_rsqrt(1 + slope * slope);
  return (SupportPlane){scale3(add_scaled3(plane.normal, slope, all3(edge->along)), shrink),
                        (plane.distance + slope * (past - 0.5F * radius * slope)) * shrink};
}

static inline void mesh_splines_resolve(const ElementSearch *search, ElementBatch *batch) {
  const float LEAST_CROSSING = 0.25F; /* the sine of the angle between yarn and edge */
  const float ROLLING = 0.25F;        /* as at a solid's square edge */
  const SharpEdge *edge = search->edge;
  const SolidLaw *law = &search->contacts->law;
  if (batch->count == 0) {
    return;
  }
  Wide3 start[3], end[3];
  for (int k = 0; k < 3; k++) {
    start[k] = corner_at_start(search, batch->slots[k]);
    end[k] = gather3(search->scratch->local_position, batch->slots[k]);
  }
  const Spline curve = spline_across(edge, end), earlier = spline_across(edge, start);
  const Passage now = passage_of(edge, &earlier), then = passage_of(edge, &curve);
  const Spline whole = spline_of(end[1], end[0], end[2]),
               begun = spline_of(start[1], start[0], start[2]);
  const Wide3 point = spline_point(&whole, then.u);
  const Wide place = dot3(sub3(point, all3(edge->from)), all3(edge->along));
  const float radius = END_RADIUS * search->block->spacing[WARP];

  /* The cloth's own edges stand back here, as they do for a solid, by the spline standing out. */
  const Wide inside = wide_at_most(-dot3(then.plane.normal, curve.bend) / law->limit, 1);
  SupportPlane at_start = plane_past_ends(edge, now.plane, place, radius),
               at_end = plane_past_ends(edge, then.plane, place, radius);
  at_start.distance -= STANDING_BACK * law->limit * inside;
  at_end.distance -= STANDING_BACK * law->limit * inside;

  const Wide length = length3(spline_tangent(&whole, then.u));
  const Wide crossing = length3(spline_tangent(&curve, then.u)) / (length + WIDE_TINY);
  const Wide facing = dot3(then.plane.normal, all3(edge->outward));
  ContactCandidate candidate = spline_candidate_at(then.u, ROLLING / (length + WIDE_TINY));
  candidate.strength =
      wide_where(hinge_encloses(edge, &earlier) & (dot3(now.plane.normal, then.plane.normal) > 0),
                 wide_min(wide_min(inside, crossing * (1 / LEAST_CROSSING) - 1), 1 + 4 * facing));
  const ContactPlane plane = plane_chosen(search->path, law, spline_point(&begun, then.u), point,
                                          at_start, at_end, mask_all(true));
  batch_emit(search, batch, &candidate, &plane);
  batch->count = 0;
}

/* The hinges along one yarn whose splines pass the edge. */
static inline void mesh_splines_find(const ElementSearch *search, const float *weights, int step) {
  const SharpEdge *edge = search->edge;
  const Field places = search->scratch->local_position;
  ElementBatch batch = {0};
  FOR_EACH_LANES (slot, search->block->elements) {
    const Wide3 arm = sub3(load3(places, slot), all3(edge->from));
    const Wide place =
        wide_clamp(dot3(arm, all3(edge->along)), wide_all(0), wide_all((float)edge->length));
    const Wide3 away = add_scaled3(arm, -place, all3(edge->along));
    Mask chosen = dot3(away, away) < search->range * search->range;
    if (!mask_any(chosen)) {
      continue;
    }
    const Spline curve =
        spline_across(edge, (Wide3[3]){load3(places, slot), load3(places, slot - step),
                                       load3(places, slot + step)});
    chosen &= hinge_exists(weights, slot, step) & (receding(&curve, wide_all(0)) < 0) &
              (receding(&curve, wide_all(1)) >= 0);
    batch_add(search, &batch, mesh_splines_resolve, chosen, slot, -step, step);
  }
  mesh_splines_resolve(search, &batch);
}

/* Places the block in the mesh's frame, and gives a box that holds it. */
static inline Box block_to_mesh_frame(const ElementSearch *search) {
  const Block *block = search->block;
  Wide3 low = all3((Vec3){INFINITY, INFINITY, INFINITY}), high = scale3(low, wide_all(-1));
  FOR_EACH_LANES (slot, block->edges) {
    const Wide3 end = to_local3(&search->path->to, load3(block->work.base, slot),
                                load3(block->work.offset, slot));
    store3(search->scratch->local_position, slot, end);
    const Mask used = (wide_load(block->weights.edge[WARP] + slot) > 0) |
                      (wide_load(block->weights.edge[WEFT] + slot) > 0);
    low = select3(
        used, (Wide3){wide_min(low.x, end.x), wide_min(low.y, end.y), wide_min(low.z, end.z)}, low);
    high = select3(
        used, (Wide3){wide_max(high.x, end.x), wide_max(high.y, end.y), wide_max(high.z, end.z)},
        high);
  }
  Box box = box_empty();
  for (int lane = 0; lane < LANES; lane++) {
    if (low.x[lane] <= high.x[lane]) {
      box_include(&box, lane3(low, lane));
      box_include(&box, lane3(high, lane));
    }
  }
  return box;
}

static inline bool edge_is_near(const SharpEdge *edge, Box box, double range) {
  const Vec3 a = edge->from, b = vec_add_scaled(a, edge->length, edge->along);
  return MIN(a.x, b.x) < box.high.x + range && MAX(a.x, b.x) > box.low.x - range &&
         MIN(a.y, b.y) < box.high.y + range && MAX(a.y, b.y) > box.low.y - range &&
         MIN(a.z, b.z) < box.high.z + range && MAX(a.z, b.z) > box.low.z - range;
}

static inline void mesh_edges_find(ElementSearch search) {
  const Block *block = search.block;
  const ObstacleMesh *mesh = &search.path->obstacle->mesh;
  const Box box = block_to_mesh_frame(&search);
  search.range = fmaxf(block->spacing[WARP], block->spacing[WEFT]) + search.contacts->law.clearance;
  for (size_t e = 0; e < mesh->sharp_edges.count &&
                     mesh->sharp_edges.items[e].length >= SHORTEST_EDGE * search.range;
       e++) {
    search.edge = &mesh->sharp_edges.items[e];
    for (Yarn yarn = WARP; yarn < YARN_COUNT && edge_is_near(search.edge, box, search.range);
         yarn++) {
      mesh_splines_find(&search, block->weights.edge[yarn], block_step(block, yarn));
    }
  }
}
