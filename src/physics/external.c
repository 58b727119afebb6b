/* The force that the host applies through the Controls. */
#include "physics/energy.h"

static void prepare(const BlockTask *at) {
  const ExternalForce *force = at->energy->controls->external;
  if (force) {
    force->add(force, at->block, at->step);
  }
}

const Term external_term = {.prepare = prepare};
