#include "model/ear_clipping.h"

#include <stdlib.h>

/* Edges are collinear if the sine of the turn between them is less than this. */
static const double COLLINEAR = 1e-10;

typedef enum { TURN_RIGHT, TURN_NONE, TURN_LEFT } Turn;

typedef struct EarVertex EarVertex;
struct EarVertex {
  Vec3 point;
  uint32_t corner;
  Turn turn;
  EarVertex *before, *after;
};

/* What is left of a face. It runs anticlockwise about `normal`. */
typedef struct {
  EarVertex *at;
  size_t count;
  size_t reflex_count; /* vertices that do not turn left; only these can lie within an ear */
  Vec3 normal;
  Triangle *out;
} EarPolygon;

static Turn turn_of(const EarPolygon *polygon, Vec3 a, Vec3 b, Vec3 c) {
  const Vec3 in = vec_sub(b, a), out = vec_sub(c, b);
  const double area = vec_dot(vec_cross(in, out), polygon->normal);
  if (area * area <= COLLINEAR * COLLINEAR * vec_dot(in, in) * vec_dot(out, out)) {
    return TURN_NONE;
  }
  return area > 0 ? TURN_LEFT : TURN_RIGHT;
}

static void vertex_classify(EarPolygon *polygon, EarVertex *vertex) {
  polygon->reflex_count -= vertex->turn != TURN_LEFT;
  vertex->turn = turn_of(polygon, vertex->before->point, vertex->point, vertex->after->point);
  polygon->reflex_count += vertex->turn != TURN_LEFT;
}

static EarPolygon polygon_make(const Polygons *polygons, const Face *face, EarVertex *vertices,
                               Triangle *out) {
  const size_t count = face->count;
  for (size_t i = 0; i < count; i++) {
    const size_t corner = face->first + i;
    vertices[i] =
        (EarVertex){polygons->points[polygons->corners[corner].point], (uint32_t)corner, TURN_LEFT,
                    &vertices[(i + count - 1) % count], &vertices[(i + 1) % count]};
  }
  Vec3 area = {0};
  for (size_t i = 2; i < count; i++) {
    area = vec_add(area, vec_cross(vec_sub(vertices[i - 1].point, vertices[0].point),
                                   vec_sub(vertices[i].point, vertices[0].point)));
  }
  EarPolygon polygon = {.at = &vertices[1], .count = count, .normal = vec_unit(area), .out = out};
  for (size_t i = 0; i < count; i++) {
    vertex_classify(&polygon, &vertices[i]);
  }
  return polygon;
}

/* The ends of a doubled edge occur twice in a polygon, and do not block their own ears. */
static bool ear_contains(const EarPolygon *polygon, const EarVertex *tip, Vec3 point) {
  const Vec3 a = tip->before->point, b = tip->point, c = tip->after->point;
  return turn_of(polygon, c, a, point) != TURN_RIGHT &&
         turn_of(polygon, a, b, point) != TURN_RIGHT &&
         turn_of(polygon, b, c, point) != TURN_RIGHT && !vec_equals(point, a) &&
         !vec_equals(point, b) && !vec_equals(point, c);
}

static bool vertex_is_ear(const EarPolygon *polygon, const EarVertex *tip) {
  if (tip->turn != TURN_LEFT || polygon->reflex_count == 0) {
    return tip->turn == TURN_LEFT;
  }
  for (const EarVertex *vertex = tip->after->after; vertex != tip->before; vertex = vertex->after) {
    if (vertex->turn != TURN_LEFT && ear_contains(polygon, tip, vertex->point)) {
      return false;
    }
  }
  return true;
}

/* A repeated point, or the end of a spike, has no area to lose and would mislead its neighbours. */
static bool vertex_is_spike(const EarVertex *vertex) {
  return vertex->turn == TURN_NONE && vec_dot(vec_sub(vertex->point, vertex->before->point),
                                              vec_sub(vertex->after->point, vertex->point)) <= 0;
}

/* Advances to a vertex that can be clipped. False if there is none. */
static bool polygon_find_ear(EarPolygon *polygon) {
  for (size_t i = 0; i < polygon->count; i++, polygon->at = polygon->at->after) {
    if (vertex_is_spike(polygon->at) || vertex_is_ear(polygon, polygon->at)) {
      return true;
    }
  }
  return false;
}

/* In a convex polygon, skipping a vertex avoids a fan of slivers. In any other, the next ear is
 * most likely beside the last. */
static void polygon_clip(EarPolygon *polygon) {
  EarVertex *tip = polygon->at, *before = tip->before, *after = tip->after;
  *polygon->out++ = (Triangle){{before->corner, tip->corner, after->corner}};
  before->after = after;
  after->before = before;
  polygon->count--;
  polygon->reflex_count -= tip->turn != TURN_LEFT;
  vertex_classify(polygon, before);
  vertex_classify(polygon, after);
  polygon->at = polygon->reflex_count == 0 ? after->after : vertex_is_spike(after) ? after : before;
}

/* A polygon without an ear is degenerate or crosses itself, so any cut is as good as another. */
static void polygon_clip_all(EarPolygon *polygon) {
  for (bool has_ears = true; polygon->count >= FACE_MIN_CORNERS; polygon_clip(polygon)) {
    has_ears = has_ears && polygon_find_ear(polygon);
  }
}

bool ears_clip(const Polygons *polygons, Triangle *triangles, Error *error) {
  EarVertex *vertices = calloc(FACE_MAX_CORNERS, sizeof *vertices);
  if (!vertices) {
    return error_memory(error);
  }
  for (size_t f = 0; f < polygons->count.faces; f++) {
    EarPolygon polygon = polygon_make(polygons, &polygons->faces[f], vertices, triangles);
    polygon_clip_all(&polygon);
    triangles = polygon.out;
  }
  free(vertices);
  return true;
}
