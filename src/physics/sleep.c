#include "physics/sleep.h"

#include <stdlib.h>

#include "grid/exchange/hanging.h"
#include "physics/energy.h"

/* In N/m: the spring that holds each particle. It is only in the Hessian, and reaches the parents
 * of hanging nodes and the coarse grids as a contact's stiffness does. */
static const float RIGID = 1e12F;

static bool sleep_init(Energy *energy) {
  energy->sleep.asleep = calloc(energy->state->grid.block_count, sizeof *energy->sleep.asleep);
  return energy->sleep.asleep != NULL;
}

static void sleep_free(Energy *energy) {
  free(energy->sleep.asleep);
}

void sleep_wake_all(Energy *energy) {
  memset(energy->sleep.asleep, false, energy->state->grid.block_count * sizeof(bool));
  energy->sleep.count = 0;
}

static void predict(const BlockTask *at) {
  if (task_is_asleep(at)) {
    field_copy(at->block->work.offset, at->block->work.start, block_slot_count(at->block));
  } else if (at->energy->sleep.count > 0) {
    hanging_stop_parents(at->block, at->energy->sleep.asleep);
  }
}

static double estimate(const BlockTask *at, const Evaluation *evaluation) {
  const Block *block = at->block;
  for (int d = 0; d < DIRECTIONS && task_is_asleep(at); d++) {
    float *diagonal = evaluation->hessian->diagonal[d];
    FOR_EACH_SLOT (slot, block->particles) {
      diagonal[slot] += block->weights.particle[slot] > 0 ? RIGID : 0;
    }
    for (int node = 0; node < block->hanging.owned; node++) {
      diagonal[block->hanging.slots[node]] += RIGID;
    }
  }
  return 0;
}

const Term sleep_term = {.is_contact = true,
                         .init = sleep_init,
                         .free = sleep_free,
                         .predict = predict,
                         .hessian = estimate,
                         .holds = task_is_asleep};
