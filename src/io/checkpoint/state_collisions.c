/* What the collider carries over. Its friction is physics. Its search is only a store of work done,
 * but the order of the contacts follows from it, and so do the last digits of the result. */
#include <stdlib.h>

#include "base/digest.h"
#include "io/checkpoint/state.h"

static const Range ANY_WORD = {-INFINITY, INFINITY};

void friction_serialize(Sim *sim, const Section *section) {
  FrictionCache *cache = &sim->state.friction;
  const size_t most = section->reading ? section_length(section, "features") : cache->entries.count;
  int64_t *keys = calloc(most + 1, sizeof *keys);
  float *forces = calloc(3 * (most + 1), sizeof *forces);
  bool ok = keys && forces && (!section->reading || friction_cache_begin(cache, most));
  size_t count = section->reading ? most : 0;
  for (size_t g = 0; ok && !section->reading && g < cache->entries.count; g++) {
    keys[count] = (int64_t)cache->entries.items[g].key;
    memcpy(&forces[3 * count], cache->entries.items[g].force, sizeof cache->entries.items[g].force);
    count += cache->entries.items[g].key != 0;
  }
  const bool found = ok && section_integers(section, "features", keys, count, ANY_WORD) &&
                     section_floats(section, "forces", forces, 3 * count, ANY_VALUE);
  for (size_t k = 0; found && section->reading && k < count; k++) {
    const float *force = &forces[3 * k];
    section_check(section, "features", keys[k] != 0);
    friction_cache_put(cache, k, (uint64_t)keys[k], (Point3){force[0], force[1], force[2]});
  }
  if (found && section->reading) {
    ok = friction_cache_finish(cache, &sim->team);
  }
  free(keys);
  free(forces);
  section->buffer->broken |= !ok;
}

/* Points that lie `stride` bytes apart. */
static bool points_serialize(const Section *section, const char *name, Point3 *first, size_t count,
                             size_t stride) {
  float *values = calloc(3 * count + 1, sizeof *values);
  section->buffer->broken |= !values;
  for (size_t k = 0; values && !section->reading && k < count; k++) {
    memcpy(&values[3 * k], (char *)first + k * stride, 3 * sizeof *values);
  }
  const bool found = values && section_floats(section, name, values, 3 * count, ANY_VALUE);
  for (size_t k = 0; found && section->reading && k < count; k++) {
    *(Point3 *)((char *)first + k * stride) =
        (Point3){values[3 * k], values[3 * k + 1], values[3 * k + 2]};
  }
  free(values);
  return found;
}

/* Tells whether vertices and facets have the numbers and margins that they had. */
static int64_t mesh_digest(const CollisionMesh *mesh) {
  Digest digest = DIGEST_START;
  for (const Facet *facet = mesh->facets.items; facet < mesh->facets.items + mesh->facets.count;
       facet++) {
    digest = digest_real(digest_real(digest_add(digest, facet->body), facet->slack), facet->reach);
    for (int corner = 0; corner < CORNERS; corner++) {
      const Site site = mesh->vertices.items[facet->corners[corner]].site;
      digest = digest_add(digest, facet->corners[corner]);
      digest = digest_add(digest_add(digest, (uint64_t)site.i), (uint64_t)site.j);
    }
  }
  return (int64_t)digest;
}

static void pairs_serialize(Detector *detector, const Section *section) {
  const CollisionMesh *mesh = &detector->mesh;
  BroadPhase *pairs = &detector->pairs;
  const size_t count =
      section->reading ? section_length(section, "pairs") / 2 : pairs->sorted.count;
  int64_t *facets = calloc(2 * count + 1, sizeof *facets);
  if (!facets || !LIST_RESIZE(pairs->sorted, count)) {
    section->buffer->broken = true;
    free(facets);
    return;
  }
  for (size_t p = 0; !section->reading && p < count; p++) {
    facets[2 * p] = pairs->sorted.items[p].facets.first;
    facets[2 * p + 1] = pairs->sorted.items[p].facets.second;
  }
  const Range range = {0, (double)mesh->facets.count - 1};
  const bool found = section_integers(section, "pairs", facets, 2 * count, range);
  for (size_t p = 0; found && section->reading && p < count; p++) {
    const FacetPair pair = {(uint32_t)facets[2 * p], (uint32_t)facets[2 * p + 1]};
    pairs->sorted.items[p] = (CandidatePair){pair, 0};
    section_check(section, "pairs",
                  pair.first >= mesh->obstacle_size.facets &&
                      (p == 0 || pair_precedes(pairs->sorted.items[p - 1].facets, pair)));
  }
  free(facets);
}

