#include "physics/contact/solid_contacts.h"

#include <stdlib.h>

static const float LEAST_KNEE = 25e-6F, MOST_KNEE = 125e-6F; /* m */
static const float LEAST_REACH = 2e-3F;                      /* m */

/* At hardness 1, a single contact at its knee bears this share of the piece's weight on Earth... */
static const double KNEE_LOAD = 0.15 * EARTH_GRAVITY;
/* ...and stops a particle at this speed, in m/s, within the limit. */
static const double STOPPED_SPEED = 3;

SolidLaw contact_law(const Block *block, float penalty_scale) {
  const Piece *piece = block->piece;
  const float clearance = (float)piece->material.thickness / 2;
  const float knee = fminf(fmaxf(clearance / 2, LEAST_KNEE), MOST_KNEE), limit = 2 * knee;
  const double mass =
      piece->material.weight * piece->outline.size[WARP] * piece->outline.size[WEFT];
  const double bearing = 2 * KNEE_LOAD * mass / knee;
  const double stopping = block_cell_mass(block) * pow(STOPPED_SPEED / limit, 2);
  return (SolidLaw){.clearance = clearance,
                    .knee = knee,
                    .limit = limit,
                    .stiffness = penalty_scale * (float)fmax(bearing, stopping),
                    .reach =
                        fmaxf(fminf(block->spacing[WARP], block->spacing[WEFT]) / 2, LEAST_REACH)};
}

float contact_friction(const Block *block, const Obstacle *obstacle) {
  return (float)(obstacle->friction >= 0 ? obstacle->friction : block->piece->material.friction);
}

/* Whether the obstacle's radius is small enough to bulge past the limit between two particles. */
static bool bulges(const Block *block, const Obstacle *obstacle) {
  const double diagonal = hypot((double)block->spacing[WARP], (double)block->spacing[WEFT]);
  return diagonal * diagonal / (8 * obstacle->radius) > contact_law(block, 1).limit;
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

void contacts_reset(SolidContacts *contacts, SolidLaw law) {
  contacts->law = law;
  contacts->particle_fill.count = contacts->element_fill.count = contacts->friction_fill.count = 0;
  contacts->out_of_memory = false;
}

void contacts_free(SolidContacts *contacts) {
  free(contacts->particles);
  free(contacts->elements);
  free(contacts->frictions);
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
