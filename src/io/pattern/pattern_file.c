#include "io/pattern/pattern_readers.h"

#include <stdarg.h>
#include <string.h>

#include "base/number.h"
#include "base/unit_factors.h"
#include "base/utf8.h"

/* An edge ends where the outline turns by this much within so many metres. */
static const double CORNER_TURN = 30 * DEGREE, CORNER_SPAN = 1e-3;
enum { MAX_EDGES = 1000 };

bool pattern_fail(const PatternFile *file, int line, const char *format, ...) {
  Label cause;
  va_list arguments;
  va_start(arguments, format);
  number_format(cause.text, sizeof cause.text, format, arguments);
  va_end(arguments);
  return error_in_file(file->diagnostics->error, file->path, line, "%s", cause.text);
}

PatternPiece *pattern_file_add(PatternFile *file, const char *name, int line) {
  if (file->pieces.count == PATTERN_MAX_PIECES) {
    pattern_fail(file, line, "over the limit of %d pieces", PATTERN_MAX_PIECES);
    return NULL;
  }
  const PatternPiece piece = {label_of("%s", utf8_excerpt(name).text), .pattern.grain = M_PI / 2,
                              .pose.rotation = rotation_from_angles((Vec3){0}), .line = line};
  if (!LIST_ADD(file->pieces, piece)) {
    error_memory(file->diagnostics->error);
    return NULL;
  }
  return &file->pieces.items[file->pieces.count - 1];
}

bool pattern_file_check(const PatternFile *file, size_t vertices, int line) {
  return file->vertices + vertices <= PATTERN_MAX_VERTICES ||
         pattern_fail(file, line, "over the limit of %d segments", PATTERN_MAX_VERTICES);
}

static Flat ring_round(const PatternRing *ring, double along) {
  return ring_point(ring,
                    fmod(fmod(along, ring_length(ring)) + ring_length(ring), ring_length(ring)));
}

static bool vertex_is_corner(const PatternRing *ring, size_t number) {
  const RingVertex *vertex = &ring->vertices.items[number];
  const Flat before = ring_round(ring, vertex->along - CORNER_SPAN / 2),
             after = ring_round(ring, vertex->along + CORNER_SPAN / 2);
  return fabs(flat_angle(flat_sub(vertex->at, before), flat_sub(after, vertex->at))) > CORNER_TURN;
}

static bool vertex_is_notched(const Pattern *pattern, const PatternRing *ring, size_t number) {
  bool notched = false;
  for (size_t n = 0; n < pattern->notches.count; n++) {
    notched |= flat_distance(pattern->notches.items[n], ring->vertices.items[number].at) == 0;
  }
  return notched;
}

/* A notch moves to the nearest point of the outline, which gets a vertex there. */
static bool notch_insert(PatternRing *ring, Flat *notch) {
  size_t best = 0;
  double least = INFINITY;
  for (size_t m = 0; m + 1 < ring->vertices.count; m++) {
    const RingVertex *vertex = &ring->vertices.items[m];
    const double square = segment_distance_squared(vertex[0].at, vertex[1].at, *notch);
    best = square < least ? m : best;
    least = fmin(least, square);
  }
  RingVertex added = ring->vertices.items[best];
  const Flat from = added.at, to = ring->vertices.items[best + 1].at;
  added.at = segment_nearest(from, to, *notch);
  added.along += flat_distance(from, added.at);
  *notch = flat_distance(added.at, from) < CORNER_SPAN ? from
           : flat_distance(added.at, to) < CORNER_SPAN ? to
                                                       : added.at;
  if (flat_distance(*notch, added.at) > 0 || flat_distance(*notch, from) == 0 ||
      flat_distance(*notch, to) == 0) {
    return true;
  }
  if (!LIST_ADD(ring->vertices, added)) {
    return false;
  }
  RingVertex *place = &ring->vertices.items[best + 1];
  memmove(place + 1, place, (ring->vertices.count - best - 2) * sizeof *place);
  *place = added;
  return true;
}

