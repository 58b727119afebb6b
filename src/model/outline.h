/* The shape that a piece is cut to, and the woven grid that it is cut from. */
#pragma once

#include <math.h>
#include <stddef.h>

#include "base/scalar.h"
#include "model/fabric.h"

typedef enum { OUTLINE_RECTANGLE, OUTLINE_DISC, OUTLINE_STRIP, OUTLINE_FREE } OutlineShape;

typedef struct Trim Trim;

/* A rectangle that is cut at an angle to the grain. */
typedef struct {
  double length, width;     /* m */
  double along[YARN_COUNT]; /* the unit vector of its length */
} StripShape;

/* The grid spans the outline's bounding box, or up to a cell more around a strip. Flat coordinates
 * are metres from its centre. */
typedef struct {
  OutlineShape shape;
  double size[YARN_COUNT];   /* m; a disc's diameter twice */
  int particles[YARN_COUNT]; /* along the warp and along the weft; at least 2 */
  StripShape strip;          /* OUTLINE_STRIP */
  const Trim *trim;          /* OUTLINE_FREE */
} Outline;

typedef struct {
  int particles[YARN_COUNT];
} GridSize;

enum { LEAST_SIDE_PARTICLES = 2, MOST_SIDE_PARTICLES = 1000000 };

/* The grid spans the outline, so its cells only come near the spacing asked for. */
GridSize grid_spaced(const Outline *outline, double spacing);

static inline void outline_divide(Outline *outline, GridSize size) {
  outline->particles[WARP] = size.particles[WARP];
  outline->particles[WEFT] = size.particles[WEFT];
}

/* A grid index: i along the warp, and j along the weft. A cell has that of its first corner. */
typedef struct {
  int i, j;
} Site;

static inline bool site_equals(Site a, Site b) {
  return a.i == b.i && a.j == b.j;
}

/* Number 0 to 3 of a cell's corners, or of the cells in a tile; along the warp first. */
static inline Site site_corner(Site first, int corner) {
  return (Site){first.i + corner % 2, first.j + corner / 2};
}

static inline bool outline_has_cell(const Outline *outline, Site cell) {
  return cell.i >= 0 && cell.j >= 0 && cell.i < outline->particles[WARP] - 1 &&
         cell.j < outline->particles[WEFT] - 1;
}

/* Draws a site that overhangs the grid in to its edge. */
static inline Site outline_clamp(const Outline *outline, Site site) {
  const Site last = {outline->particles[WARP] - 1, outline->particles[WEFT] - 1};
  return (Site){MIN(site.i, last.i), MIN(site.j, last.j)};
}

/* The place of a site among all, row after row. */
static inline size_t outline_site(const Outline *outline, Site site) {
  return (size_t)site.j * (size_t)outline->particles[WARP] + (size_t)site.i;
}

/* A sliver counts for this much. Lighter corners would hardly show in the solver's residual, and be
 * left to flail. The mass gained is about 0.07 / n of a disc that is n particles across. */
static const double LEAST_COVERAGE = 0.125;

static inline double outline_spacing(const Outline *outline, Yarn yarn) {
  return outline->size[yarn] / (outline->particles[yarn] - 1);
}

static inline double outline_longer_spacing(const Outline *outline) {
  return fmax(outline_spacing(outline, WARP), outline_spacing(outline, WEFT));
}

/* The flat coordinate of a (fractional) grid line. */
double outline_flat(const Outline *outline, Yarn yarn, double index);

/* The distance from the cut edge of an outline that is not free, in metres and negative inside, at
 * flat coordinates... */
double outline_flat_distance(const Outline *outline, double x, double y);
/* ...and at a fractional site. */
double outline_distance(const Outline *outline, double i, double j);
/* The share of a cell that is cloth. It is over 1 where a cell carries some of its neighbour's. */
double outline_coverage(const Outline *outline, Site cell);

/* Particles are the corners of cells that hold cloth, so some lie just outside a curved edge. */
bool outline_has_particle(const Outline *outline, Site site);
size_t outline_particle_count(const Outline *outline);