/* Obstacles that have settled have the trajectories that they would be given anew. */
static void trajectories_serialize(Detector *detector, const Section *section) {
  Trajectories *trajectories = &detector->trajectories;
  const CollisionMesh *mesh = &detector->mesh;
  section_flag(section, "laid", &trajectories->valid);
  section_count(section, "settled", &trajectories->first_moving, trajectories->first_moving);
  if (!trajectories->valid ||
      !section_check(section, "laid", trajectories->trajectories.count == mesh->vertices.count)) {
    return;
  }
  const size_t first = mesh->bodies.items[trajectories->first_moving].first_vertex;
  const bool found =
      section_double(section, "begins", &trajectories->begins, STORED_TIMES) &&
      section_double(section, "ends", &trajectories->ends, ANY_AMOUNT) &&
      section_count(section, "strays", &trajectories->deviated, (size_t)ANY_AMOUNT.most) &&
      points_serialize(section, "tracks", &trajectories->trajectories.items[first].from,
                       2 * (mesh->vertices.count - first), sizeof(Point3));
  if (found && section->reading) {
    trajectories_refit(trajectories, mesh, detector->grid->team);
  }
}

/* Their lists follow from where they were listed, so they are put there to be listed again. */
static void hash_serialize(Detector *detector, const Section *section) {
  SpatialHash *hash = &detector->hash;
  CollisionMesh *mesh = &detector->mesh;
  const size_t count = hash->hash.count;
  if (count > 0 && section->reading && section_has(section, "beads")) {
    VertexPath *vertex_paths = mesh->vertex_paths.items + mesh->obstacle_size.vertices;
    memset(vertex_paths, 0, count * sizeof *vertex_paths);
    if (points_serialize(section, "beads", &vertex_paths->base, count, sizeof *vertex_paths)) {
      spatial_hash_find(hash, mesh, detector->grid->team, detector->batches.items);
    }
  } else if (count > 0 && !section->reading && isfinite(hash->hash.items[0].listed[0])) {
    points_serialize(section, "beads", &hash->hash.items[0].listed, count, sizeof(HashedParticle));
  }
}

/* Flat cloth has no trajectories or pairs. A release that builds another collision mesh searches
 * afresh. */
static void detector_serialize(Detector *detector, bool flat, const Section *section) {
  bool built = detector->built && (!flat || detector->settings.preview);
  section_flag(section, "woven", &built);
  const int64_t own = built ? mesh_digest(&detector->mesh) : 0;
  int64_t digest = own;
  if (!built && section->reading) {
    detector_pause(detector);
  } else if (built && section_integers(section, "skin", &digest, 1, ANY_WORD) && digest == own) {
    pairs_serialize(detector, section);
    trajectories_serialize(detector, section);
    hash_serialize(detector, section);
  }
}

static void flatness_serialize(Collider *collider, const Section *section) {
  section_flag(section, "surveyed", &collider->may_be_flat);
  section_flag(section, "flat", &collider->flat);
  section_check(section, "surveyed",
                collider->may_be_flat ? collider_is_lone(collider) : !collider->flat);
  if (collider->flat) {
    Point3 *ranges = &collider->last_tangents.along[WARP].low;
    points_serialize(section, "slopes", ranges, sizeof(TangentBounds) / sizeof *ranges,
                     sizeof *ranges);
  }
  if (collider->flat && section->reading) {
    detector_pause(&collider->detector);
  }
}

/* Builds the collision mesh, even of flat cloth. */
static bool state_inspect(Sim *sim, Error *error) {
  CollisionReport collisions;
  sim->collider.may_be_flat = sim->collider.flat = false;
  energy_look_ahead(&sim->energy, 0);
  return sim_inspect(sim, 0, &collisions, error) &&
         (!collisions.crossing ||
          error_input(error, NULL, "the cloth in it crosses something, near (%.4g, %.4g, %.4g)",
                      collisions.violation.place.x, collisions.violation.place.y,
                      collisions.violation.place.z));
}

bool search_serialize(Sim *sim, const Section *state, Error *error) {
  static const Range HORIZON = {0, 1e3}; /* steps */
  Collider *collider = &sim->collider;
  if (state->reading && !state_inspect(sim, error)) {
    return false;
  }
  const Section section = section_open(state, "search");
  if (collider->enabled) {
    section_float(&section, "horizon", &collider->detector.trajectories.horizon, HORIZON);
    detector_serialize(&collider->detector, collider->flat, &section);
    flatness_serialize(collider, &section);
  }
  section_close(&section);
  return true;
}
