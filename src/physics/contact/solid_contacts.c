#include "physics/contact/solid_contacts.h"

#include <stdlib.h>

#include "physics/energy.h"

/* Whether the obstacle's radius is small enough to bulge past the limit between two particles. */
static bool bulges(const Block *block, const Obstacle *obstacle) {
  const double diagonal = hypot((double)block->spacing[WARP], (double)block->spacing[WEFT]);
  return diagonal * diagonal / (8 * obstacle->radius) > solid_law(block, 1).limit;
}

Intrusion contact_intrusion(const Block *block, const Obstacle *obstacle) {
  switch (obstacle->shape) {
  case SHAPE_BOX:
    return INTRUDES_ON_TRIANGLES;
  case SHAPE_CYLINDER:
    return bulges(block, obstacle) ? INTRUDES_ON_TRIANGLES : INTRUDES_ON_EDGES;
  case SHAPE_SPHERE:
  case SHAPE_CAPSULE:
    return bulges(block, obstacle) ? INTRUDES_ON_TRIANGLES : INTRUDES_NOWHERE;
  case SHAPE_PLANE:
  case SHAPE_MESH:
    break;
  }
  return INTRUDES_NOWHERE;
}

/* Makes room for one more entry. Returns the list, which may have moved, or NULL. */
static char *list_grow(SolidContacts *contacts, char *list, ListSize *fill, size_t entry_size) {
  if (fill->count == fill->capacity) {
    const size_t capacity = fill->capacity + fill->capacity / 2 + CHUNK;
    char *larger = aligned_alloc(CACHE_LINE, (capacity * entry_size / CACHE_LINE + 1) * CACHE_LINE);
    if (!larger) {
      contacts->out_of_memory = true;
      return NULL;
    }
    if (list) {
      memcpy(larger, list, fill->count * entry_size);
    }
    free(list);
    list = larger;
    fill->capacity = capacity;
  }
  return list;
}

ParticleContact *contacts_add_particle(SolidContacts *contacts) {
  ParticleContact *list = (ParticleContact *)list_grow(contacts, (char *)contacts->particles,
                                                       &contacts->particle_fill, sizeof *list);
  return list ? &(contacts->particles = list)[contacts->particle_fill.count++] : NULL;
}

ElementContact *contacts_add_element(SolidContacts *contacts) {
  ElementContact *list = (ElementContact *)list_grow(contacts, (char *)contacts->elements,
                                                     &contacts->element_fill, sizeof *list);
  return list ? &(contacts->elements = list)[contacts->element_fill.count++] : NULL;
}

FrictionContact *contacts_add_friction(SolidContacts *contacts) {
  FrictionContact *list = (FrictionContact *)list_grow(contacts, (char *)contacts->frictions,
                                                       &contacts->friction_fill, sizeof *list);
  return list ? &(contacts->frictions = list)[contacts->friction_fill.count++] : NULL;
}

static bool contacts_init(Energy *energy) {
  energy->solid_contacts = calloc(energy->state->grid.block_count, sizeof *energy->solid_contacts);
  return energy->solid_contacts != NULL;
}

static void contacts_free(Energy *energy) {
  for (size_t b = 0; energy->solid_contacts && b < energy->state->grid.block_count; b++) {
    free(energy->solid_contacts[b].particles);
    free(energy->solid_contacts[b].elements);
    free(energy->solid_contacts[b].frictions);
  }
  free(energy->solid_contacts);
}

static void predict(const BlockTask *at) {
  SolidContacts *contacts = task_contacts(at);
  contacts->law = solid_law(at->block, at->energy->state->clock.penalty_scale);
  contacts->particle_fill.count = contacts->element_fill.count = contacts->friction_fill.count = 0;
  contacts->out_of_memory = false;
  KERNELS(at, particle_search)
      ->find(at->block, &at->energy->obstacles, 1 / (at->step->lead * at->step->lead), contacts);
}

static void prepare(const BlockTask *at) {
  KERNELS(at, element_search)
      ->find(at->block, at->scratch, &at->energy->obstacles, task_contacts(at));
}

static void gradient(const BlockTask *at, const Evaluation *evaluation) {
  SolidContacts contacts = *task_contacts(at);
  if (evaluation->without_particle_contacts) {
    contacts.particle_fill.count = contacts.friction_fill.count = 0;
  }
  KERNELS(at, solid_force)->gradient(at->block, at->scratch, &contacts, evaluation->progress);
}

static double estimate(const BlockTask *at, const Evaluation *evaluation, Hessian *hessian) {
  (void)evaluation;
  KERNELS(at, solid_force)->hessian(at->block, task_contacts(at), hessian);
  return 0;
}

static bool holds(const BlockTask *at) {
  return task_contacts(at)->deepest.depth > 0 || task_contacts(at)->friction_fill.count > 0;
}

static void commit(const BlockTask *at) {
  KERNELS(at, solid_force)
      ->update_history(at->block, &at->energy->obstacles, task_contacts(at),
                       task_reactions(at).obstacles);
}

const Term solid_contact_term = {.is_contact = true,
                                 .init = contacts_init,
                                 .free = contacts_free,
                                 .predict = predict,
                                 .prepare = prepare,
                                 .gradient = gradient,
                                 .hessian = estimate,
                                 .holds = holds,
                                 .commit = commit};
