#include "io/fabric/hysteresis_loop.h"

#include <math.h>
#include <stdlib.h>

#include "base/scalar.h"

enum { LEAST_POINTS = 3 };
static const double JITTER = 0.03; /* of the whole travel; a smaller retreat is not a turn */

/* Points that go one way, with the turns at both ends. */
typedef struct {
  const LoopPoint *first, *last;
} MonotoneRun;

typedef enum { TREND_DOWN = -1, TREND_EITHER, TREND_UP } Trend;

bool loop_add(MeasuredLoop *loop, LoopBranch branch, LoopPoint point, const Origin *origin,
              Error *error) {
  if (!loop_exists(loop)) {
    loop->origin = *origin;
  }
  return LIST_ADD(loop->branches[branch], point) || error_memory(error);
}

bool loop_exists(const MeasuredLoop *loop) {
  return loop->origin.text[0] != '\0';
}

static double polyline_span(const Polyline *line) {
  double least = INFINITY, most = -INFINITY;
  for (size_t i = 0; i < line->count; i++) {
    least = fmin(least, line->items[i].deformation);
    most = fmax(most, line->items[i].deformation);
  }
  return most - least;
}

static double run_travel(MonotoneRun run) {
  return run.last->deformation - run.first->deformation;
}

/* Follows the points for as long as they get farther from the first, or fall back only a little. */
static MonotoneRun run_from(const LoopPoint *first, const LoopPoint *end, double jitter) {
  MonotoneRun run = {first, first};
  for (const LoopPoint *point = first + 1; point < end; point++) {
    const double travel = run_travel(run), gone = run_travel((MonotoneRun){first, point});
    if (fabs(travel) > jitter && copysign(1, travel) * (travel - gone) > jitter) {
      break;
    }
    run.last = fabs(gone) > fabs(travel) ? point : run.last;
  }
  return run;
}

/* Adds the points that lie outside `covered`, which then grows. */
static bool run_copy(MonotoneRun run, double covered[2], Polyline *to, Error *error) {
  for (const LoopPoint *point = run.first; point <= run.last; point++) {
    if ((point->deformation < covered[0] || point->deformation > covered[1]) &&
        !LIST_ADD(*to, *point)) {
      return error_memory(error);
    }
  }
  covered[0] = fmin(covered[0], fmin(run.first->deformation, run.last->deformation));
  covered[1] = fmax(covered[1], fmax(run.first->deformation, run.last->deformation));
  return true;
}

static bool run_goes(MonotoneRun run, Trend trend) {
  return run_travel(run) * trend >= 0;
}

/* For qsort. */
static int point_compare(const void *a, const void *b) {
  const LoopPoint *first = a, *second = b;
  return first->deformation != second->deformation
             ? COMPARE(first->deformation, second->deformation)
             : COMPARE(first->force, second->force);
}

/* The longest run with that trend, and of the others what lies beyond it: a KES shear cycle goes up
 * from 0 to 8 degrees at its start, and from -8 to 0 at its end. */
static bool branch_extract(const Polyline *from, Trend trend, Polyline *to, Error *error) {
  if (from->count == 0) {
    return true;
  }
  const LoopPoint *end = from->items + from->count;
  const double jitter = JITTER * polyline_span(from);
  const MonotoneRun opening = run_from(from->items, end, jitter);
  MonotoneRun longest = {from->items, from->items};
  for (MonotoneRun run = opening; run.last > run.first; run = run_from(run.last, end, jitter)) {
    if (run_goes(run, trend) && fabs(run_travel(run)) > fabs(run_travel(longest))) {
      longest = run;
    }
  }
  if (fabs(run_travel(longest)) <= jitter) {
    return true;
  }
  double covered[2] = {INFINITY, -INFINITY};
  bool ok = run_copy(longest, covered, to, error);
  for (MonotoneRun run = opening; ok && run.last > run.first;
       run = run_from(run.last, end, jitter)) {
    ok = !run_goes(run, trend) || run_copy(run, covered, to, error);
  }
  if (ok && to->items) {
    qsort(to->items, to->count, sizeof *to->items, point_compare);
  }
  return ok;
}

static bool loop_check(const MeasuredLoop *loop, Error *error) {
  const Polyline *loading = &loop->branches[BRANCH_LOADING];
  const size_t returning = loop->branches[BRANCH_UNLOADING].count;
  if (loading->count < LEAST_POINTS || polyline_max(loading) <= 0) {
    return error_input(error, &loop->origin,
                       "this curve needs at least %d points of loading, rising above zero",
                       LEAST_POINTS);
  }
  return returning == 0 || returning >= LEAST_POINTS ||
         error_input(error, &loop->origin,
                     "this curve returns in a single jump; list its points in the order of the "
                     "test, or in columns headed 'loading' and 'unloading'");
}

bool loop_sort(MeasuredLoop *loop, Error *error) {
  MeasuredLoop sorted = {.origin = loop->origin};
  bool ok = true;
  for (LoopBranch branch = BRANCH_LOADING; ok && branch < BRANCH_BOTH; branch++) {
    const bool headed = loop->branches[branch].count > 0;
    const Trend trend = branch == BRANCH_LOADING ? TREND_UP : TREND_DOWN;
    ok = branch_extract(&loop->branches[headed ? branch : BRANCH_BOTH],
                        headed ? TREND_EITHER : trend, &sorted.branches[branch], error);
  }
  loop_free(loop);
  *loop = sorted;
  return ok && loop_check(loop, error);
}

void loop_free(MeasuredLoop *loop) {
  for (LoopBranch branch = 0; branch < BRANCH_COUNT; branch++) {
    free(loop->branches[branch].items);
  }
  *loop = (MeasuredLoop){0};
}

double polyline_max(const Polyline *line) {
  return line->items[line->count - 1].deformation;
}

double polyline_at(const Polyline *line, double deformation) {
  LoopPoint before = {0, 0};
  for (size_t i = 0; i < line->count; i++) {
    const LoopPoint after = line->items[i];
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
