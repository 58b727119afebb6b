#include "model/ear_clipping.h"

#include <stdlib.h>

/* The sine of a turn that is only rounding. */
static const double STRAIGHT = 1e-10;

typedef enum { TURN_RIGHT, TURN_NONE, TURN_LEFT } Turn;

typedef struct Link Link;
struct Link {
  Vec3 point;
  uint32_t corner;
  Turn turn;
  Link *before, *after;
};

/* What is left of a face. It runs anticlockwise about `normal`. */
typedef struct {
  Link *at;
  size_t count;
  size_t dents; /* corners that do not turn left; only these can spoil an ear */
  Vec3 normal;
  Triangle *out;
} Ring;

static Turn turn_of(const Ring *ring, Vec3 a, Vec3 b, Vec3 c) {
  const Vec3 in = vec_sub(b, a), out = vec_sub(c, b);
  const double area = vec_dot(vec_cross(in, out), ring->normal);
  if (area * area <= STRAIGHT * STRAIGHT * vec_dot(in, in) * vec_dot(out, out)) {
    return TURN_NONE;
  }
  return area > 0 ? TURN_LEFT : TURN_RIGHT;
}

static void link_classify(Ring *ring, Link *link) {
  ring->dents -= link->turn != TURN_LEFT;
  link->turn = turn_of(ring, link->before->point, link->point, link->after->point);
  ring->dents += link->turn != TURN_LEFT;
}

static Ring ring_make(const Polygons *polygons, const Face *face, Link *links, Triangle *out) {
  const size_t count = face->count;
  for (size_t i = 0; i < count; i++) {
    const size_t corner = face->first + i;
    links[i] = (Link){polygons->points[polygons->corners[corner].point], (uint32_t)corner,
                      TURN_LEFT, &links[(i + count - 1) % count], &links[(i + 1) % count]};
  }
  Vec3 area = {0};
  for (size_t i = 2; i < count; i++) {
    area = vec_add(area, vec_cross(vec_sub(links[i - 1].point, links[0].point),
                                   vec_sub(links[i].point, links[0].point)));
  }
  Ring ring = {.at = &links[1], .count = count, .normal = vec_unit(area), .out = out};
  for (size_t i = 0; i < count; i++) {
    link_classify(&ring, &links[i]);
  }
  return ring;
}

/* The ends of a doubled edge come twice in a ring, and do not spoil their own ears. */
static bool ear_holds(const Ring *ring, const Link *tip, Vec3 point) {
  const Vec3 a = tip->before->point, b = tip->point, c = tip->after->point;
  return turn_of(ring, c, a, point) != TURN_RIGHT && turn_of(ring, a, b, point) != TURN_RIGHT &&
         turn_of(ring, b, c, point) != TURN_RIGHT && !vec_equals(point, a) &&
         !vec_equals(point, b) && !vec_equals(point, c);
}

static bool link_is_ear(const Ring *ring, const Link *tip) {
  if (tip->turn != TURN_LEFT || ring->dents == 0) {
    return tip->turn == TURN_LEFT;
  }
  for (const Link *link = tip->after->after; link != tip->before; link = link->after) {
    if (link->turn != TURN_LEFT && ear_holds(ring, tip, link->point)) {
      return false;
    }
  }
  return true;
}

/* A repeated point, or the end of a spike, has no area to lose and would mislead its neighbours. */
static bool link_is_spike(const Link *link) {
  return link->turn == TURN_NONE && vec_dot(vec_sub(link->point, link->before->point),
                                            vec_sub(link->after->point, link->point)) <= 0;
}

/* Moves on to a corner that can be cut off. False if a whole lap finds none. */
static bool ring_seek(Ring *ring) {
  for (size_t i = 0; i < ring->count; i++, ring->at = ring->at->after) {
    if (link_is_spike(ring->at) || link_is_ear(ring, ring->at)) {
      return true;
    }
  }
  return false;
}

/* In a convex ring, skipping a corner avoids a fan of slivers. In any other, the next ear is most
 * likely beside the last. */
static void ring_clip(Ring *ring) {
  Link *tip = ring->at, *before = tip->before, *after = tip->after;
  *ring->out++ = (Triangle){{before->corner, tip->corner, after->corner}};
  before->after = after;
  after->before = before;
  ring->count--;
  ring->dents -= tip->turn != TURN_LEFT;
  link_classify(ring, before);
  link_classify(ring, after);
  ring->at = ring->dents == 0 ? after->after : link_is_spike(after) ? after : before;
}

/* A ring without an ear has no area or crosses itself, so any cut is as good as another. */
static void ring_clip_all(Ring *ring) {
  for (bool has_ears = true; ring->count >= FACE_MIN_CORNERS; ring_clip(ring)) {
    has_ears = has_ears && ring_seek(ring);
  }
}

bool ears_clip(const Polygons *polygons, Triangle *triangles, Error *error) {
  Link *links = calloc(FACE_MAX_CORNERS, sizeof *links);
  if (!links) {
    return error_memory(error);
  }
  for (size_t f = 0; f < polygons->count.faces; f++) {
    Ring ring = ring_make(polygons, &polygons->faces[f], links, triangles);
    ring_clip_all(&ring);
    triangles = ring.out;
  }
  free(links);
  return true;
}
