/* The geometry of SVG 1.1: transforms (section 7.6) and path data (section 8.3). */
#pragma once

#include "io/pattern/sketch.h"

/* It takes p to origin + p.x x + p.y y. */
typedef struct {
  Flat x, y, origin;
} FlatMap;

static inline Flat map_apply(const FlatMap *map, Flat at) {
  return flat_add_scaled(flat_add_scaled(map->origin, at.x, map->x), at.y, map->y);
}

static inline FlatMap map_compose(const FlatMap *second, FlatMap first) {
  const FlatMap linear = {second->x, second->y, {0, 0}};
  return (FlatMap){map_apply(&linear, first.x), map_apply(&linear, first.y),
                   map_apply(second, first.origin)};
}

/* Steps over a number, and the spaces and comma before it. */
bool svg_number(const char **cursor, double *value);
/* Applies a list of transforms before the map. False if it is not one. */
bool svg_transform(const char *text, FlatMap *map);
/* Each subpath becomes a stroke. A cut that lies within an earlier one of the path is a hole. */
bool svg_path_draw(Sketch *sketch, const PatternFile *file, const char *data, const FlatMap *map,
                   StrokeLabel label, int line);
