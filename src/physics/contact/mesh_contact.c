#include "physics/contact/mesh_contact.h"

#include <stdlib.h>

#include "physics/contact/solid_union.h"
#include "physics/energy.h"

/* Features that start nearer than they should may end at this share of that distance. */
static const float YIELD = 0.9F;
/* The Hessian takes contacts as this many knees deeper, to allow for those about to close. */
static const float IMMINENT = 0.05F;

/* A mesh's edge that is flush with a solid keeps only this share of its gap. Cloth that slides on
 * the solid then does not feel the joint. */
static const float FLUSH_GAP = 0.75F;

PENALTY_FORCE_DEFINE(penalty_force, NormalForce, float, greater, lesser)

static void contacts_free(Energy *energy) {
  free(energy->mesh_contacts.constraints.items);
  free(energy->mesh_contacts.sources.items);
  free(energy->mesh_contacts.reactions.items);
}

typedef struct {
  RowSource source;
  const Detector *detector;
} ContactRows;

static void batch_list(const RowSource *source, size_t batch, RowWriter *writer) {
  const Detector *detector = ((const ContactRows *)source)->detector;
  const CollisionMesh *mesh = &detector->mesh;
  for (size_t p = 0; p < detector->batches.items[batch].pairs.count; p++) {
    const ProximityPair *pair = &detector->batches.items[batch].pairs.items[p];
    for (int k = 0; k < 4; k++) {
      const CollisionVertex *vertex = &mesh->vertices.items[pair->vertices[k]];
      row_add(writer, &mesh->particles.items[vertex->first_particle], vertex->particle_count,
              pair->weights[k]);
    }
    row_end(writer);
  }
}

static bool list_rows(Energy *energy) {
  Jacobian *jacobian = &energy->couplings.jacobian;
  const size_t first = jacobian_row_count(jacobian);
  if (!jacobian_add_rows(jacobian, energy->state->grid.team, energy->collider->batch_count,
                         &(ContactRows){{batch_list}, &energy->collider->detector}.source)) {
    return false;
  }
  const size_t count = jacobian_row_count(jacobian) - first;
  return LIST_RENEW(energy->mesh_contacts.constraints, 0, count) &&
         LIST_RENEW(energy->mesh_contacts.sources, 0, count);
}

static float cell_mass_of(const Piece *piece, const Facet *facet) {
  const double *spacing = piece->levels[facet->square.level].spacing;
  return (float)(piece->material->weight * spacing[WARP] * spacing[WEFT]);
}

typedef struct {
  Penalty penalty;
  float friction;
} PairLaw;

static PairLaw pair_law(const Energy *energy, const ProximityPair *pair) {
  const CollisionMesh *mesh = &energy->collider->detector.mesh;
  const Facet *first = &mesh->facets.items[pair->pair.first],
              *second = &mesh->facets.items[pair->pair.second];
  const Piece *piece = mesh->bodies.items[first->body].piece;
  const Body *other = &mesh->bodies.items[second->body];
  float cell = cell_mass_of(piece, first), whole = (float)piece->mass;
  double own = piece->material->friction, given;
  if (other->piece) {
    cell = lesser(cell, cell_mass_of(other->piece, second));
    whole = greater(whole, (float)other->piece->mass);
    own = (own + other->piece->material->friction) / 2;
    given = energy->model->scene->self_collision.friction;
  } else {
    given = other->obstacle_path->obstacle->friction;
  }
  const float scale = energy->state->clock.mesh_penalty_scale;
  return (PairLaw){pair_penalty(pair->gap, cell, whole, scale, pair->strength),
                   energy->controls->mode == MODE_SEWING ? 0 : friction_coefficient(given, own)};
}

/* How much the cloth alone changes the vector between the two points over the step. */
static Point3 cloth_move(const CollisionMesh *mesh, const ProximityPair *pair) {
  Point3 move = {0};
  for (int k = 0; k < 4; k++) {
    const VertexPath *path = &mesh->vertex_paths.items[pair->vertices[k]];
    if (mesh->vertices.items[pair->vertices[k]].particle_count > 0) {
      move += pair->weights[k] * (path->end - path->start);
    }
  }
  return move;
}

