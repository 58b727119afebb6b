/* The forces of the contacts that were found: pressure and friction. */
#include "physics/contact/laws.h"

/* The preconditioner takes contacts as this much deeper, in metres, to allow for those about to
 * close. */
static const float IMMINENT = 1e-5F;

INLINE Pressure touch_pressure(const Block *block, const Contacts *contacts, const Touch *touch,
                               float progress) {
  return pressure_at(&contacts->law, touch_depth(block->work.offset, touch, progress),
                     wide_load(touch->weight));
}

/* Where a span's point has rolled to, and how deep it is. */
typedef struct {
  float depth, shares[3];
} Foot;

INLINE Foot span_foot(const Block *block, const Span *span, float progress) {
  const Field offset = block->work.offset;
  Foot foot = {.depth = span->depth - (1 - progress) * span->approach};
  float heights[3];
  for (int k = 0; k < 3; k++) {
    const int slot = span->slots[k];
    heights[k] = span->normal[0] * offset.x[slot] + span->normal[1] * offset.y[slot] +
                 span->normal[2] * offset.z[slot];
    foot.depth -= span->shares[k] * heights[k];
  }
  const float b = heights[1] - heights[0] - span->rises[0],
              c = heights[2] - heights[0] - span->rises[1];
  const float to_b = -span->roll[0] * b - span->roll[1] * c,
              to_c = -span->roll[1] * b - span->roll[2] * c;
  const float moves[3] = {-to_b - to_c, to_b, to_c};
  float way = 1; /* it stops at the element's border */
  for (int k = 0; k < 3; k++) {
    if (way * moves[k] < -span->shares[k] && moves[k] < 0) {
      way = span->shares[k] > 0 ? -span->shares[k] / moves[k] : 0;
    }
  }
  foot.depth -= (to_b * b + to_c * c) * way * (1 - way / 2);
  for (int k = 0; k < 3; k++) {
    foot.shares[k] = span->shares[k] + way * moves[k];
  }
  return foot;
}

INLINE Pressure span_pressure(const Contacts *contacts, const Span *span, float depth) {
  return pressure_at(&contacts->law, wide_all(depth), wide_all(span->weight));
}

INLINE Vec3 span_normal(const Span *span) {
  return (Vec3){span->normal[0], span->normal[1], span->normal[2]};
}

static void gradient(const Block *block, const Scratch *scratch, const Contacts *contacts,
                     float progress) {
  for (size_t t = 0; t < contacts->touch_fill.count; t++) {
    const Touch *touch = &contacts->touches[t];
    const Wide force = touch_pressure(block, contacts, touch, progress).force;
    accumulate3(scratch->gradient, touch->slot, -force, load_lanes3(touch->normal));
  }
  for (size_t g = 0; g < contacts->grip_fill.count; g++) {
    const Grip *grip = &contacts->grips[g];
    accumulate3(scratch->gradient, grip->slot, wide_all(-1),
                grip_friction(block, grip, progress).force);
  }
  for (size_t s = 0; s < contacts->span_fill.count; s++) {
    const Span *span = &contacts->spans[s];
    const Foot foot = span_foot(block, span, progress);
    if (foot.depth > 0) {
      const float force = span_pressure(contacts, span, foot.depth).force[0];
      for (int k = 0; k < 3; k++) {
        scratch->gradient.x[span->slots[k]] -= foot.shares[k] * force * span->normal[0];
        scratch->gradient.y[span->slots[k]] -= foot.shares[k] * force * span->normal[1];
        scratch->gradient.z[span->slots[k]] -= foot.shares[k] * force * span->normal[2];
      }
    }
  }
}

/* Adds a stiffness along a normal and another across it to the diagonals. */
INLINE void stiffen(const Block *block, int slot, Wide3 normal, Wide along, Wide across) {
  for (int d = 0; d < DIRECTIONS; d++) {
    const Wide3 direction = load3(block->work.frame[d], slot);
    const Wide cosine = dot3(direction, normal);
    accumulate(block->work.diagonal[d], slot,
               (along - across) * cosine * cosine + across * dot3(direction, direction));
  }
}

static void estimate(const Block *block, const Contacts *contacts) {
  const Wide none = {0}, first_lane = {1};
  for (size_t t = 0; t < contacts->touch_fill.count; t++) {
    const Touch *touch = &contacts->touches[t];
    stiffen(block, touch->slot, load_lanes3(touch->normal),
            pressure_at(&contacts->law, touch_depth(block->work.offset, touch, 1) + IMMINENT,
                        wide_load(touch->weight))
                .slope,
            none);
  }
  for (size_t g = 0; g < contacts->grip_fill.count; g++) {
    const Grip *grip = &contacts->grips[g];
    stiffen(block, grip->slot, load_lanes3(grip->normal), none,
            grip_friction(block, grip, 1).held * wide_load(grip->stiffness));
  }
  for (size_t s = 0; s < contacts->span_fill.count; s++) {
    const Span *span = &contacts->spans[s];
    const Foot foot = span_foot(block, span, 1);
    for (int k = 0; k < 3 && foot.depth > 0; k++) {
      if (block_owns(block, span->slots[k])) {
        stiffen(block, span->slots[k], all3(span_normal(span)),
                first_lane * fabsf(foot.shares[k]) *
                    span_pressure(contacts, span, foot.depth).slope,
                none);
      }
    }
  }
}

