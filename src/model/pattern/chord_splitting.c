/* An edge of the band that runs across cloth from rim to rim is a chord. Where two pieces are sewn
 * face to face, as at a bag's corner, their chords would lie in one place. So each gets a point in
 * its middle, which belongs to its own piece alone. */
#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"
#include "model/pattern/trimming.h"

typedef struct {
  uint32_t low, high; /* its ends */
} Chord;

static int chord_compare(const void *left, const void *right) {
  const Chord *a = left, *b = right;
  return a->low != b->low ? COMPARE(a->low, b->low) : COMPARE(a->high, b->high);
}

static bool is_chord(const Rim *rim, uint32_t from, uint32_t to) {
  return from < rim->count && to < rim->count && rim->items[from].next != to;
}

static BandPoint chord_midpoint(const Trimming *trimming, Chord chord) {
  const BandPoint *points = trimming->trim->points.items;
  const Flat at = flat_mix(points[chord.low].at, points[chord.high].at, 0.5);
  const Site cell = trimming_cell(trimming, at);
  return (BandPoint){at,
                     outline_coverage(trimming->outline, cell) > 0 ? cell : points[chord.low].site};
}

/* The middles follow the rim's own points, and the particles move up. */
static bool midpoints_add(Trimming *trimming, const Chord *chords, size_t count) {
  Trim *trim = trimming->trim;
  const size_t particles = trim->points.count - trim->rim_count;
  if (!LIST_RESIZE(trim->points, trim->rim_count + count + particles)) {
    return false;
  }
  BandPoint *midpoints = trim->points.items + trim->rim_count;
  memmove(midpoints + count, midpoints, particles * sizeof *midpoints);
  for (size_t c = 0; c < count; c++) {
    midpoints[c] = chord_midpoint(trimming, chords[c]);
  }
  for (size_t k = 0; k < 3 * trim->triangles.count; k++) {
    uint32_t *corner = &trim->triangles.items[k / 3].corner[k % 3];
    *corner += *corner < trim->rim_count ? 0 : (uint32_t)count;
  }
  trim->rim_count += count;
  return true;
}

static bool triangles_split(Trimming *trimming, const Chord *chords, size_t count) {
  Trim *trim = trimming->trim;
  for (size_t k = 0; k < 3 * trim->triangles.count; k++) {
    Triangle other = trim->triangles.items[k / 3];
    const uint32_t from = other.corner[k % 3], to = other.corner[(k + 1) % 3];
    const Chord sought = from < to ? (Chord){from, to} : (Chord){to, from};
    const Chord *chord = bsearch(&sought, chords, count, sizeof *chords, chord_compare);
    if (chord) {
      other.corner[k % 3] = trim->triangles.items[k / 3].corner[(k + 1) % 3] =
          (uint32_t)(trimming->rim->count + (size_t)(chord - chords));
      if (!LIST_ADD(trim->triangles, other)) {
        return false;
      }
    }
  }
  return true;
}

bool trimming_split_chords(Trimming *trimming) {
  const Trim *trim = trimming->trim;
  LIST(Chord) chords = {0};
  bool ok = true;
  for (size_t k = 0; ok && k < 3 * trim->triangles.count; k++) {
    const uint32_t *corner = trim->triangles.items[k / 3].corner;
    const Chord chord = {corner[k % 3], corner[(k + 1) % 3]};
    ok = chord.low > chord.high || !is_chord(trimming->rim, chord.low, chord.high) ||
         LIST_ADD(chords, chord);
  }
  if (ok && chords.count > 0) {
    qsort(chords.items, chords.count, sizeof *chords.items, chord_compare);
    ok = midpoints_add(trimming, chords.items, chords.count) &&
         triangles_split(trimming, chords.items, chords.count);
  }
  free(chords.items);
  return ok;
}
