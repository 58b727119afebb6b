#include "collide/bearings.h"

#include <stdlib.h>

/* The knee is this share of the gap, up to the usual knee in metres; and grows more slowly beyond.
 */
static const float KNEE_SHARE = 0.25F, USUAL_KNEE = 125e-6F;
/* Features that start nearer than they should may end at this share of that distance. */
static const float YIELD = 0.9F;
/* At hardness 1, one bearing at its knee carries this share of a piece's weight on Earth... */
static const float KNEE_LOAD = (float)(0.04 * EARTH_GRAVITY);
/* ...and stops a particle at this speed, in m/s, within twice that depth. */
static const float STOPPED_SPEED = 1;
/* A stuck bearing gives way by this much, in metres, before it slips. */
static const float PRESLIDING = 2e-5F;

static float cell_mass_of(const Piece *piece, const Facet *facet) {
  const double *spacing = piece->levels[facet->square.level].spacing;
  return (float)(piece->material.weight * spacing[WARP] * spacing[WEFT]);
}

/* The force in N at the knee, and the coefficient of friction. */
typedef struct {
  float force, friction;
} Pairing;

static Pairing pairing_of(const Laws *laws, FacetPair pair, float knee) {
  const CollisionMesh *mesh = laws->mesh;
  const Facet *first = &mesh->facets.items[pair.first], *second = &mesh->facets.items[pair.second];
  const Piece *piece = mesh->bodies.items[first->body].piece;
  const Body *other = &mesh->bodies.items[second->body];
  float cell = cell_mass_of(piece, first), whole = (float)piece->mass;
  double own = piece->material.friction, chosen;
  if (other->piece) {
    cell = lesser(cell, cell_mass_of(other->piece, second));
    whole = greater(whole, (float)other->piece->mass);
    own = (own + other->piece->material.friction) / 2;
    chosen = laws->settings->friction;
  } else {
    chosen = other->obstacle_path->obstacle->friction;
  }
  const float stopping = cell * STOPPED_SPEED * STOPPED_SPEED / (8 * knee);
  return (Pairing){laws->penalty_scale * greater(KNEE_LOAD * whole, stopping),
                   (float)(chosen >= 0 ? chosen : own)};
}

/* How much the cloth alone changes the difference over the step. */
static Point3 cloth_move(const Laws *laws, const ProximityPair *proximity) {
  Point3 move = {0};
  for (int k = 0; k < 4; k++) {
    const VertexPath *path = &laws->mesh->vertex_paths.items[proximity->vertices[k]];
    if (laws->mesh->vertices.items[proximity->vertices[k]].share_count > 0) {
      move += proximity->shares[k] * (path->end - path->start);
    }
  }
  return move;
}

/* Coulomb's limit comes from the pressure at the start, so that the step has one energy. */
static void bearing_make(const Bearings *bearings, const Laws *laws, const ProximityPair *proximity,
                         size_t number) {
  const float gap = proximity->gap,
              knee = fminf(KNEE_SHARE * gap, sqrtf(KNEE_SHARE * gap * USUAL_KNEE));
  const float limit = gap - lesser(KEPT_GAP * gap, YIELD * proximity->distance_at_start);
  const Pairing pairing = pairing_of(laws, proximity->pair, knee);
  const Point3 offsets = jacobian_difference(&bearings->jacobian, number);
  const Point3 move = proximity->apart_at_end - proximity->apart_at_start;
  Bearing bearing = {.normal = proximity->normal,
                     .depth = gap - point_dot(proximity->normal, proximity->apart_at_end - offsets),
                     .knee = knee,
                     .growth = proximity->strength * 2 * pairing.force / (knee * knee)};
  /* A plane that slants to the way of sliding is carried along, or it would act as a ramp. */
  const float slant =
      proximity->friction_distance - point_dot(proximity->normal, proximity->apart_at_start);
  const Footing footing = {move - cloth_move(laws, proximity) - slant * proximity->normal,
                           proximity_key(laws->mesh, proximity), proximity->pair, limit};
  bearing.bound =
      pairing.friction * pressure_at(&bearing, gap - proximity->friction_distance).force;
  if (bearing.bound > 0) {
    bearing.grip_stiffness = lesser(bearing.bound / PRESLIDING, bearing.growth * knee);
    bearing.grip = friction_cache_get(&bearings->grips, footing.name) +
                   bearing.grip_stiffness * (offsets - move);
  }
  bearings->bearings.items[number] = bearing;
  bearings->footings.items[number] = footing;
}

