/* Contact of edges and triangles with solids, which may come between the particles: a sharp edge
 * across a cloth edge, or a corner under a triangle. A cell is the two triangles either side of the
 * diagonal from its first corner, as in the output. The signed distance to a convex solid is
 * convex, so each edge and triangle has one nearest point. */
#include "physics/contact/signed_distance.h"

enum { BISECTIONS = 18 };

/* An edge crosses a solid's edge where the distance's slope along it changes by this much. */
static const float LEAST_KINK = 0.02F;
/* The slope at which a point no longer stands for the nearest one. */
static const float MOST_SLOPE = 0.1F;
/* A corner this little outside a triangle, in barycentric terms, still counts as under it. */
static const float OVERLAP = 0.02F;
/* How much the surface's own normals decide which corner a triangle faces. */
static const float CORNER_BIAS = 0.02F;

typedef struct {
  const Block *block;
  Scratch *scratch;
  const ObstaclePath *path;
  int obstacle;
  SolidContacts *contacts;
} ElementSearch;

/* Up to one vector of edges or triangles. An edge repeats its second slot as its third. */
typedef struct {
  Mask slots[3];
  int count;
} ElementBatch;

INLINE Wide gather(const float *array, Mask slots) {
  Wide values;
  for (int lane = 0; lane < LANES; lane++) {
    values[lane] = array[slots[lane]];
  }
  return values;
}

INLINE Wide3 gather3(Field field, Mask slots) {
  return (Wide3){gather(field.x, slots), gather(field.y, slots), gather(field.z, slots)};
}

static Wide3 batch_point(const ElementBatch *batch, Field field, const Wide weights[3]) {
  const Wide3 first = gather3(field, batch->slots[0]);
  return add_scaled3(add_scaled3(first, weights[1], sub3(gather3(field, batch->slots[1]), first)),
                     weights[2], sub3(gather3(field, batch->slots[2]), first));
}

/* One point of each element in a batch. */
typedef struct {
  Wide weights[3];
  SupportPlane at_end;
  /* This fades to zero before the rule that finds the contact stops applying. One that switched on
   * and off would chatter. */
  Wide strength;
  /* The point slides as the element tilts. Otherwise each step would find its contacts deeper than
   * the last one left them, and the cloth would rattle. Too much only makes the solver cautious. */
  Wide rolling[3];
} ContactCandidate;

/* At the start, a triangle is held by its own plane, `face`, unless the obstacle reaches past that
 * elsewhere. The plane nearest to its point may be a side of the corner, and not stop it. */
static ContactPlane candidate_plane(const ElementSearch *search, const ElementBatch *batch,
                                    const ContactCandidate *candidate, const SupportPlane *face) {
  const StepArrays *work = &search->block->work;
  const Wide3 start =
      to_local3(&search->path->from, batch_point(batch, work->base, candidate->weights),
                batch_point(batch, work->start, candidate->weights));
  SupportPlane at_start = obstacle_nearest(search->path->obstacle, start);
  if (face) {
    const Mask own = (face->distance > 0) | (at_start.distance < search->contacts->law.clearance);
    at_start = (SupportPlane){select3(own, face->normal, at_start.normal),
                              wide_select(own, face->distance, at_start.distance)};
  }
  return plane_between(search->path, &search->contacts->law, start,
                       batch_point(batch, search->scratch->local_position, candidate->weights),
                       at_start, candidate->at_end);
}

