/* The exact fraction of each cell that lies within the rim, by signed-area scanline
 * accumulation. */
#include <stdlib.h>

#include "base/scalar.h"
#include "model/pattern/trimming.h"

static const double ROUNDING = 1e-6; /* of a cell */

/* A segment within one cell changes the coverage from that cell on along the row. */
static void segment_accumulate(const Outline *outline, double *changes, Flat a, Flat b) {
  const Flat middle = flat_mix(a, b, 0.5);
  const Site cell = {(int)clamp(middle.x, 0, outline->particles[WARP] - 2),
                     (int)clamp(middle.y, 0, outline->particles[WEFT] - 2)};
  double *change = &changes[(size_t)cell.j * (size_t)outline->particles[WARP] + (size_t)cell.i];
  change[0] += (a.y - b.y) * (cell.i + 1 - middle.x);
  change[1] += (a.y - b.y) * (middle.x - cell.i);
}

/* The fraction of the way from `a` to `b` at which the next grid line after `done` lies. */
static double next_line(double a, double b, double done) {
  const double at = a + done * (b - a), NUDGE = 1e-9;
  return a == b ? 1 : ((b > a ? floor(at + NUDGE) + 1 : ceil(at - NUDGE) - 1) - a) / (b - a);
}

bool trimming_measure(Trimming *trimming) {
  const Outline *outline = trimming->outline;
  const Rim *rim = trimming->rim;
  double *changes =
      calloc((size_t)outline->particles[WARP] * (size_t)outline->particles[WEFT], sizeof *changes);
  if (!changes) {
    return false;
  }
  for (const RimPoint *point = rim->items; point < rim->items + rim->count; point++) {
    const Flat a = outline_within(outline, (Site){0}, point->at);
    const Flat b = outline_within(outline, (Site){0}, rim->items[point->next].at);
    for (double done = 0; done < 1;) {
      const double next = fmin(fmin(next_line(a.x, b.x, done), next_line(a.y, b.y, done)), 1);
      segment_accumulate(outline, changes, flat_mix(a, b, done), flat_mix(a, b, next));
      done = next;
    }
  }
  for (int j = 0; j + 1 < outline->particles[WEFT]; j++) {
    double coverage = 0;
    for (int i = 0; i + 1 < outline->particles[WARP]; i++) {
      const size_t cell = outline_cell(outline, (Site){i, j});
      coverage += changes[cell + (size_t)j];
      trimming->trim->interior[cell] = coverage > 1 - ROUNDING;
      trimming->trim->coverage[cell] = coverage > 1 - ROUNDING ? 1
                                       : coverage < ROUNDING   ? 0
                                                               : (float)coverage;
    }
  }
  free(changes);
  return true;
}
