#include "io/pattern/sketch.h"

#include <ctype.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"

/* In metres: ends this near each other meet, and a point this near a mirror line is on it. */
static const double MEETING = 5e-4;
/* A notch or a line may stray this far outside its piece. */
static const double STRAY = 0.02;
static const double FURTHEST = 1e4;
enum { MAX_STROKES = 5000 };

/* An armhole is no hole. */
StrokeRole role_named(const char *name, StrokeRole usual) {
  static const struct {
    const char *word;
    StrokeRole role;
  } WORDS[] = {{"allowance", ROLE_CUT}, {"grain", ROLE_GRAIN},   {"notch", ROLE_NOTCH},
               {"mirror", ROLE_MIRROR}, {"onfold", ROLE_MIRROR}, {"hole", ROLE_HOLE},
               {"cutout", ROLE_HOLE},   {"sew", ROLE_SEWING},    {"stitch", ROLE_SEWING},
               {"seam", ROLE_SEWING},   {"internal", ROLE_LINE}};
  for (size_t w = 0; w < COUNT_OF(WORDS); w++) {
    const char *found = strcasestr(name, WORDS[w].word);
    if (found && (found == name || !islower((unsigned char)found[-1]) ||
                  isupper((unsigned char)*found) || WORDS[w].role != ROLE_HOLE)) {
      return WORDS[w].role;
    }
  }
  return usual;
}

bool sketch_begin(Sketch *sketch, const PatternFile *file, StrokeLabel label, Flat start,
                  int line) {
  if (sketch->labels.count == MAX_STROKES) {
    return pattern_fail(file, line, "over the limit of %d strokes", MAX_STROKES);
  }
  sketch->vertices += sketch->labels.count > 0 ? pattern_ring(&sketch->paths)->vertices.count : 0;
  const bool ok = pattern_begin_ring(&sketch->paths, start) && LIST_ADD(sketch->labels, label);
  if (ok) {
    sketch->paths.rings.items[sketch->paths.rings.count - 1].vertices.items->line = line;
  }
  return sketch_check(sketch, file, ok, line);
}

bool sketch_check(const Sketch *sketch, const PatternFile *file, bool drawn, int line) {
  if (!drawn) {
    return error_memory(file->diagnostics->error);
  }
  const RingVertex *pen = pattern_pen(&sketch->paths);
  return (fabs(pen->at.x) + fabs(pen->at.y) + pen->along < FURTHEST ||
          pattern_fail(file, line, "this reaches over %g m", FURTHEST)) &&
         pattern_file_check(file, sketch->vertices + pattern_ring(&sketch->paths)->vertices.count,
                            line);
}

static Flat stroke_end(const PatternRing *stroke, bool last) {
  return stroke->vertices.items[last ? stroke->vertices.count - 1 : 0].at;
}

static bool stroke_is_closed(const PatternRing *stroke) {
  return stroke->vertices.count > 3 && ring_length(stroke) > 4 * MEETING &&
         flat_distance(stroke_end(stroke, false), stroke_end(stroke, true)) < MEETING;
}

static void stroke_reverse(PatternRing *stroke) {
  RingVertex *vertices = stroke->vertices.items;
  const double length = ring_length(stroke);
  for (size_t low = 0, high = stroke->vertices.count - 1; low <= high && high != SIZE_MAX;
       low++, high--) {
    const RingVertex a = vertices[low], b = vertices[high];
    vertices[low] = (RingVertex){b.at, length - b.along, NO_EDGE, b.line};
    vertices[high] = (RingVertex){a.at, length - a.along, NO_EDGE, a.line};
  }
}

/* Appends the open stroke of its role that begins or ends nearest to its end, if one meets it. */
static bool stroke_extend(Sketch *sketch, size_t own, bool *extended) {
  PatternRing *strokes = sketch->paths.rings.items, *stroke = &strokes[own];
  size_t best = 0;
  double least = MEETING;
  for (size_t k = 0; k < 2 * sketch->labels.count; k++) {
    if (k / 2 != own && sketch->labels.items[k / 2].role == sketch->labels.items[own].role) {
      const double gap =
          flat_distance(stroke_end(stroke, true), stroke_end(&strokes[k / 2], k % 2));
      if (gap < least && !stroke_is_closed(&strokes[k / 2])) {
        least = gap;
        best = k;
      }
    }
  }
  if (!(*extended = least < MEETING)) {
    return true;
  }
  PatternRing *other = &strokes[best / 2];
  if (best % 2) {
    stroke_reverse(other);
  }
  sketch->labels.items[best / 2].role = ROLE_NONE;
  bool ok = true;
  for (size_t m = 1; ok && m < other->vertices.count; m++) {
    RingVertex next = other->vertices.items[m];
    next.along = ring_length(stroke) + flat_distance(stroke_end(stroke, true), next.at);
    ok = !(next.along > ring_length(stroke)) || LIST_ADD(stroke->vertices, next);
  }
  return ok;
}