static float gap_kept(const Energy *energy, const ProximityPair *pair) {
  const CollisionMesh *mesh = &energy->collider->detector.mesh;
  const bool has_solids = mesh->first_cloth < energy->obstacles.count;
  if (!has_solids || pair->pair.second >= mesh->obstacle_size.facets ||
      (pair->kind == VERTEX_FACE && pair->vertices[0] >= mesh->obstacle_size.vertices)) {
    return pair->gap;
  }
  Vec3 point = {0};
  for (int k = 0; k < 4; k++) {
    if (pair->vertices[k] < mesh->obstacle_size.vertices) {
      point = vec_add_scaled(point, fabsf(pair->weights[k]),
                             vertex_end(&mesh->vertex_paths.items[pair->vertices[k]]));
    }
  }
  return solids_hold(&energy->obstacles, point) ? FLUSH_GAP * pair->gap : pair->gap;
}

static void constraint_make(Energy *energy, const ProximityPair *pair, size_t number, size_t row) {
  const CollisionMesh *mesh = &energy->collider->detector.mesh;
  const PairLaw law = pair_law(energy, pair);
  const float gap = gap_kept(energy, pair), most_stiffness = law.penalty.growth * law.penalty.knee;
  const Point3 offsets = jacobian_times_row(&energy->couplings.jacobian, row);
  const Point3 move = pair->separation_at_end - pair->separation_at_start;
  const ContactSource source = {proximity_key(mesh, pair), pair->pair,
                                gap - lesser(KEPT_GAP * gap, YIELD * pair->distance_at_start)};
  ContactConstraint contact = {
      .depth = gap - point_dot(pair->normal, pair->separation_at_end - offsets),
      .penalty = law.penalty,
      .friction_limit =
          law.friction * penalty_force(law.penalty, gap - pair->friction_distance, 1).force};
  if (contact.friction_limit > 0) {
    contact.friction_stiffness = lesser(contact.friction_limit / PRESLIDING, most_stiffness);
    contact.friction = friction_cache_get(&energy->state->friction, source.key) +
                       contact.friction_stiffness * (offsets - move);
  }
  energy->mesh_contacts.constraints.items[number] = contact;
  energy->mesh_contacts.sources.items[number] = source;

  /* A plane that slants to the direction of sliding is carried along, or it would act as a ramp. */
  const float slant = pair->friction_distance - point_dot(pair->normal, pair->separation_at_start);
  energy->couplings.normals.items[row] = pair->normal;
  energy->couplings.rows.items[row] =
      (CouplingRow){move - cloth_move(mesh, pair) - slant * pair->normal, most_stiffness};
}

typedef struct {
  Job job;
  Energy *energy;
  size_t first;
} ConstraintJob;

static void batch_prepare(const Job *job, size_t item, int thread) {
  (void)thread;
  const ConstraintJob *own = (const ConstraintJob *)job;
  const ProximityBatch *batch = &own->energy->collider->detector.batches.items[item];
  for (size_t p = 0; p < batch->pairs.count; p++) {
    constraint_make(own->energy, &batch->pairs.items[p], batch->first + p,
                    own->first + batch->first + p);
  }
}

static void prepare_rows(Energy *energy, size_t first) {
  if (energy->mesh_contacts.constraints.count > 0) {
    team_parallel_for(energy->state->grid.team, energy->collider->batch_count,
                      &(ConstraintJob){{batch_prepare}, energy, first}.job);
  }
}

static void evaluate_rows(Energy *energy, size_t first, IndexRange rows, float progress,
                          bool linearise) {
  Couplings *couplings = &energy->couplings;
  for (size_t row = rows.begin; row < rows.end; row++) {
    const ContactConstraint *contact = &energy->mesh_contacts.constraints.items[row - first];
    const Point3 normal = couplings->normals.items[row];
    Point3 offsets = jacobian_times_row(&couplings->jacobian, row);
    if (progress < 1) {
      offsets -= (1 - progress) * couplings->rows.items[row].shift;
    }
    const float depth = contact->depth - point_dot(normal, offsets);
    Point3 force = penalty_force(contact->penalty, depth, 1).force * normal;
    float held = 0; /* the share of the spring's force that is left after slipping */
    if (contact->friction_limit > 0) {
      Point3 spring = contact->friction - contact->friction_stiffness * offsets;
      spring -= point_dot(spring, normal) * normal;
      held = contact->friction_limit /
             greater(sqrtf(point_dot(spring, spring)), contact->friction_limit);
      force += held * spring;
    }
    couplings->forces.items[row] = force;
    if (linearise) {
      const float deeper = depth + IMMINENT * contact->penalty.knee;
      couplings->stiffness.items[row] = (RowStiffness){
          penalty_force(contact->penalty, deeper, 1).slope, held * contact->friction_stiffness};
    }
  }
}

