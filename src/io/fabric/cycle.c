#include "io/fabric/cycle.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_POINTS = 3 };
static const double JITTER = 0.03; /* of the whole travel; a smaller retreat is not a turn */

/* Points that go one way, with the turns at both ends. */
typedef struct {
  const CyclePoint *first, *last;
} Sweep;

typedef enum { WAY_DOWN = -1, WAY_EITHER, WAY_UP } Way;

bool cycle_add(Cycle *cycle, Branch branch, CyclePoint point, const Origin *origin, Error *error) {
  if (!cycle_exists(cycle)) {
    cycle->origin = *origin;
  }
  return LIST_ADD(cycle->branches[branch], point) || error_memory(error);
}

bool cycle_exists(const Cycle *cycle) {
  return cycle->origin.text[0] != '\0';
}

static double polyline_travel(const Polyline *line) {
  double least = INFINITY, most = -INFINITY;
  for (size_t i = 0; i < line->count; i++) {
    least = fmin(least, line->items[i].deformation);
    most = fmax(most, line->items[i].deformation);
  }
  return most - least;
}

static double sweep_travel(Sweep sweep) {
  return sweep.last->deformation - sweep.first->deformation;
}

/* Follows the points for as long as they get farther from the first, or fall back only a little. */
static Sweep sweep_from(const CyclePoint *first, const CyclePoint *end, double jitter) {
  Sweep sweep = {first, first};
  for (const CyclePoint *point = first + 1; point < end; point++) {
    const double travel = sweep_travel(sweep), gone = sweep_travel((Sweep){first, point});
    if (fabs(travel) > jitter && copysign(1, travel) * (travel - gone) > jitter) {
      break;
    }
    sweep.last = fabs(gone) > fabs(travel) ? point : sweep.last;
  }
  return sweep;
}

/* Adds the points that lie outside `covered`, which then grows. */
static bool sweep_copy(Sweep sweep, double covered[2], Polyline *to, Error *error) {
  for (const CyclePoint *point = sweep.first; point <= sweep.last; point++) {
    if ((point->deformation < covered[0] || point->deformation > covered[1]) &&
        !LIST_ADD(*to, *point)) {
      return error_memory(error);
    }
  }
  covered[0] = fmin(covered[0], fmin(sweep.first->deformation, sweep.last->deformation));
  covered[1] = fmax(covered[1], fmax(sweep.first->deformation, sweep.last->deformation));
  return true;
}

static bool sweep_goes(Sweep sweep, Way way) {
  return sweep_travel(sweep) * way >= 0;
}

/* For qsort. */
static int point_compare(const void *a, const void *b) {
  const CyclePoint *first = a, *second = b;
  return first->deformation != second->deformation
             ? (first->deformation > second->deformation) -
                   (first->deformation < second->deformation)
             : (first->force > second->force) - (first->force < second->force);
}

/* The longest sweep of that way, and of the others what lies beyond it: a KES shear cycle goes up
 * from 0 to 8 degrees at its start, and from -8 to 0 at its end. */
static bool branch_extract(const Polyline *from, Way way, Polyline *to, Error *error) {
  if (from->count == 0) {
    return true;
  }
  const CyclePoint *end = from->items + from->count;
  const double jitter = JITTER * polyline_travel(from);
  const Sweep opening = sweep_from(from->items, end, jitter);
  Sweep longest = {from->items, from->items};
  for (Sweep sweep = opening; sweep.last > sweep.first;
       sweep = sweep_from(sweep.last, end, jitter)) {
    if (sweep_goes(sweep, way) && fabs(sweep_travel(sweep)) > fabs(sweep_travel(longest))) {
      longest = sweep;
    }
  }
  if (fabs(sweep_travel(longest)) <= jitter) {
    return true;
  }
  double covered[2] = {INFINITY, -INFINITY};
  bool ok = sweep_copy(longest, covered, to, error);
  for (Sweep sweep = opening; ok && sweep.last > sweep.first;
       sweep = sweep_from(sweep.last, end, jitter)) {
    ok = !sweep_goes(sweep, way) || sweep_copy(sweep, covered, to, error);
  }
  if (ok && to->items) {
    qsort(to->items, to->count, sizeof *to->items, point_compare);
  }
  return ok;
}

static bool cycle_check(const Cycle *cycle, Error *error) {
  const Polyline *loading = &cycle->branches[BRANCH_LOADING];
  const size_t returning = cycle->branches[BRANCH_UNLOADING].count;
  if (loading->count < LEAST_POINTS || polyline_reach(loading) <= 0) {
    return error_input(error, &cycle->origin,
                       "this curve needs at least %d points of loading, rising above zero",
                       LEAST_POINTS);
  }
  return returning == 0 || returning >= LEAST_POINTS ||
         error_input(error, &cycle->origin,
                     "this curve returns in a single jump; list its points in the order of the "
                     "test, or in columns headed 'loading' and 'unloading'");
}

bool cycle_sort(Cycle *cycle, Error *error) {
  Cycle sorted = {.origin = cycle->origin};
  bool ok = true;
  for (Branch branch = BRANCH_LOADING; ok && branch < BRANCH_CYCLE; branch++) {
    const bool headed = cycle->branches[branch].count > 0;
    const Way way = branch == BRANCH_LOADING ? WAY_UP : WAY_DOWN;
    ok = branch_extract(&cycle->branches[headed ? branch : BRANCH_CYCLE], headed ? WAY_EITHER : way,
                        &sorted.branches[branch], error);
  }
  cycle_free(cycle);
  *cycle = sorted;
  return ok && cycle_check(cycle, error);
}

void cycle_free(Cycle *cycle) {
  for (Branch branch = 0; branch < BRANCH_COUNT; branch++) {
    free(cycle->branches[branch].items);
  }
  *cycle = (Cycle){0};
}

double polyline_reach(const Polyline *line) {
  return line->items[line->count - 1].deformation;
}

double polyline_at(const Polyline *line, double deformation) {
  CyclePoint before = {0, 0};
  for (size_t i = 0; i < line->count; i++) {
    const CyclePoint after = line->items[i];
    const double span = after.deformation - before.deformation;
    if (after.deformation >= deformation) {
      return span > 0 ? after.force -
                            (after.force - before.force) * (after.deformation - deformation) / span
                      : after.force;
    }
    before = after;
  }
  return before.force;
}
