#include "collide/beads.h"

#include <stdlib.h>

enum { BATCH = 512 }; /* beads for a thread at a time */
#define NO_BEAD UINT32_MAX

/* In spacings. No bead fits between four others. */
static const float RADIUS = 0.75F;
/* In diameters. Beads that lie nearer than the first in the flat cloth never meet. */
static const float LEAST_FLAT_DISTANCE = 1.05F, MARGIN = 0.6F, REACH = 1.1F;

typedef struct {
  Job job;
  const Beads *beads;
  const Skin *skin;
  Findings *findings;
  bool listing;
} Beading;

static Point3 bead_place(const Skin *skin, size_t bead) {
  const Passing *passing = &skin->passings.items[skin->obstacle_size.vertices + bead];
  return passing->base + passing->end;
}

bool beads_string(Beads *beads, const Skin *skin) {
  const size_t first = skin->obstacle_size.vertices, count = skin->vertices.count - first;
  size_t buckets = 1;
  while (buckets < 2 * count) {
    buckets *= 2;
  }
  if (!LIST_RESIZE(beads->beads, count) || !LIST_RESIZE(beads->buckets, buckets)) {
    return false;
  }
  while (beads->neighbours.count < batch_count(BATCH, count)) {
    if (!LIST_ADD(beads->neighbours, (Neighbours){0})) {
      return false;
    }
  }
  float diameter = 0;
  for (size_t f = skin->obstacle_size.facets; f < skin->facets.count; f++) {
    const Facet *facet = &skin->facets.items[f];
    const float radius = greater(RADIUS / lesser(facet->per_side[WARP], facet->per_side[WEFT]),
                                 skin->bodies.items[facet->body].layer_clearance);
    for (int corner = 0; corner < CORNERS; corner++) {
      beads->beads.items[facet->corners[corner] - first] =
          (Bead){{INFINITY}, radius, (uint32_t)f, NO_BEAD};
    }
    diameter = greater(diameter, 2 * radius);
  }
  beads->margin = MARGIN * diameter;
  beads->cell = 2 * (REACH + MARGIN) * diameter;
  return true;
}

static uint32_t *bucket_at(const Beads *beads, Point3 place) {
  static const uint32_t PRIMES[3] = {73856093, 19349663, 83492791};
  uint32_t hash = 0;
  for (int axis = 0; axis < 3; axis++) {
    hash ^= PRIMES[axis] * (uint32_t)lrintf(place[axis] / beads->cell);
  }
  return &beads->buckets.items[hash & (beads->buckets.count - 1)];
}

static bool are_kin(const Beading *beading, uint32_t a, uint32_t b) {
  const Skin *skin = beading->skin;
  const Bead *beads = beading->beads->beads.items;
  const uint32_t body = skin->facets.items[beads[a].facet].body;
  if (body != skin->facets.items[beads[b].facet].body) {
    return false;
  }
  const SkinVertex *vertices = skin->vertices.items + skin->obstacle_size.vertices;
  const double *spacing = skin->bodies.items[body].piece->levels[0].spacing;
  const Vec3 way = {spacing[WARP] * (vertices[a].site.i - vertices[b].site.i),
                    spacing[WEFT] * (vertices[a].site.j - vertices[b].site.j), 0};
  return vec_length(way) < LEAST_FLAT_DISTANCE * 2 * beads[a].radius;
}

/* A cell is twice as wide as the search, so eight hold all of it. */
static void bead_list(const Beading *beading, uint32_t bead, Neighbours *neighbours) {
  const Beads *beads = beading->beads;
  const Bead *all = beads->beads.items;
  const uint32_t *seen[8];
  for (int corner = 0; corner < 8; corner++) {
    const Point3 side = {corner & 1 ? 1.0F : -1.0F, corner & 2 ? 1.0F : -1.0F,
                         corner & 4 ? 1.0F : -1.0F};
    seen[corner] = bucket_at(beads, all[bead].listed + 0.5F * beads->cell * side);
    bool again = false;
    for (int k = 0; k < corner; k++) {
      again |= seen[k] == seen[corner];
    }
    for (uint32_t other = *seen[corner]; !again && other != NO_BEAD && other > bead;
         other = all[other].next) {
      const Point3 way = all[other].listed - all[bead].listed;
      const float reach = REACH * (all[bead].radius + all[other].radius) + beads->margin;
      if (point_dot(way, way) < reach * reach && !are_kin(beading, bead, other)) {
        neighbours->out_of_memory |= !LIST_ADD(neighbours->pairs, (Pair){bead, other});
      }
    }
  }
}