static bool row_is_pinned(const Jacobian *jacobian, size_t row) {
  float compliance = 0;
  FOR_EACH_IN_ROW (entry, jacobian, row) {
    compliance += entry->weight * entry->weight * jacobian->columns.items[entry->to].compliance;
  }
  return !(compliance > 0);
}

static void review_rows(const Energy *energy, size_t first, IndexRange rows, WorstRow *worst) {
  const MeshContacts *contacts = &energy->mesh_contacts;
  const Couplings *couplings = &energy->couplings;
  for (size_t c = rows.begin - first; first + c < rows.end; c++) {
    const ContactSource *source = &contacts->sources.items[c];
    const float depth = contacts->constraints.items[c].depth -
                        point_dot(couplings->normals.items[first + c],
                                  jacobian_times_row(&couplings->jacobian, first + c));
    if (depth > worst->share * source->limit && !row_is_pinned(&couplings->jacobian, first + c)) {
      *worst = (WorstRow){depth / source->limit,
                          violation_at(&energy->collider->detector.mesh, source->pair)};
    }
  }
}

static void reaction_add(const Energy *energy, size_t contact, size_t row, Vec3 *reactions) {
  const CollisionMesh *mesh = &energy->collider->detector.mesh;
  const uint32_t facet = energy->mesh_contacts.sources.items[contact].pair.second;
  if (facet < mesh->obstacle_size.facets) {
    const ObstaclePath *path = mesh->bodies.items[mesh->facets.items[facet].body].obstacle_path;
    Vec3 *reaction = &reactions[path - energy->obstacles.paths];
    FOR_EACH_IN_ROW (entry, &energy->couplings.jacobian, row) {
      *reaction =
          vec_add_scaled(*reaction, entry->weight, point_vec(energy->couplings.forces.items[row]));
    }
  }
}

static void batch_commit(const Job *job, size_t item, int thread) {
  (void)thread;
  Energy *energy = ((const ConstraintJob *)job)->energy;
  const size_t first = ((const ConstraintJob *)job)->first;
  MeshContacts *contacts = &energy->mesh_contacts;
  Vec3 *reactions = contacts->reactions.items + item * energy->obstacles.count;
  memset(reactions, 0, energy->obstacles.count * sizeof *reactions);
  const IndexRange batch = batch_of(item, COUPLING_BATCH, contacts->constraints.count);
  for (size_t c = batch.begin; c < batch.end; c++) {
    const Point3 force = energy->couplings.forces.items[first + c],
                 normal = energy->couplings.normals.items[first + c];
    const bool rubs = contacts->constraints.items[c].friction_limit > 0;
    friction_cache_put(&energy->state->friction, c, rubs ? contacts->sources.items[c].key : 0,
                       force - point_dot(force, normal) * normal);
    reaction_add(energy, c, first + c, reactions);
  }
}

static bool commit_rows(Energy *energy, size_t first, const Step *step) {
  MeshContacts *contacts = &energy->mesh_contacts;
  State *state = energy->state;
  const size_t batches = batch_count(COUPLING_BATCH, contacts->constraints.count),
               obstacles = energy->obstacles.count;
  if (!LIST_RENEW(contacts->reactions, 0, batches * obstacles + 1) ||
      !friction_cache_begin(&state->friction, contacts->constraints.count)) {
    return false;
  }
  team_parallel_for(state->grid.team, batches, &(ConstraintJob){{batch_commit}, energy, first}.job);
  Vec3 *reactions = state->reactions.of_meshes;
  memset(reactions, 0, obstacles * sizeof *reactions);
  for (size_t k = 0; k < batches * obstacles; k++) {
    reactions[k % obstacles] = vec_add(reactions[k % obstacles], contacts->reactions.items[k]);
  }
  if (!friction_cache_finish(&state->friction, state->grid.team)) {
    return false;
  }
  if (batches > 0) {
    const float duration = (float)step->duration;
    couplings_damp(&energy->couplings, &energy->state->grid, duration, duration, true);
  }
  return true;
}

const Term mesh_contact_term = {.is_contact = true,
                                .free = contacts_free,
                                .list_rows = list_rows,
                                .prepare_rows = prepare_rows,
                                .evaluate_rows = evaluate_rows,
                                .review_rows = review_rows,
                                .commit_rows = commit_rows};