typedef struct {
  Job job;
  const Bearings *bearings;
  const Laws *laws;
  const ProximityBatch *batches;
} Making;

static void findings_make(const Job *job, size_t item, int thread) {
  (void)thread;
  const Making *making = (const Making *)job;
  const ProximityBatch *batches = &making->batches[item];
  for (size_t m = 0; m < batches->proximities.count; m++) {
    bearing_make(making->bearings, making->laws, &batches->proximities.items[m],
                 batches->first + m);
  }
}

/* A seam that is being sewn may be open, and is stiff enough to close against its pull. */
static Tether gap_tether(const Stitching *stitching, size_t stitch, float penalty_scale) {
  const Link *link = &stitching->links[STITCH_LINKS * stitch + LINK_GAP];
  const float bound = stitching->pull * (float)stitching->stitches[stitch].width;
  const float gap = stitching->gaps[stitch];
  const float scale =
      isinf(bound) ? penalty_scale : greater(penalty_scale, bound / (link->most * gap));
  return (Tether){.least = scale * link->least,
                  .growth = scale * link->growth,
                  .most = scale * link->most,
                  .bound = bound,
                  .limit = isinf(bound) ? gap : INFINITY};
}

/* A blocked stitch flattens its seam about as hard as it pulls, since its sides are folded over
 * each other. */
static Tether kink_tether(const Stitching *stitching, size_t stitch) {
  const float own = stitching->links[STITCH_LINKS * stitch + LINK_KINK].most;
  const float stiffness =
      stitching->states[stitch] == STITCH_BLOCKED ? greater(own, stitching->pull) : own;
  return (Tether){.least = stiffness, .most = stiffness, .bound = INFINITY, .limit = INFINITY};
}

static void tether_make(const Bearings *bearings, const Laws *laws, size_t number) {
  const Link *link = &laws->stitching->links[number];
  const Block *blocks = laws->grid->blocks;
  const size_t stitch = number / STITCH_LINKS;
  Tether tether = number % STITCH_LINKS == LINK_GAP
                      ? gap_tether(laws->stitching, stitch, laws->penalty_scale)
                      : kink_tether(laws->stitching, stitch);
  const Point3 origin = point_at(blocks[link->shares->block].work.base, link->shares->slot);
  for (const WeightedParticle *share = link->shares; share < link->shares + LINK_SHARES; share++) {
    tether.sum += share->weight * (point_at(blocks[share->block].work.base, share->slot) - origin);
  }
  bearings->tethers.items[number] = tether;
  bearings->bearings.items[bearings_meetings(bearings) + number] = (Bearing){0};
}

bool bearings_make(Bearings *bearings, const Laws *laws, const ProximityBatch *batches,
                   size_t count) {
  Jacobian *jacobian = &bearings->jacobian;
  const Grid *grid = laws->grid;
  const size_t links = STITCH_LINKS * laws->stitching->count;
  const size_t total =
      links + (count > 0 ? batches[count - 1].first + batches[count - 1].proximities.count : 0);
  bearings->bearings.count = bearings->tethers.count = 0;
  if (total == 0) {
    return true;
  }
  bool ok = jacobian_begin(jacobian, grid);
  for (size_t f = 0; f < count; f++) {
    for (size_t m = 0; ok && m < batches[f].proximities.count; m++) {
      ok = jacobian_add(jacobian, laws->mesh, &batches[f].proximities.items[m]);
    }
  }
  for (size_t k = 0; ok && k < links; k++) {
    ok = jacobian_add_link(jacobian, &laws->stitching->links[k]);
  }
  if (!ok || !jacobian_finish(jacobian, grid) || !LIST_RESIZE(bearings->footings, total) ||
      !LIST_RESIZE(bearings->forces, total) || !LIST_RESIZE(bearings->firmness, total) ||
      !LIST_RESIZE(bearings->bearings, total) || !LIST_RESIZE(bearings->tethers, links)) {
    return false;
  }
  for (size_t k = 0; k < links; k++) {
    tether_make(bearings, laws, k);
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    jacobian_post(jacobian, b, grid->blocks[b].work.offset);
  }
  team_spread(grid->team, count, &(Making){{findings_make}, bearings, laws, batches}.job);
  return true;
}

void bearings_free(Bearings *bearings) {
  free(bearings->bearings.items);
  free(bearings->footings.items);
  free(bearings->forces.items);
  free(bearings->firmness.items);
  free(bearings->tethers.items);
  free(bearings->grips.items);
  jacobian_free(&bearings->jacobian);
}
