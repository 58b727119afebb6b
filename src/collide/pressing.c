#include "collide/pressing.h"

enum { BATCH = 512 }; /* bearings for a thread at a time */

/* The preconditioner takes bearings as this many knees deeper, to allow for those about to close.
 */
static const float IMMINENT = 0.05F;

/* A tether's slope reaches three times its stiffness, and its points may lie beyond their cells. */
static const float TETHER_PITCH = 4;

typedef struct {
  Job job;
  const Bearings *bearings;
  float progress;
  bool linearise;
} Pressing;

static Point3 tether_sum(const Bearings *bearings, size_t number) {
  return bearings->tethers.items[number - bearings_meetings(bearings)].sum +
         jacobian_difference(&bearings->jacobian, number);
}

static void tether_press(const Bearings *bearings, size_t number, bool linearise) {
  const Tether *tether = &bearings->tethers.items[number - bearings_meetings(bearings)];
  const Point3 sum = tether_sum(bearings, number);
  const float square = point_dot(sum, sum);
  float stiffness = lesser(tether->least + tether->growth * square, tether->most);
  if (stiffness * stiffness * square > tether->bound * tether->bound) {
    stiffness = tether->bound / sqrtf(square);
  }
  bearings->forces.items[number] = -stiffness * sum;
  if (linearise) {
    bearings->firmness.items[number] = (Firmness){0, stiffness};
  }
}

static void batch_press(const Job *job, size_t item, int thread) {
  (void)thread;
  const Pressing pressing = *(const Pressing *)job;
  const Bearings *bearings = pressing.bearings;
  const IndexRange batch = batch_of(item, BATCH, bearings->bearings.count);
  for (size_t b = batch.begin; b < batch.end; b++) {
    if (b >= bearings_meetings(bearings)) {
      tether_press(bearings, b, pressing.linearise);
      continue;
    }
    const Bearing *bearing = &bearings->bearings.items[b];
    Point3 offsets = jacobian_difference(&bearings->jacobian, b);
    if (pressing.progress < 1) {
      offsets -= (1 - pressing.progress) * bearings->footings.items[b].shift;
    }
    const float depth = bearing->depth - point_dot(bearing->normal, offsets);
    Point3 force = pressure_at(bearing, depth).force * bearing->normal;
    float held = 0;
    if (bearing->bound > 0) {
      Point3 spring = bearing->grip - bearing->grip_stiffness * offsets;
      spring -= point_dot(spring, bearing->normal) * bearing->normal;
      held = bearing->bound / greater(sqrtf(point_dot(spring, spring)), bearing->bound);
      force += held * spring;
    }
    bearings->forces.items[b] = force;
    if (pressing.linearise) {
      bearings->firmness.items[b] =
          (Firmness){pressure_at(bearing, depth + IMMINENT * bearing->knee).slope,
                     held * bearing->grip_stiffness};
    }
  }
}

void bearings_press(const Bearings *bearings, const Team *team, float progress, bool linearise) {
  team_spread(team, batch_count(BATCH, bearings->bearings.count),
              &(Pressing){{batch_press}, bearings, progress, linearise}.job);
}

void bearings_load(const Bearings *bearings, size_t number, Field gradient) {
  FOR_EACH_NODE (node, &bearings->jacobian, number) {
    point_add_at(gradient, node->slot,
                 -jacobian_collect(&bearings->jacobian, node, bearings->forces.items));
  }
}

double bearings_stiffen(const Bearings *bearings, const Block *block, size_t number) {
  double resistance = 0;
  FOR_EACH_NODE (node, &bearings->jacobian, number) {
    const Field *frame = block->work.frame;
    const Point3 directions[DIRECTIONS] = {point_at(frame[WARP], node->slot),
                                           point_at(frame[WEFT], node->slot),
                                           point_at(frame[NORMAL], node->slot)};
    Point3 along = {0};
    float across = 0;
    FOR_EACH_INWARD (wire, &bearings->jacobian, node) {
      const Firmness firmness = bearings->firmness.items[wire->to];
      if (firmness.along + firmness.across > 0) {
        const Point3 normal = bearings->bearings.items[wire->to].normal;
        const Point3 cosines = {point_dot(directions[WARP], normal),
                                point_dot(directions[WEFT], normal),
                                point_dot(directions[NORMAL], normal)};
        along += fabsf(wire->weight) * (firmness.along - firmness.across) * cosines * cosines;
        across += fabsf(wire->weight) * firmness.across;
      }
    }
    for (int d = 0; d < DIRECTIONS; d++) {
      block->work.diagonal[d][node->slot] +=
          along[d] + across * point_dot(directions[d], directions[d]);
    }
    resistance += along[NORMAL] + across;
  }
  return resistance;
}

/* The sum of each node's compliance times its squared weight; 0 if all are pinned. */
static float bearing_compliance(const Jacobian *jacobian, size_t number) {
  float compliance = 0;
  FOR_EACH_OUTWARD (wire, jacobian, number) {
    compliance += wire->weight * wire->weight * jacobian->nodes.items[wire->to].compliance;
  }
  return compliance;
}

Burial bearings_deepest(const Bearings *bearings) {
  Burial deepest = {0};
  for (size_t b = bearings_meetings(bearings); b < bearings->bearings.count; b++) {
    const Point3 sum =
        tether_sum(bearings, b) / bearings->tethers.items[b - bearings_meetings(bearings)].limit;
    deepest = point_dot(sum, sum) > deepest.share ? (Burial){point_dot(sum, sum), b} : deepest;
  }
  for (size_t b = 0; b < bearings_meetings(bearings); b++) {
    const Bearing *bearing = &bearings->bearings.items[b];
    const Footing *footing = &bearings->footings.items[b];
    const float depth =
        bearing->depth - point_dot(bearing->normal, jacobian_difference(&bearings->jacobian, b));
    if (depth > deepest.share * footing->limit && bearing_compliance(&bearings->jacobian, b) > 0) {
      deepest = (Burial){depth / footing->limit, b};
    }
  }
  return deepest;
}

/* By Gershgorin's theorem; the sizes of a bearing's weights add up to 2. */
double bearings_pitch(const Bearings *bearings) {
  const Jacobian *jacobian = &bearings->jacobian;
  float highest = 0;
  for (size_t n = 0; bearings->bearings.count > 0 && n < jacobian->nodes.count; n++) {
    const JacobianColumn *node = &jacobian->nodes.items[n];
    float stiffness = 0;
    FOR_EACH_INWARD (wire, jacobian, node) {
      const Bearing *bearing = &bearings->bearings.items[wire->to];
      const size_t proximities = bearings_meetings(bearings);
      stiffness += 2 * fabsf(wire->weight) *
                   (wire->to < proximities
                        ? bearing->growth * bearing->knee
                        : TETHER_PITCH * bearings->tethers.items[wire->to - proximities].most);
    }
    highest = greater(highest, stiffness * node->compliance);
  }
  return highest;
}

bool bearings_remember(Bearings *bearings) {
  size_t gripping = 0;
  for (size_t b = 0; b < bearings->bearings.count; b++) {
    gripping += bearings->bearings.items[b].bound > 0;
  }
  if (!friction_cache_reset(&bearings->grips, gripping)) {
    return false;
  }
  for (size_t b = 0; b < bearings->bearings.count; b++) {
    const Bearing *bearing = &bearings->bearings.items[b];
    const Point3 force = bearings->forces.items[b];
    if (bearing->bound > 0) {
      friction_cache_put(&bearings->grips, bearings->footings.items[b].name,
                         force - point_dot(force, bearing->normal) * bearing->normal);
    }
  }
  return true;
}