static Deepest deepest(const Block *block, const Contacts *contacts) {
  Deepest found = {0};
  for (size_t t = 0; t < contacts->touch_fill.count; t++) {
    const Touch *touch = &contacts->touches[t];
    deepest_update(&found, touch_depth(block->work.offset, touch, 1), touch->slot, touch->obstacle);
  }
  for (size_t s = 0; s < contacts->span_fill.count; s++) {
    const Span *span = &contacts->spans[s];
    const Foot foot = span_foot(block, span, 1);
    if (foot.depth > found.depth) {
      found = (Deepest){foot.depth, span->slots[0], span->obstacle};
    }
  }
  return found;
}

/* Adds what one contact lets friction bear. Normals that oppose, as in a pinch, add up too. A
 * particle grips one obstacle: the one that presses hardest. */
INLINE void hold_add(const Block *block, int slot, int obstacle, Wide3 normal, Wide bound) {
  const Wide3 hold = load3(block->state.hold, slot);
  bound = wide_where(wide_load(block->weights.mobile + slot) > 0, bound);
  wide_store(block->state.carrier + slot,
             wide_select(bound * bound > dot3(hold, hold), wide_all((float)obstacle),
                         wide_load(block->state.carrier + slot)));
  store3(block->state.hold, slot,
         add_scaled3(hold, wide_times_sign(bound, dot3(hold, normal)), normal));
}

static void remember_friction(const Block *block, const Contacts *contacts, Vec3 *reactions) {
  for (size_t g = 0; g < contacts->grip_fill.count; g++) {
    const Grip *grip = &contacts->grips[g];
    const Wide3 force = grip_friction(block, grip, 1).force;
    store3(block->state.grip, grip->slot, force);
    store3(block->state.hold, grip->slot, (Wide3){0});
    for (int lane = 0; lane < LANES; lane++) {
      Vec3 *reaction = &reactions[(int)block->state.carrier[grip->slot + lane]];
      *reaction = vec_add(*reaction, lane3(force, lane));
    }
  }
}

static void remember(const Block *block, const Surroundings *surroundings, const Contacts *contacts,
                     Vec3 *reactions) {
  remember_friction(block, contacts, reactions);
  for (size_t t = 0; t < contacts->touch_fill.count; t++) {
    const Touch *touch = &contacts->touches[t];
    const Wide3 normal = load_lanes3(touch->normal);
    const Wide force = touch_pressure(block, contacts, touch, 1).force;
    const float friction =
        contact_friction(block, surroundings->passages[touch->obstacle].obstacle);
    hold_add(block, touch->slot, touch->obstacle, normal, friction * force);
    reactions[touch->obstacle] = vec_add(reactions[touch->obstacle], sum3(scale3(normal, force)));
  }
  for (size_t s = 0; s < contacts->span_fill.count; s++) {
    const Span *span = &contacts->spans[s];
    const Foot foot = span_foot(block, span, 1);
    const float force = span_pressure(contacts, span, foot.depth).force[0];
    const float friction = contact_friction(block, surroundings->passages[span->obstacle].obstacle);
    for (int k = 0; k < 3 && force > 0; k++) {
      hold_add(block, span->slots[k], span->obstacle, all3(span_normal(span)),
               (Wide){friction * fmaxf(foot.shares[k] * force, 0)});
    }
    if (block_owns(block, span->slots[0])) { /* a neighbour may have found it too */
      reactions[span->obstacle] =
          vec_add_scaled(reactions[span->obstacle], force, span_normal(span));
    }
  }
  /* A particle that has let go forgets its grip. */
  for (size_t g = 0; g < contacts->grip_fill.count; g++) {
    const int slot = contacts->grips[g].slot;
    const Wide3 hold = load3(block->state.hold, slot);
    store3(block->state.grip, slot, where3(dot3(hold, hold) > 0, load3(block->state.grip, slot)));
  }
}

static void damp(const Block *block, const Contacts *contacts, Field offset, Field motion,
                 float follow, float duration, float progress) {
  const Wide per_mass = wide_all(1 / block_cell_mass(block));
  for (size_t t = 0; t < contacts->touch_fill.count; t++) {
    const Touch *touch = &contacts->touches[t];
    const Wide3 normal = load_lanes3(touch->normal);
    const Wide frequency = wide_sqrt(
        pressure_at(&contacts->law, touch_depth(offset, touch, progress), per_mass).slope);
    const Wide rate = 2 * duration * frequency;
    const Wide lag = follow * wide_load(touch->approach) - dot3(normal, load3(motion, touch->slot));
    accumulate3(motion, touch->slot, lag * rate * wide_inverse(1 + rate), normal);
  }
}

static void stop(const Block *block, const Contacts *contacts, float progress) {
  const float deepest_allowed = 0.99F * contacts->law.limit;
  for (size_t t = 0; t < contacts->touch_fill.count; t++) {
    const Touch *touch = &contacts->touches[t];
    const Wide excess = touch_depth(block->work.offset, touch, progress) - deepest_allowed;
    if (mask_any(excess > 0)) {
      accumulate3(block->work.offset, touch->slot,
                  wide_where((excess > 0) & (wide_load(touch->weight) > 0), excess),
                  load_lanes3(touch->normal));
    }
  }
}

const PressKernels ISA_TABLE(press_kernels) = {gradient, estimate, deepest, remember, damp, stop};