/* The plane of the start is taken if they would have passed each other by the end. */
static void pair_meet(const Beading *beading, Pair pair, Findings *findings) {
  const uint32_t first = (uint32_t)beading->skin->obstacle_size.vertices;
  const Bead *a = &beading->beads->beads.items[pair.first],
             *b = &beading->beads->beads.items[pair.second];
  const Passing *p = &beading->skin->passings.items[first + pair.first],
                *q = &beading->skin->passings.items[first + pair.second];
  const Point3 start = (p->base - q->base) + (p->start - q->start),
               end = (p->base - q->base) + (p->end - q->end);
  const float gap = a->radius + b->radius;
  if (point_dot(end, end) > REACH * REACH * gap * gap) {
    return;
  }
  const Point3 apart = point_dot(start, end) > 0 ? end : start;
  const float length = sqrtf(point_dot(apart, apart)), distance = sqrtf(point_dot(start, start));
  findings->out_of_memory |= !LIST_ADD(
      findings->meetings, (Meeting){.normal = length > 0 ? apart / length : (Point3){0, 0, -1},
                                    .apart_at_start = start,
                                    .apart_at_end = end,
                                    .shares = {1, -1},
                                    .vertices = {first + pair.first, first + pair.second,
                                                 first + pair.first, first + pair.second},
                                    .pair = {a->facet, b->facet},
                                    .gap = gap,
                                    .distance_at_start = distance,
                                    .distance_borne = distance,
                                    .strength = 1});
}

static void batch_meet(const Job *job, size_t item, int thread) {
  (void)thread;
  const Beading *beading = (const Beading *)job;
  Neighbours *neighbours = &beading->beads->neighbours.items[item];
  Findings *findings = &beading->findings[item];
  if (beading->listing) {
    const IndexRange batch = batch_of(item, BATCH, beading->beads->beads.count);
    neighbours->pairs.count = 0;
    for (size_t bead = batch.begin; bead < batch.end; bead++) {
      bead_list(beading, (uint32_t)bead, neighbours);
    }
  }
  findings->meetings.count = 0;
  findings->out_of_memory |= neighbours->out_of_memory;
  for (size_t p = 0; p < neighbours->pairs.count; p++) {
    pair_meet(beading, neighbours->pairs.items[p], findings);
  }
}

static bool lists_hold(const Beads *beads, const Skin *skin) {
  for (size_t bead = 0; bead < beads->beads.count; bead++) {
    const Point3 move = bead_place(skin, bead) - beads->beads.items[bead].listed;
    if (!(4 * point_dot(move, move) < beads->margin * beads->margin)) {
      return false;
    }
  }
  return true;
}

void beads_meet(Beads *beads, const Skin *skin, const Team *team, Findings *findings) {
  const bool listing = !lists_hold(beads, skin);
  if (listing) {
    memset(beads->buckets.items, UINT8_MAX, beads->buckets.count * sizeof(uint32_t));
    for (uint32_t number = 0; number < beads->beads.count; number++) {
      Bead *bead = &beads->beads.items[number];
      bead->listed = bead_place(skin, number);
      uint32_t *bucket = bucket_at(beads, bead->listed);
      bead->next = *bucket;
      *bucket = number;
    }
  }
  team_spread(team, beads->neighbours.count,
              &(Beading){{batch_meet}, beads, skin, findings, listing}.job);
}

void beads_free(Beads *beads) {
  for (size_t n = 0; n < beads->neighbours.count; n++) {
    free(beads->neighbours.items[n].pairs.items);
  }
  free(beads->neighbours.items);
  free(beads->buckets.items);
  free(beads->beads.items);
}