/* Lists the points that come within reach. */
static void batch_emit(const ElementSearch *search, const ElementBatch *batch,
                       const ContactCandidate *candidate, const ContactPlane *plane) {
  const Block *block = search->block;
  Wide heights[3];
  Wide depth = plane->depth;
  for (int k = 0; k < 3; k++) {
    heights[k] = dot3(plane->normal, gather3(block->work.offset, batch->slots[k]));
    depth += candidate->weights[k] * heights[k];
  }
  const Mask chosen = (candidate->strength > 0) & (plane->depth > -search->contacts->law.reach);
  for (int lane = 0; lane < batch->count; lane++) {
    ElementContact *contact = chosen[lane] ? CONTACT_ADD(search->contacts, elements) : NULL;
    if (contact) {
      const int a = batch->slots[0][lane], b = batch->slots[1][lane];
      const float *weights = b - a == 1               ? block->weights.edge[WARP]
                             : b - a == block->stride ? block->weights.edge[WEFT]
                                                      : block->weights.cell;
      *contact = (ElementContact){
          .obstacle = search->obstacle,
          .normal = {plane->normal.x[lane], plane->normal.y[lane], plane->normal.z[lane]},
          .depth = depth[lane],
          .approach = plane->approach[lane],
          .weight = weights[a] * fminf(candidate->strength[lane], 1),
          .tilt = {heights[1][lane] - heights[0][lane], heights[2][lane] - heights[0][lane]}};
      for (int k = 0; k < 3; k++) {
        contact->slots[k] = batch->slots[k][lane];
        contact->weights[k] = candidate->weights[k][lane];
        contact->rolling[k] = candidate->rolling[k][lane];
      }
    }
  }
}

/* The slope sought along an edge: zero if the ends allow it, and otherwise just inside theirs, so
 * that cloth lying flat across a solid's edge is held there. */
INLINE Wide slope_sought(Wide first, Wide second) {
  return wide_clamp((Wide){0}, first + LEAST_KINK / 2, second - LEAST_KINK / 2);
}

/* By bisection: the point of an edge, from 0 to 1, where the distance has the slope sought. */
static Wide edge_search(const Obstacle *obstacle, Wide3 first, Wide3 edge, Wide sought) {
  const Wide3 along = unit3(edge);
  Wide share = wide_all(0.5F), half_width = wide_all(0.25F);
  for (int k = 0; k < BISECTIONS; k++) {
    const SupportPlane nearest = obstacle_nearest(obstacle, add_scaled3(first, share, edge));
    share -= wide_times_sign(half_width, dot3(nearest.normal, along) - sought);
    half_width *= 0.5F;
  }
  return share;
}

static Wide3 corner_at_start(const ElementSearch *search, Mask slots) {
  const StepArrays *work = &search->block->work;
  return to_local3(&search->path->from, gather3(work->base, slots), gather3(work->start, slots));
}

static void edges_resolve(const ElementSearch *search, ElementBatch *batch) {
  const Obstacle *obstacle = search->path->obstacle;
  const Scratch *scratch = search->scratch;
  const Wide3 first = gather3(scratch->local_position, batch->slots[0]);
  const Wide3 edge = sub3(gather3(scratch->local_position, batch->slots[1]), first),
              along = unit3(edge);
  const Wide at_first = dot3(gather3(scratch->obstacle_normal, batch->slots[0]), along);
  const Wide at_second = dot3(gather3(scratch->obstacle_normal, batch->slots[1]), along);
  const Wide sought = slope_sought(at_first, at_second), kink = at_second - at_first;
  Wide share = edge_search(obstacle, first, edge, sought);
  ContactCandidate candidate = {
      {1 - share, share},
      obstacle_nearest(obstacle, add_scaled3(first, share, edge)),
      wide_min(kink * (1 / LEAST_KINK) - 1, 2 - wide_abs(sought) * (2 / MOST_SLOPE)),
      {wide_inverse(wide_at_least(kink * length3(edge), WIDE_TINY))}};
  ContactPlane plane = candidate_plane(search, batch, &candidate, NULL);
  if (mask_any(plane.crossing)) { /* it is to be stopped where it is nearest now */
    const Wide3 from = corner_at_start(search, batch->slots[0]);
    const Wide3 now = sub3(corner_at_start(search, batch->slots[1]), from);
    share = wide_select(plane.crossing, edge_search(obstacle, from, now, sought), share);
    candidate.weights[0] = 1 - share;
    candidate.weights[1] = share;
    candidate.at_end = obstacle_nearest(obstacle, add_scaled3(first, share, edge));
    plane = candidate_plane(search, batch, &candidate, NULL);
  }
  batch_emit(search, batch, &candidate, &plane);
  batch->count = 0;
}

