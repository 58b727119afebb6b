/* A pattern piece as it was drawn, and the seams that join such pieces. */
#pragma once

#include "base/scalar.h"
#include "model/trim.h"

enum { NO_EDGE = -1 };

/* A vertex of a ring, with the straight segment that starts at it. */
typedef struct {
  Flat at;      /* m */
  double along; /* m along the ring from its first vertex */
  int edge;     /* the number of the segment's name, or NO_EDGE */
  int line;     /* in the file that drew the segment */
} RingVertex;

/* A closed polyline along which the cloth is cut. Its last vertex repeats its first. */
typedef struct {
  LIST(RingVertex) vertices;
  bool backward; /* the cloth lies on its right */
} PatternRing;

typedef struct {
  LIST(PatternRing) rings; /* the outline, and then the holes */
  LIST(PatternRing) lines; /* drawn on the cloth; they need not close */
  LIST(Flat) notches;
  LIST(char *) names; /* of the edges; NULL follows the last */
  double grain;       /* rad from x to the warp */
  Flat centre;        /* of the grid, in m along warp and weft from the pattern's origin */
} Pattern;

/* A part of a ring or a line, in metres along it. It may run either way. */
typedef struct {
  size_t piece, ring;
  double from, to;
} RingSpan;

/* The start of one side is sewn to the start of the other. */
typedef struct {
  RingSpan sides[2];
  size_t source; /* index of the place in the scene file that asked for it */
} Seam;

typedef LIST(Seam) Seams;

/* Lines are numbered after the rings. */
static inline const PatternRing *pattern_path(const Pattern *pattern, size_t number) {
  return number < pattern->rings.count ? &pattern->rings.items[number]
                                       : &pattern->lines.items[number - pattern->rings.count];
}

static inline size_t pattern_path_count(const Pattern *pattern) {
  return pattern->rings.count + pattern->lines.count;
}

static inline double ring_length(const PatternRing *ring) {
  return ring->vertices.items[ring->vertices.count - 1].along;
}

static inline double span_length(const RingSpan *span) {
  return fabs(span->to - span->from);
}

static inline double span_along(const RingSpan *span, double share) {
  return span->from + share * (span->to - span->from);
}

/* By piece, by ring, and then by where they start. */
static inline int spans_compare(const RingSpan *a, const RingSpan *b) {
  if (a->piece != b->piece || a->ring != b->ring) {
    return (a->piece != b->piece ? a->piece > b->piece : a->ring > b->ring) ? 1 : -1;
  }
  return COMPARE(a->from, b->from);
}

/* From the pattern to metres along warp and weft from the first corner of its grid. */
static inline Flat pattern_to_corner(const Pattern *pattern, const Outline *outline, Flat at) {
  const Flat corner = {outline_flat(outline, WARP, 0), outline_flat(outline, WEFT, 0)};
  return flat_sub(flat_sub(flat_turned(at, -pattern->grain), pattern->centre), corner);
}

/* Back, from metres from the grid's centre. */
static inline Flat pattern_from_grid(const Pattern *pattern, Flat at) {
  const Flat unturned = flat_add_scaled(at, 1, pattern->centre);
  return pattern->grain == 0 ? unturned : flat_turned(unturned, pattern->grain);
}

/* A ring is drawn from its start, segment by segment, and closed. Of `to`, `along` is not read.
 * These are false if memory ran out. */
bool pattern_begin_ring(Pattern *pattern, Flat start);
bool pattern_draw(Pattern *pattern, RingVertex to);
bool pattern_close_ring(Pattern *pattern, int line);
/* Keeps the ring being drawn as a line instead. */
bool pattern_end_line(Pattern *pattern);
/* Curves are drawn as many short segments. This is an arc, `angle` anticlockwise about `centre`. */
bool pattern_draw_arc(Pattern *pattern, Flat centre, double angle, RingVertex to);
/* Part of the circle through a third point; or straight, if that is in line. */
bool pattern_draw_via(Pattern *pattern, Flat via, RingVertex to);
/* A Bezier curve with one or two control points. */
bool pattern_draw_bezier(Pattern *pattern, const Flat *controls, size_t count, RingVertex to);
/* Gives the number of a name, which is added if it is new. */
bool pattern_name(Pattern *pattern, const char *name, int *edge);
/* Mirrors x if asked, turns anticlockwise, and then shifts. The grain goes along. */
void pattern_move(Pattern *pattern, bool mirror, double turn, Flat shift);
/* Into one of zeros. False if memory ran out. */
bool pattern_copy(Pattern *copy, const Pattern *pattern);
void pattern_free(Pattern *pattern);

/* What keeps a pattern from being cut out. */
typedef enum {
  FLAW_NONE,
  FLAW_CROSSING,   /* two segments cross or touch */
  FLAW_NO_AREA,    /* of a ring */
  FLAW_STRAY_HOLE, /* outside the outline, or within another hole */
  FLAW_NO_MEMORY
} FlawKind;

typedef struct {
  FlawKind kind;
  int lines[2]; /* of the segments */
  Flat place;
} PatternFlaw;

PatternFlaw pattern_flaw(const Pattern *pattern);

/* The ring being drawn, and its latest vertex. */
static inline const PatternRing *pattern_ring(const Pattern *pattern) {
  return &pattern->rings.items[pattern->rings.count - 1];
}

static inline const RingVertex *pattern_pen(const Pattern *pattern) {
  return &pattern_ring(pattern)->vertices.items[pattern_ring(pattern)->vertices.count - 1];
}

/* The index of the vertex whose segment holds the point `along` the ring, and that point. */
size_t ring_find(const PatternRing *ring, double along);
Flat ring_point(const PatternRing *ring, double along);
bool ring_encloses(const PatternRing *ring, Flat point);
/* Whether a point is cloth, or within rounding of it. */
bool pattern_contains(const Pattern *pattern, Flat point);
/* Of the outline. */
FlatBox pattern_bounds(const Pattern *pattern);
/* Sets the centre for the grain, and gives the size of the grid. */
void pattern_fit_grid(Pattern *pattern, double size[YARN_COUNT]);