/* The ring is drawn anew from its first corner, so that no edge runs over its start. */
static bool ring_divide(Pattern *pattern, PatternRing *ring) {
  if (ring->vertices.count < 2) {
    return true;
  }
  const size_t count = ring->vertices.count - 1;
  size_t first = 0;
  while (first < count && !vertex_is_corner(ring, first)) {
    first++;
  }
  PatternRing divided = {.backward = ring->backward};
  bool ok = LIST_RESIZE(divided.vertices, count + 1);
  double along = 0, begun = -INFINITY;
  for (int k = 0, edge = NO_EDGE; ok && (size_t)k <= count; k++) {
    const size_t m = (first + (size_t)k) % count;
    const RingVertex *vertex = &ring->vertices.items[m];
    if (k == 0 ||
        ((size_t)k < count && pattern->names.count < MAX_EDGES && along - begun > CORNER_SPAN &&
         (vertex_is_corner(ring, m) || vertex_is_notched(pattern, ring, m)))) {
      ok = pattern_name(pattern, label_of("%zu", pattern->names.count).text, &edge);
      begun = along;
    }
    divided.vertices.items[k] = (RingVertex){vertex->at, along, edge, vertex->line};
    along += vertex[1].along - vertex->along;
  }
  free(ok ? ring->vertices.items : divided.vertices.items);
  *ring = ok ? divided : *ring;
  return ok;
}

bool pattern_file_finish(PatternFile *file, PatternPiece *piece) {
  Pattern *pattern = &piece->pattern;
  for (size_t r = 0; r < pattern_path_count(pattern); r++) {
    file->vertices += pattern_path(pattern, r)->vertices.count;
    if (r < pattern->rings.count && pattern_path(pattern, r)->vertices.count <= 3) {
      return pattern_fail(file, piece->line, "an outline of '%s' has no area", piece->name.text);
    }
  }
  if (pattern->notches.count > MAX_EDGES || pattern_path_count(pattern) > MAX_EDGES) {
    return pattern_fail(file, piece->line, "over the limit of %d notches or lines in a piece",
                        MAX_EDGES);
  }
  bool ok = true;
  for (size_t n = 0; ok && n < pattern->notches.count; n++) {
    ok = notch_insert(pattern->rings.items, &pattern->notches.items[n]);
  }
  for (size_t r = 0; ok && r < pattern->rings.count; r++) {
    ok = ring_divide(pattern, &pattern->rings.items[r]);
  }
  for (size_t l = 0; ok && l < pattern->lines.count; l++) {
    int edge = NO_EDGE;
    ok = pattern_name(pattern, label_of("line%zu", l).text, &edge);
    for (size_t m = 0; m < pattern->lines.items[l].vertices.count; m++) {
      pattern->lines.items[l].vertices.items[m].edge = edge;
    }
  }
  pattern_move(pattern, false, M_PI / 2 - pattern->grain, (Flat){0});
  const FlatBox box = pattern_bounds(pattern);
  pattern_move(pattern, false, 0, flat_sub((Flat){0}, flat_mix(box.low, box.high, 0.5)));
  return ok || error_memory(file->diagnostics->error);
}

/* The format is told by how the text begins. */
bool pattern_file_read(PatternFile *file, const char *path, const Origin *cited_at,
                       Diagnostics *diagnostics) {
  *file = (PatternFile){.path = path, .diagnostics = diagnostics};
  Text text = {0};
  if (!text_read(&text, path, cited_at, diagnostics->error)) {
    return false;
  }
  const char first = text.bytes[strspn(text.bytes, " \t\n")];
  const bool ok =
      first == '{'   ? garmentcode_parse(file, &text)
      : first == '<' ? svg_parse(file, &text)
      : first >= '0' && first <= '9'
          ? dxf_parse(file, &text)
          : pattern_fail(file, 0, "this is not GarmentCode's JSON, a DXF in text, or an SVG");
  text_free(&text);
  return ok && (file->pieces.count > 0 || pattern_fail(file, 0, "it has no pieces"));
}

void pattern_file_free(PatternFile *file) {
  for (size_t p = 0; p < file->pieces.count; p++) {
    pattern_free(&file->pieces.items[p].pattern);
  }
  free(file->pieces.items);
  free(file->seams.items);
}
