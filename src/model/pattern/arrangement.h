/* Arrangement: the 3D shape in which a pattern piece starts, before its rigid pose is applied. */
#pragma once

#include "model/pattern/pattern.h"

/* Wraps a piece round the y axis, without stretch. The pattern's origin goes to z = radius. */
typedef struct {
  double radius; /* m; 0 for flat */
  double apex;   /* m: the y of the pattern's point that becomes a cone's tip; 0 for a cylinder */
} Wrap;

/* A triangle of a pattern, and where it is to lie. */
typedef struct {
  Flat flat[3];
  Vec3 placed[3];
} PlacedTriangle;

typedef struct {
  Wrap wrap;
  LIST(PlacedTriangle) triangles; /* if there are any, they give the shape */
  Vec3 *places;                   /* [particles]: from the triangles */
} Arrangement;

static inline bool arrangement_is_flat(const Arrangement *arrangement) {
  return arrangement->wrap.radius == 0 && arrangement->triangles.count == 0;
}

/* The position of a point of the pattern, for an arrangement without triangles. */
Vec3 arrangement_wrap(const Arrangement *arrangement, Flat at);
/* Once the grid is known, positions each particle from the triangles. False if memory ran out. */
bool arrangement_sample(Arrangement *arrangement, const Pattern *pattern, const Outline *outline);
/* Of a site of the finest grid, or beyond it. */
Vec3 arrangement_site(const Arrangement *arrangement, const Pattern *pattern,
                      const Outline *outline, Site site);
void arrangement_free(Arrangement *arrangement);
