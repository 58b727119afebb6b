#include "model/outline.h"

#include "base/scalar.h"
#include "model/trim.h"

enum { COVERAGE_SAMPLES = 16 }; /* along each side of a cell that the edge cuts */

/* Just under half a cell: one that only touches a strip's edge holds no cloth. */
static const double STRIP_CELL_REACH = 0.4999;

GridSize grid_spaced(const Outline *outline, double spacing) {
  GridSize size;
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    size.particles[yarn] = (int)clamp(round(outline->size[yarn] / spacing) + 1,
                                      LEAST_SIDE_PARTICLES, MOST_SIDE_PARTICLES);
  }
  return size;
}

double outline_flat(const Outline *outline, Yarn yarn, double index) {
  return (index / (outline->particles[yarn] - 1) - 0.5) * outline->size[yarn];
}

/* From the nearest part of a box that reaches `dx` and `dy` to each side of (x, y). */
static double strip_distance(const StripShape *strip, double x, double y, double dx, double dy) {
  const double c = strip->along[WARP], s = strip->along[WEFT];
  return fmax(fabs(c * x + s * y) - fabs(c * dx) - fabs(s * dy) - strip->length / 2,
              fabs(c * y - s * x) - fabs(s * dx) - fabs(c * dy) - strip->width / 2);
}

double outline_flat_distance(const Outline *outline, double x, double y) {
  switch (outline->shape) {
  case OUTLINE_DISC:
    return sqrt(x * x + y * y) - outline->size[WARP] / 2;
  case OUTLINE_STRIP:
    return strip_distance(&outline->strip, x, y, 0, 0);
  default:
    return fmax(fabs(x) - outline->size[WARP] / 2, fabs(y) - outline->size[WEFT] / 2);
  }
}

double outline_distance(const Outline *outline, double i, double j) {
  return outline_flat_distance(outline, outline_flat(outline, WARP, i),
                               outline_flat(outline, WEFT, j));
}

/* The distance from the edge of the cell's innermost point. */
static double cell_innermost(const Outline *outline, Site cell) {
  if (outline->shape == OUTLINE_STRIP) {
    return strip_distance(&outline->strip, outline_flat(outline, WARP, cell.i + 0.5),
                          outline_flat(outline, WEFT, cell.j + 0.5),
                          STRIP_CELL_REACH * outline_spacing(outline, WARP),
                          STRIP_CELL_REACH * outline_spacing(outline, WEFT));
  }
  const double i = (outline->particles[WARP] - 1) / 2.0, j = (outline->particles[WEFT] - 1) / 2.0;
  return outline_distance(outline, clamp(i, cell.i, cell.i + 1), clamp(j, cell.j, cell.j + 1));
}

static bool cell_has_cloth(const Outline *outline, Site cell) {
  if (!outline_has_cell(outline, cell)) {
    return false;
  }
  if (outline->trim) {
    return outline->trim->coverage[outline_cell(outline, cell)] > 0;
  }
  return outline->shape == OUTLINE_RECTANGLE || cell_innermost(outline, cell) < 0;
}

double outline_coverage(const Outline *outline, Site cell) {
  if (!cell_has_cloth(outline, cell)) {
    return 0;
  }
  if (outline->trim) {
    return outline->trim->coverage[outline_cell(outline, cell)];
  }
  const double width = outline_spacing(outline, WARP) + outline_spacing(outline, WEFT);
  if (outline->shape == OUTLINE_RECTANGLE || cell_innermost(outline, cell) < -width) {
    return 1;
  }
  int inside = 0;
  for (int b = 0; b < COVERAGE_SAMPLES; b++) {
    for (int a = 0; a < COVERAGE_SAMPLES; a++) {
      inside += outline_distance(outline, cell.i + (a + 0.5) / COVERAGE_SAMPLES,
                                 cell.j + (b + 0.5) / COVERAGE_SAMPLES) < 0;
    }
  }
  return fmax((double)inside / (COVERAGE_SAMPLES * COVERAGE_SAMPLES), LEAST_COVERAGE);
}

bool outline_has_particle(const Outline *outline, Site site) {
  return cell_has_cloth(outline, site) || cell_has_cloth(outline, (Site){site.i - 1, site.j}) ||
         cell_has_cloth(outline, (Site){site.i, site.j - 1}) ||
         cell_has_cloth(outline, (Site){site.i - 1, site.j - 1});
}

static int row_particle_count(const Outline *outline, int j) {
  const int columns = outline->particles[WARP];
  if (outline->shape == OUTLINE_STRIP || outline->trim) {
    int count = 0;
    for (int i = 0; i < columns; i++) {
      count += outline_has_particle(outline, (Site){i, j});
    }
    return count;
  }
  /* The others are convex and symmetric, so a row is known from where it begins. */
  int low = 0, high = (columns - 1) / 2;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (outline_has_particle(outline, (Site){middle, j})) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return columns - 2 * low;
}

size_t outline_particle_count(const Outline *outline) {
  size_t count = 0;
  for (int j = 0; j < outline->particles[WEFT]; j++) {
    count += (size_t)row_particle_count(outline, j);
  }
  return count;
}