/* The obstacle's support point along `direction`; for a round one, its centre of curvature. */
INLINE Wide3 obstacle_tip(const Obstacle *obstacle, Wide3 direction) {
  if (obstacle->shape == SHAPE_BOX) {
    return times_sign3(all3(vec_scale(obstacle->size, 0.5)), direction);
  }
  const float rim = obstacle->shape == SHAPE_CYLINDER ? (float)obstacle->radius : 0;
  const float half_length = obstacle->shape == SHAPE_SPHERE ? 0 : (float)obstacle->length / 2;
  Wide3 tip = scale3(radial3(direction), wide_all(rim));
  tip.z = wide_times_sign(wide_all(half_length), direction.z);
  return tip;
}

static void triangles_resolve(const ElementSearch *search, ElementBatch *batch) {
  const Obstacle *obstacle = search->path->obstacle;
  const Scratch *scratch = search->scratch;
  const Wide3 first = gather3(scratch->local_position, batch->slots[0]);
  const Wide3 b = sub3(gather3(scratch->local_position, batch->slots[1]), first);
  const Wide3 c = sub3(gather3(scratch->local_position, batch->slots[2]), first);
  const Wide3 area = cross3(b, c);
  const Wide3 start = corner_at_start(search, batch->slots[0]);
  const Wide3 normal = scale3(unit3(area), wide_times_sign(wide_all(1), dot3(area, start)));
  const Wide third = wide_all(1.0F / 3);
  const Wide3 outward =
      batch_point(batch, scratch->obstacle_normal, (Wide[3]){third, third, third});
  const Wide3 tip =
      sub3(obstacle_tip(obstacle, add_scaled3(normal, wide_all(CORNER_BIAS), outward)), first);

  const Wide per_area = wide_inverse(dot3(area, area) + WIDE_TINY);
  const Wide weight_b = dot3(cross3(tip, c), area) * per_area;
  const Wide weight_c = dot3(cross3(b, tip), area) * per_area;
  const Wide weight_a = 1 - weight_b - weight_c;
  const Wide strength = 1 + wide_min(wide_min(weight_a, weight_b), weight_c) * (1 / OVERLAP);
  if (mask_any(strength > 0)) {
    const bool round = obstacle->shape == SHAPE_SPHERE || obstacle->shape == SHAPE_CAPSULE;
    const float radius = round ? (float)obstacle->radius : 0;
    const Wide rolling = per_area * fmaxf((float)obstacle->radius, search->block->spacing[WARP]);
    const ContactCandidate candidate = {
        {weight_a, weight_b, weight_c},
        {normal, -dot3(normal, tip) - radius},
        strength,
        {rolling * dot3(c, c), -rolling * dot3(b, c), rolling * dot3(b, b)}};
    const Wide3 was = unit3(cross3(sub3(corner_at_start(search, batch->slots[1]), start),
                                   sub3(corner_at_start(search, batch->slots[2]), start)));
    SupportPlane face = {scale3(was, wide_times_sign(wide_all(1), dot3(area, start))), {0}};
    face.distance = dot3(face.normal, sub3(start, add3(first, tip))) - radius;
    const ContactPlane plane = candidate_plane(search, batch, &candidate, &face);
    batch_emit(search, batch, &candidate, &plane);
  }
  batch->count = 0;
}

typedef void Resolve(const ElementSearch *search, ElementBatch *batch);

/* Adds the chosen lanes, whose corners lie at `slot` and at `b` and `c` slots after it. */
static void batch_add(const ElementSearch *search, ElementBatch *batch, Resolve *resolve,
                      Mask chosen, int slot, int b, int c) {
  for (int lane = 0; lane < LANES; lane++) {
    if (chosen[lane]) {
      batch->slots[0][batch->count] = slot + lane;
      batch->slots[1][batch->count] = slot + lane + b;
      batch->slots[2][batch->count] = slot + lane + c;
      if (++batch->count == LANES) {
        resolve(search, batch);
      }
    }
  }
}

