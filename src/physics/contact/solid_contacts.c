#include "physics/contact/solid_contacts.h"

#include <stdlib.h>

#include "physics/energy.h"

/* Whether the obstacle's radius is small enough to bulge past the limit between two particles. */
static bool bulges(const Block *block, const Obstacle *obstacle) {
  const double diagonal = hypot((double)block->spacing[WARP], (double)block->spacing[WEFT]);
  return diagonal * diagonal / (8 * obstacle->radius) > solid_law(block, 1).limit;
}

ElementTests element_tests_for(const Block *block, const Obstacle *obstacle) {
  switch (obstacle->shape) {
  case SHAPE_BOX:
    return TEST_TRIANGLES;
  case SHAPE_CYLINDER:
    return bulges(block, obstacle) ? TEST_TRIANGLES : TEST_EDGES;
  case SHAPE_SPHERE:
  case SHAPE_CAPSULE:
    return bulges(block, obstacle) ? TEST_TRIANGLES : TEST_NO_ELEMENTS;
  case SHAPE_PLANE:
  case SHAPE_MESH:
    break;
  }
  return TEST_NO_ELEMENTS;
}

char *contacts_enlarge(char *items, size_t *capacity, size_t item_size, bool *out_of_memory) {
  const size_t wanted = *capacity + *capacity / 2 + CHUNK;
  char *larger = aligned_alloc(CACHE_LINE, (wanted * item_size / CACHE_LINE + 1) * CACHE_LINE);
  if (!larger) {
    *out_of_memory = true;
    return items;
  }
  if (items) {
    memcpy(larger, items, *capacity * item_size);
  }
  free(items);
  *capacity = wanted;
  return larger;
}

static bool contacts_init(Energy *energy) {
  energy->solid_contacts = calloc(energy->state->grid.block_count, sizeof *energy->solid_contacts);
  return energy->solid_contacts != NULL;
}

static void contacts_free(Energy *energy) {
  for (size_t b = 0; energy->solid_contacts && b < energy->state->grid.block_count; b++) {
    free(energy->solid_contacts[b].near.items);
    free(energy->solid_contacts[b].particles.items);
    free(energy->solid_contacts[b].elements.items);
    free(energy->solid_contacts[b].frictions.items);
  }
  free(energy->solid_contacts);
}

static void predict(const BlockTask *at) {
  SolidContacts *contacts = task_contacts(at);
  contacts->law = solid_law(at->block, at->energy->state->clock.penalty_scale);
  contacts->particles.count = contacts->elements.count = contacts->frictions.count = 0;
  contacts->out_of_memory = false;
  KERNELS(at, particle_search)
      ->find(at->block, &at->energy->obstacles,
             1 / (at->step->effective_dt * at->step->effective_dt), contacts);
}

static void prepare(const BlockTask *at) {
  KERNELS(at, element_search)
      ->find(at->block, at->scratch, &at->energy->obstacles, true, task_contacts(at));
}

float contacts_missed_depth(const BlockTask *at) {
  SolidContacts *contacts = task_contacts(at);
  const size_t known = contacts->elements.count;
  KERNELS(at, element_search)
      ->find(at->block, at->scratch, &at->energy->obstacles, false, contacts);
  const float depth = contacts->elements.count > known
                          ? KERNELS(at, solid_force)->deepest(at->block, contacts).depth
                          : 0;
  contacts->elements.count = known;
  return fmaxf(depth - contacts->deepest.depth, 0);
}

static void gradient(const BlockTask *at, const Evaluation *evaluation) {
  SolidContacts contacts = *task_contacts(at);
  if (evaluation->without_particle_contacts) {
    contacts.particles.count = contacts.frictions.count = 0;
  }
  KERNELS(at, solid_force)->gradient(at->block, at->scratch, &contacts, evaluation->progress);
}

static double estimate(const BlockTask *at, const Evaluation *evaluation) {
  KERNELS(at, solid_force)->hessian(at->block, task_contacts(at), evaluation->hessian);
  return 0;
}

static bool holds(const BlockTask *at) {
  return task_contacts(at)->deepest.depth > 0 || task_contacts(at)->frictions.count > 0;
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