static bool strokes_chain(Sketch *sketch) {
  bool ok = true;
  for (size_t s = 0; s < sketch->labels.count; s++) {
    const StrokeRole role = sketch->labels.items[s].role;
    PatternRing *stroke = &sketch->paths.rings.items[s];
    for (int end = 0; end < 2 && role >= ROLE_CUT && role <= ROLE_SEWING; end++) {
      for (bool extended = true; ok && extended && !stroke_is_closed(stroke);) {
        ok = stroke_extend(sketch, s, &extended);
      }
      stroke_reverse(stroke);
    }
  }
  return ok;
}

typedef struct {
  Flat from, along;
} Mirror;

static double mirror_side(const Mirror *mirror, Flat at) {
  return flat_cross(mirror->along, flat_sub(at, mirror->from));
}

static Flat mirror_image(const Mirror *mirror, Flat at) {
  return flat_add_scaled(at, -2 * mirror_side(mirror, at), flat_left(mirror->along));
}

static bool stroke_holds(const PatternRing *outline, Flat at, double margin) {
  for (size_t m = 1; margin > 0 && m < outline->vertices.count; m++) {
    if (segment_distance_squared(outline->vertices.items[m - 1].at, outline->vertices.items[m].at,
                                 at) < margin * margin) {
      return true;
    }
  }
  return ring_encloses(outline, at);
}

static Flat stroke_middle(const PatternRing *stroke) {
  return stroke->vertices.count > 1 ? ring_point(stroke, ring_length(stroke) / 2)
                                    : stroke_end(stroke, false);
}

/* The mirror line of a piece that is drawn as one half: with an edge on it, and none beyond it. */
static bool mirror_find(const Sketch *sketch, const PatternRing *cut, Mirror *mirror) {
  for (size_t s = 0; s < sketch->labels.count; s++) {
    const PatternRing *stroke = &sketch->paths.rings.items[s];
    if (sketch->labels.items[s].role != ROLE_MIRROR || !(ring_length(stroke) > 0) ||
        !stroke_holds(cut, stroke_middle(stroke), STRAY)) {
      continue;
    }
    *mirror = (Mirror){stroke_end(stroke, false),
                       flat_toward(stroke_end(stroke, false), stroke_end(stroke, true))};
    size_t sides[3] = {0};
    for (size_t m = 0; m < cut->vertices.count; m++) {
      const double side = mirror_side(mirror, cut->vertices.items[m].at);
      sides[1 + (side > MEETING) - (side < -MEETING)]++;
    }
    if (sides[1] >= 2 && (sides[0] == 0) != (sides[2] == 0)) {
      return true;
    }
  }
  return false;
}

/* A half piece may be left open along its mirror line. */
static bool halves_close(Sketch *sketch) {
  bool ok = true;
  for (size_t s = 0; ok && s < sketch->labels.count; s++) {
    PatternRing *stroke = &sketch->paths.rings.items[s];
    const StrokeRole role = sketch->labels.items[s].role;
    if ((role != ROLE_CUT && role != ROLE_SEWING) || stroke->vertices.count < 3 ||
        stroke_is_closed(stroke)) {
      continue;
    }
    const RingVertex first = stroke->vertices.items[0];
    const Flat last = stroke_end(stroke, true);
    Mirror mirror;
    const RingVertex closing = {first.at, ring_length(stroke) + flat_distance(first.at, last),
                                NO_EDGE, first.line};
    ok = LIST_ADD(stroke->vertices, closing);
    stroke->vertices.count -= ok && !(mirror_find(sketch, stroke, &mirror) &&
                                      fabs(mirror_side(&mirror, first.at)) < MEETING &&
                                      fabs(mirror_side(&mirror, last)) < MEETING);
  }
  return ok;
}

