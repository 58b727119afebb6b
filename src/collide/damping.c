/* All bearings give their impulses at once. So that together they do not overshoot, each counts
 * on only its share of a particle's mass. */
#include "collide/damping.h"

enum { BATCH = 512 }; /* bearings for a thread at a time */

typedef enum { CROWDING, VELOCITY, LAST_MOVE, ACCELERATION } Quantity;

typedef struct {
  const Bearings *bearings;
  const Grid *grid;
  float duration, step; /* s: to damp over, and of the whole step */
  Quantity quantity, last;
} Damping;

typedef struct {
  Sweep sweep;
  const Damping *damping;
} DampingSweep;

typedef struct {
  Job job;
  const Damping *damping;
} DampingJob;

static Field field_of(const Block *block, Quantity quantity) {
  const BlockState *state = &block->state;
  return quantity == VELOCITY    ? state->velocity
         : quantity == LAST_MOVE ? state->last_move
                                 : state->acceleration;
}

static bool presses(const Bearings *bearings, size_t number) {
  return bearings->firmness.items[number].along > 0;
}

/* Posts how much of its compliance each node shows to one bearing of weight 1. */
static void crowding_post(const Bearings *bearings, size_t number) {
  const Jacobian *jacobian = &bearings->jacobian;
  FOR_EACH_NODE (node, jacobian, number) {
    float crowd = 0;
    FOR_EACH_INWARD (wire, jacobian, node) {
      crowd += presses(bearings, wire->to) ? fabsf(wire->weight) : 0;
    }
    jacobian->values.items[node - jacobian->nodes.items] = (Point3){crowd * node->compliance};
  }
}

/* Takes the impulses on the last quantity, and posts the next. */
static Reduction block_exchange(const Sweep *sweep, size_t number, int thread) {
  (void)thread;
  const Damping *damping = ((const DampingSweep *)sweep)->damping;
  const Jacobian *jacobian = &damping->bearings->jacobian;
  const Block *block = &damping->grid->blocks[number];
  if (damping->quantity > VELOCITY) {
    const Field field = field_of(block, damping->quantity - 1);
    FOR_EACH_NODE (node, jacobian, number) {
      point_add_at(field, node->slot,
                   node->compliance *
                       jacobian_collect(jacobian, node, damping->bearings->forces.items));
    }
  }
  if (damping->quantity == CROWDING) {
    crowding_post(damping->bearings, number);
  } else if (damping->quantity <= damping->last) {
    jacobian_post(jacobian, number, field_of(block, damping->quantity));
  }
  return (Reduction){0};
}

/* The mass, in kg, that a bearing stops. */
static float mass_stopped(const Damping *damping, size_t number) {
  const Jacobian *jacobian = &damping->bearings->jacobian;
  float compliance = 0;
  FOR_EACH_OUTWARD (wire, jacobian, number) {
    compliance += fabsf(wire->weight) * jacobian->values.items[wire->to][0];
  }
  const float rate =
      2 * damping->duration * sqrtf(damping->bearings->firmness.items[number].along * compliance);
  return compliance > 0 ? rate / ((1 + rate) * compliance) : 0;
}

/* From the crowding on, the firmness's `across` holds the mass stopped. */
static void batch_damp(const Job *job, size_t item, int thread) {
  (void)thread;
  const Damping *damping = ((const DampingJob *)job)->damping;
  const Bearings *bearings = damping->bearings;
  const Quantity quantity = damping->quantity;
  const float follow = quantity == VELOCITY ? 1 / damping->step : quantity == LAST_MOVE ? 1 : 0;
  const IndexRange batch = batch_of(item, BATCH, bearings->bearings.count);
  for (size_t b = batch.begin; b < batch.end; b++) {
    Firmness *firmness = &bearings->firmness.items[b];
    const Point3 normal = bearings->bearings.items[b].normal;
    if (!presses(bearings, b)) {
      bearings->forces.items[b] = (Point3){0};
    } else if (quantity == CROWDING) {
      firmness->across = mass_stopped(damping, b);
    } else {
      const Point3 motion =
          jacobian_difference(&bearings->jacobian, b) + follow * bearings->footings.items[b].shift;
      bearings->forces.items[b] = -firmness->across * point_dot(normal, motion) * normal;
    }
  }
}

static void quantities_damp(Damping damping) {
  const Grid *grid = damping.grid;
  const size_t batches = batch_count(BATCH, damping.bearings->bearings.count);
  for (; damping.quantity <= damping.last; damping.quantity++) {
    grid_sweep(grid, &(DampingSweep){{block_exchange}, &damping}.sweep);
    team_spread(grid->team, batches, &(DampingJob){{batch_damp}, &damping}.job);
  }
  grid_sweep(grid, &(DampingSweep){{block_exchange}, &damping}.sweep);
}

void bearings_damp(const Bearings *bearings, const Grid *grid, float duration, float step) {
  quantities_damp((Damping){bearings, grid, duration, step, CROWDING, VELOCITY});
}

void bearings_stop(const Bearings *bearings, const Grid *grid, float step) {
  quantities_damp((Damping){bearings, grid, step, step, CROWDING, ACCELERATION});
}