/* Whether the distance bends along the edge to the particle `step` slots on, and its two slopes. */
typedef struct {
  Mask bends;
  Wide first, second;
} EdgeProfile;

INLINE EdgeProfile edge_profile(const Scratch *scratch, int slot, int step) {
  const Wide3 along = unit3(
      sub3(load3(scratch->local_position, slot + step), load3(scratch->local_position, slot)));
  const Wide first = dot3(load3(scratch->obstacle_normal, slot), along);
  const Wide second = dot3(load3(scratch->obstacle_normal, slot + step), along);
  return (EdgeProfile){second - first > LEAST_KINK, first, second};
}

/* Places the block in the obstacle's frame. False if none of it is within `range`. */
static bool block_to_obstacle_frame(const ElementSearch *search, float range) {
  const StepArrays *work = &search->block->work;
  Scratch *scratch = search->scratch;
  Mask any = {0};
  FOR_EACH_LANES (slot, search->block->edges) {
    const Wide3 base = load3(work->base, slot);
    const Wide3 start = to_local3(&search->path->from, base, load3(work->start, slot));
    const Wide3 end = to_local3(&search->path->to, base, load3(work->offset, slot));
    const SupportPlane nearest = obstacle_nearest(search->path->obstacle, end);
    const Wide closest = nearest.distance - length3(sub3(end, start));
    store3(scratch->local_position, slot, end);
    store3(scratch->obstacle_normal, slot, nearest.normal);
    wide_store(scratch->distance + slot, closest);
    any |= closest < range;
  }
  return mask_any(any);
}

static void find_against(const ElementSearch *search, ElementTests tests) {
  const float MOST_STRETCH = 1.5F;
  const Block *block = search->block;
  const SolidLaw *law = &search->contacts->law;
  const float range = law->clearance + law->reach +
                      MOST_STRETCH * hypotf(block->spacing[WARP], block->spacing[WEFT]);
  if (!block_to_obstacle_frame(search, range)) {
    return;
  }
  const int steps[3] = {1, block->stride, block->stride + 1};
  const float *const weights[3] = {block->weights.edge[WARP], block->weights.edge[WEFT],
                                   block->weights.cell};
  ElementBatch edges = {0}, triangles = {0};
  FOR_EACH_LANES (slot, block->elements) {
    const Mask near = wide_load(search->scratch->distance + slot) < range;
    if (!mask_any(near)) {
      continue;
    }
    Mask curved = {0};
    for (int k = 0; k < 3; k++) {
      const EdgeProfile profile = edge_profile(search->scratch, slot, steps[k]);
      const Mask bends = near & profile.bends & (wide_load(weights[k] + slot) > TRACE_WEIGHT);
      const Mask crosses =
          bends & (wide_abs(slope_sought(profile.first, profile.second)) < MOST_SLOPE);
      if (mask_any(crosses)) {
        batch_add(search, &edges, edges_resolve, crosses, slot, steps[k], steps[k]);
      }
      curved |= bends;
    }
    curved &= wide_load(block->weights.cell + slot) > 0;
    if (tests == TEST_TRIANGLES && mask_any(curved)) {
      batch_add(search, &triangles, triangles_resolve, curved, slot, steps[2], steps[0]);
      batch_add(search, &triangles, triangles_resolve, curved, slot, steps[2], steps[1]);
    }
  }
  edges_resolve(search, &edges);
  triangles_resolve(search, &triangles);
}

static void find(const Block *block, Scratch *scratch, const ObstaclePaths *obstacles,
                 SolidContacts *contacts) {
  for (size_t o = 0; o < obstacles->count; o++) {
    const ObstaclePath *path = &obstacles->paths[o];
    const ElementTests tests = element_tests_for(block, path->obstacle);
    if (tests != TEST_NO_ELEMENTS) {
      find_against(&(ElementSearch){block, scratch, path, (int)o, contacts}, tests);
    }
  }
}

const ElementSearchKernels ISA_TABLE(element_search_kernels) = {find};