/* As a ring of the pattern, left open; through the mirror, unless that is NULL. */
static bool stroke_copy(Pattern *pattern, const PatternRing *stroke, const Mirror *mirror) {
  bool ok = true;
  for (size_t m = 0; ok && m < stroke->vertices.count; m++) {
    RingVertex vertex = stroke->vertices.items[m];
    vertex.at = mirror ? mirror_image(mirror, vertex.at) : vertex.at;
    ok = m == 0 ? pattern_begin_ring(pattern, vertex.at) : pattern_draw(pattern, vertex);
  }
  return ok;
}

static bool ring_copy(Pattern *pattern, PatternRing stroke, const Mirror *mirror) {
  stroke.vertices.count--;
  return stroke_copy(pattern, &stroke, mirror) &&
         pattern_close_ring(pattern, stroke.vertices.items->line);
}

/* Round from the mirror line to the mirror line, and back by the image. */
static bool ring_unfold(Pattern *pattern, const PatternRing *half, const Mirror *mirror) {
  const RingVertex *vertices = half->vertices.items;
  const size_t count = half->vertices.count - 1;
  size_t first = 0, length = 1;
  while (first < count && !(fabs(mirror_side(mirror, vertices[first].at)) <= MEETING &&
                            fabs(mirror_side(mirror, vertices[first + 1].at)) > MEETING)) {
    first++;
  }
  bool ok = pattern_begin_ring(pattern, vertices[first].at);
  for (bool off = true; ok && off && length < count; length++) {
    ok = pattern_draw(pattern, vertices[(first + length) % count]);
    off = fabs(mirror_side(mirror, pattern_pen(pattern)->at)) > MEETING;
  }
  for (size_t k = length - 1; ok && k-- > 1;) {
    RingVertex image = vertices[(first + k) % count];
    image.at = mirror_image(mirror, image.at);
    ok = pattern_draw(pattern, image);
  }
  return ok && pattern_close_ring(pattern, vertices->line);
}

/* Of its two ends and its middle, the one nearest to the cut. */
static Flat notch_place(const PatternRing *stroke, const PatternRing *cut) {
  const Flat places[] = {stroke_end(stroke, false), stroke_end(stroke, true),
                         stroke_middle(stroke)};
  if (stroke_is_closed(stroke)) {
    return flat_mix(places[0], places[2], 0.5);
  }
  size_t best = 0;
  double least = INFINITY;
  for (size_t k = 0; k < 3 * (cut->vertices.count - 1); k++) {
    const RingVertex *vertex = &cut->vertices.items[k / 3];
    const double square = segment_distance_squared(vertex[0].at, vertex[1].at, places[k % 3]);
    best = square < least ? k % 3 : best;
    least = fmin(square, least);
  }
  return places[best];
}

static bool stroke_adopt(Pattern *pattern, const PatternRing *stroke, StrokeRole role,
                         const PatternRing *cut, const Mirror *mirror) {
  const Flat way = flat_sub(stroke_end(stroke, true), stroke_end(stroke, false));
  if (role == ROLE_GRAIN) {
    pattern->grain = mirror || flat_dot(way, way) == 0 ? pattern->grain : atan2(way.y, way.x);
    return true;
  }
  if (role == ROLE_NOTCH) {
    const Flat place = notch_place(stroke, cut);
    return LIST_ADD(pattern->notches, mirror ? mirror_image(mirror, place) : place);
  }
  if (role == ROLE_HOLE && stroke_is_closed(stroke)) {
    return ring_copy(pattern, *stroke, mirror);
  }
  return !(ring_length(stroke) > MEETING) ||
         (stroke_copy(pattern, stroke, mirror) && pattern_end_line(pattern));
}

/* The cloth ends at its sewing line, if that goes all the way round. */
static size_t outline_choose(const Sketch *sketch, size_t cut) {
  const PatternRing *strokes = sketch->paths.rings.items;
  for (size_t s = 0; s < sketch->labels.count; s++) {
    if (sketch->labels.items[s].role == ROLE_SEWING && stroke_is_closed(&strokes[s]) &&
        ring_length(&strokes[s]) > ring_length(&strokes[cut]) / 2 &&
        stroke_holds(&strokes[cut], stroke_middle(&strokes[s]), MEETING)) {
      return s;
    }
  }
  return cut;
}

