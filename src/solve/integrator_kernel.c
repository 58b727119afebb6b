#include "grid/lanes.h"
#include "solve/stages.h"

typedef double Precise
    __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));

#define PRECISE(a) __builtin_convertvector(a, Precise)
#define ROUNDED(a) __builtin_convertvector(a, Wide)

/* Along one axis: the base is the predicted position, rounded; the offset is what rounding left. */
INLINE void rebase(const double *position, Wide move, float *base, float *offset, float *start) {
  const Precise from = *(const Precise *)position, to = from + PRECISE(move);
  const Wide rounded = ROUNDED(to);
  wide_store(base, rounded);
  wide_store(offset, ROUNDED(to - PRECISE(rounded)));
  wide_store(start, ROUNDED(from - PRECISE(rounded)));
}

static void predict(Block *block, const Step *step) {
  const BlockState *state = &block->state;
  StepArrays *work = &block->work;
  const float drag = step->inertia > 0 ? step->damping : 0; /* else stage_launch applies it */
  FOR_EACH_LANES (slot, block->particles) {
    const Wide mass = block_cell_mass(block) * wide_load(block->weights.particle + slot);
    const Mask present = mass > 0;
    const Wide3 acceleration = load3(state->acceleration, slot);
    const Wide3 assumed = scale3(acceleration, wide_all(step->trend));
    const Wide3 coasting =
        add_scaled3(load3(state->velocity, slot),
                    wide_all(step->history_weight * step->last_duration), acceleration);
    const Wide3 velocity = add_scaled3(coasting, wide_all(step->effective_dt), assumed);
    const Wide3 move =
        where3(present, add_scaled3(scale3(velocity, wide_all(step->effective_dt)),
                                    wide_all(step->history_weight), load3(state->last_move, slot)));
    rebase(state->position.x + slot, move.x, work->base.x + slot, work->offset.x + slot,
           work->start.x + slot);
    rebase(state->position.y + slot, move.y, work->base.y + slot, work->offset.y + slot,
           work->start.y + slot);
    rebase(state->position.z + slot, move.z, work->base.z + slot, work->offset.z + slot,
           work->start.z + slot);
    /* What the predicted motion leaves unbalanced, per unit mass. */
    const Wide3 unbalanced =
        add_scaled3(sub3(all3(step->gravity), assumed), wide_all(-drag), velocity);
    store3(
        work->constant_force, slot,
        scale3(add_scaled3(unbalanced, wide_all(step->inertia), load3(work->offset, slot)), mass));
    if (step->steadiness > 0) {
      const float ratio = (float)step->duration / step->last_duration;
      const Wide3 steady = scale3(load3(state->last_move, slot),
                                  wide_all(ratio / (1 + drag * (float)step->duration)));
      accumulate3(work->offset, slot, wide_where(present, wide_all(step->steadiness)),
                  sub3(steady, move));
    }
  }
}

static FieldNorms norms(const Block *block, Field field) {
  Wide total = {0}, largest = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 value = load3(field, slot);
    const Wide weight = wide_load(block->weights.mobile + slot);
    const Wide squared = wide_where(weight > 0, dot3(value, value));
    total += weight * squared;
    largest = wide_max(largest, squared);
  }
  return (FieldNorms){block_cell_mass(block) * wide_sum(total), sqrtf(wide_largest(largest))};
}

static Vec3 imbalance(const Block *block, const Step *step) {
  Wide3 total = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const Wide mass = block_cell_mass(block) * wide_load(block->weights.particle + slot);
    total = add3(total, add_scaled3(scale3(load3(block->work.constant_force, slot),
                                           wide_where(mass > 0, wide_all(1 / step->inertia))),
                                    -mass, load3(block->work.offset, slot)));
  }
  return sum3(total);
}

static void shift(Block *block, Vec3 move) {
  FOR_EACH_LANES (slot, block->edges) {
    accumulate3(block->work.offset, slot, wide_all(1), all3(move));
  }
}

static void differentiate(Block *block, const Step *step) {
  BlockState *state = &block->state;
  FOR_EACH_LANES (slot, block->particles) {
    const Mask present = wide_load(block->weights.particle + slot) > 0;
    const Wide3 move =
        where3(present, sub3(load3(block->work.offset, slot), load3(block->work.start, slot)));
    const Wide3 velocity =
        scale3(add_scaled3(move, wide_all(-step->history_weight), load3(state->last_move, slot)),
               wide_all(1 / step->effective_dt));
    const Wide3 acceleration =
        scale3(sub3(velocity, load3(state->velocity, slot)), wide_all(1 / (float)step->duration));
    store3(state->acceleration, slot, acceleration);
    store3(state->velocity, slot, velocity);
    store3(state->last_move, slot, move);
  }
}

INLINE void store_along(double *position, const float *base, const float *offset) {
  *(Precise *)position = PRECISE(wide_load(base)) + PRECISE(wide_load(offset));
}

static void store_positions(Block *block) {
  const PreciseField position = block->state.position;
  const Field base = block->work.base, offset = block->work.offset;
  FOR_EACH_LANES (slot, block->particles) {
    store_along(position.x + slot, base.x + slot, offset.x + slot);
    store_along(position.y + slot, base.y + slot, offset.y + slot);
    store_along(position.z + slot, base.z + slot, offset.z + slot);
  }
}

static void accelerate(Block *block, const Scratch *scratch) {
  const float mass = block_cell_mass(block);
  FOR_EACH_LANES (slot, block->particles) {
    const Wide weight = wide_load(block->weights.mobile + slot);
    store3(block->state.acceleration, slot,
           scale3(load3(scratch->gradient, slot),
                  wide_where(weight > 0, -wide_inverse(mass * weight))));
  }
}

static void kick(Block *block, float duration) {
  FOR_EACH_LANES (slot, block->particles) {
    accumulate3(block->state.velocity, slot, wide_all(duration),
                load3(block->state.acceleration, slot));
  }
}

static void slow(Block *block, float factor) {
  FOR_EACH_LANES (slot, block->particles) {
    store3(block->state.velocity, slot,
           scale3(load3(block->state.velocity, slot), wide_all(factor)));
  }
}

static void drift(Block *block, float duration) {
  FOR_EACH_LANES (slot, block->particles) {
    accumulate3(block->work.offset, slot, wide_all(duration), load3(block->state.velocity, slot));
  }
}

const IntegratorKernels ISA_TABLE(integrator_kernels) = {
    predict,         norms,      imbalance, shift, differentiate,
    store_positions, accelerate, kick,      slow,  drift};