static bool piece_draw(Sketch *sketch, size_t cut, Pattern *pattern) {
  const PatternRing *strokes = sketch->paths.rings.items;
  const size_t outline = outline_choose(sketch, cut);
  Mirror mirror;
  const bool halved = mirror_find(sketch, &strokes[outline], &mirror);
  bool ok = halved ? ring_unfold(pattern, &strokes[outline], &mirror)
                   : ring_copy(pattern, strokes[outline], NULL);
  for (size_t s = 0; ok && s < sketch->labels.count; s++) {
    StrokeRole *role = &sketch->labels.items[s].role;
    if (s != cut && s != outline && *role != ROLE_NONE && *role != ROLE_MIRROR &&
        stroke_holds(&strokes[cut], stroke_middle(&strokes[s]),
                     *role >= ROLE_GRAIN ? STRAY : MEETING)) {
      ok = stroke_adopt(pattern, &strokes[s], *role, &strokes[cut], NULL) &&
           (!halved || stroke_adopt(pattern, &strokes[s], *role, &strokes[cut], &mirror));
      *role = ROLE_NONE;
    }
  }
  sketch->labels.items[outline].role = sketch->labels.items[cut].role = ROLE_NONE;
  return ok;
}

static bool stroke_is_outermost(const Sketch *sketch, size_t own) {
  const PatternRing *strokes = sketch->paths.rings.items;
  bool outermost = sketch->labels.items[own].role == ROLE_CUT && stroke_is_closed(&strokes[own]);
  for (size_t s = 0; outermost && s < sketch->labels.count; s++) {
    outermost = s == own || sketch->labels.items[s].role != ROLE_CUT ||
                !stroke_is_closed(&strokes[s]) ||
                !ring_encloses(&strokes[s], stroke_middle(&strokes[own])) ||
                (ring_length(&strokes[s]) <= ring_length(&strokes[own]) &&
                 stroke_holds(&strokes[own], stroke_middle(&strokes[s]), MEETING));
  }
  return outermost;
}

static bool piece_make(Sketch *sketch, PatternFile *file, size_t cut, const char *name,
                       const char *size) {
  const Label own = sketch->labels.items[cut].name,
              stem = own.text[0] ? own
                     : name[0]   ? label_of("%s", name)
                                 : label_of("piece%zu", file->pieces.count);
  Label unique = stem;
  for (size_t p = 0, copies = 1; p < file->pieces.count; p++) {
    const PatternPiece *other = &file->pieces.items[p];
    if (strcmp(other->name.text, unique.text) == 0 && strcmp(other->size.text, size) == 0) {
      unique = label_of("%s-%zu", stem.text, ++copies);
    }
  }
  PatternPiece *piece =
      pattern_file_add(file, unique.text, sketch->paths.rings.items[cut].vertices.items->line);
  if (!piece) {
    return false;
  }
  piece->size = label_of("%s", size);
  return (piece_draw(sketch, cut, &piece->pattern) || error_memory(file->diagnostics->error)) &&
         pattern_file_finish(file, piece);
}

bool sketch_assemble(Sketch *sketch, PatternFile *file, const char *name, const char *size) {
  const double MOST_WORK = 2e9, NOTABLE = 0.1; /* m */
  const size_t count = sketch->labels.count;
  if (count > 0 && (double)count * (double)(sketch->vertices + count +
                                            pattern_ring(&sketch->paths)->vertices.count) >
                       MOST_WORK) {
    return pattern_fail(file, 0, "it has too many strokes of too many segments");
  }
  bool ok =
      (strokes_chain(sketch) && halves_close(sketch)) || error_memory(file->diagnostics->error);
  for (size_t s = 0; ok && s < count; s++) {
    ok = !stroke_is_outermost(sketch, s) || piece_make(sketch, file, s, name, size);
  }
  for (size_t s = 0; ok && s < count; s++) {
    const PatternRing *stroke = &sketch->paths.rings.items[s];
    if (sketch->labels.items[s].role == ROLE_CUT && ring_length(stroke) > NOTABLE &&
        stroke->vertices.count > 2) {
      const Origin origin = origin_at(file->path, stroke->vertices.items->line);
      diagnostics_warn(
          file->diagnostics, &origin, "this outline is %s m from closing, and is left out",
          number_text_rounded(flat_distance(stroke_end(stroke, false), stroke_end(stroke, true)), 4)
              .text);
    }
  }
  sketch_free(sketch);
  return ok;
}

void sketch_free(Sketch *sketch) {
  pattern_free(&sketch->paths);
  free(sketch->labels.items);
  *sketch = (Sketch){0};
}
