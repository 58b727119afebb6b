#include "model/pattern/garment.h"

#include <stdlib.h>

#include "base/diagnostics.h"
#include "model/pattern/atlas.h"

/* An island's totals, and then how its texture coordinates become metres. */
typedef struct {
  double area, uv_area, facing;
  Flat scale;
  double outline_area;
  uint32_t outline; /* a side of the border that encloses most */
} Gauge;

typedef struct {
  Atlas atlas;
  Garment *garment;
  double scale;
  Gauge *gauges;                /* [islands] */
  Course *courses;              /* [sides]: of those on a border, once drawn */
  bool *walked;                 /* [sides] */
  LIST(uint32_t) starts, drawn; /* a side of each border; all their sides, in order */
} Unfolding;

static void islands_gauge(Unfolding *unfolding) {
  const Atlas *atlas = &unfolding->atlas;
  for (const Side *side = atlas->sides; side < atlas->sides + atlas->count; side += 3) {
    Gauge *gauge = &unfolding->gauges[side->island];
    const double uv_area = flat_wedge(side[0].uv, side[1].uv, side[2].uv);
    gauge->area += vec_length(
        vec_cross(vec_sub(side[1].point, side->point), vec_sub(side[2].point, side->point)));
    gauge->uv_area += uv_area;
    gauge->facing += side->flipped ? -uv_area : uv_area;
    const double scale = unfolding->scale * sqrt(gauge->area / gauge->uv_area);
    gauge->scale = (Flat){copysign(scale, gauge->facing), scale};
  }
}

static Flat side_flat(const Unfolding *unfolding, uint32_t number) {
  const Side *side = &unfolding->atlas.sides[number];
  const Flat scale = unfolding->gauges[side->island].scale;
  return (Flat){scale.x * side->uv.x, scale.y * side->uv.y};
}

static bool panel_add(Unfolding *unfolding, uint32_t first) {
  const Side *sides = &unfolding->atlas.sides[first];
  Island *island = &unfolding->garment->islands.items[sides->island];
  Panel panel;
  for (uint32_t k = 0; k < 3; k++) {
    panel.flat[k] = side_flat(unfolding, first + k);
    panel.placed[k] = vec_scale(sides[k].point, unfolding->scale);
  }
  const double share =
      flat_wedge(sides[0].uv, sides[1].uv, sides[2].uv) / unfolding->gauges[sides->island].uv_area;
  for (uint32_t k = 0; k < 3; k++) {
    const double stretch = vec_length(vec_sub(panel.placed[side_next(k)], panel.placed[k])) /
                           flat_distance(panel.flat[k], panel.flat[side_next(k)]);
    island->distortion = hypot(island->distortion, sqrt(share / 3) * (stretch - 1));
  }
  island->line = island->posture.panels.count == 0 ? sides->line : island->line;
  return LIST_ADD(island->posture.panels, panel);
}

static uint32_t border_next(const Atlas *atlas, uint32_t side) {
  side = side_next(side);
  while (atlas->sides[side].joined) {
    side = side_next(atlas->sides[side].mate);
  }
  return side;
}

/* A border will start at its sharpest corner, which is likely to end a seam anyway. */
static bool border_survey(Unfolding *unfolding, uint32_t first) {
  const Side *sides = unfolding->atlas.sides;
  double area = 0, sharpest = 0;
  uint32_t start = first;
  for (uint32_t s = first; !unfolding->walked[s];) {
    const uint32_t next = border_next(&unfolding->atlas, s);
    const Flat a = sides[s].uv, b = sides[next].uv, c = sides[side_next(next)].uv;
    const double turn = fabs(flat_angle(flat_sub(b, a), flat_sub(c, b)));
    start = turn > sharpest ? next : start;
    sharpest = fmax(sharpest, turn);
    area += flat_wedge(sides[first].uv, a, b);
    unfolding->walked[s] = true;
    s = next;
  }
  Gauge *gauge = &unfolding->gauges[sides[first].island];
  if (gauge->outline_area == 0 || area > gauge->outline_area) {
    gauge->outline_area = area;
    gauge->outline = start;
  }
  return LIST_ADD(unfolding->starts, start);
}

static bool border_draw(Unfolding *unfolding, uint32_t start) {
  const Side *sides = unfolding->atlas.sides;
  Pattern *pattern = &unfolding->garment->islands.items[sides[start].island].pattern;
  bool ok = pattern_begin_ring(pattern, side_flat(unfolding, start));
  for (uint32_t s = start; ok;) {
    const double from = pattern_pen(pattern)->along;
    ok = LIST_ADD(unfolding->drawn, s) &&
         pattern_draw(pattern,
                      (Mark){side_flat(unfolding, side_next(s)), 0, NO_EDGE, sides[s].line});
    unfolding->courses[s] =
        (Course){sides[s].island, pattern->rings.count - 1, from, pattern_pen(pattern)->along};
    if ((s = border_next(&unfolding->atlas, s)) == start) {
      break;
    }
  }
  return ok && pattern_close_ring(pattern, sides[start].line);
}

static bool course_continues(const Course *course, const Course *next) {
  return course->piece == next->piece && course->ring == next->ring && course->to == next->from &&
         (course->from < course->to) == (next->from < next->to);
}

/* Each two mates are sewn once, and lengthen the last seam if they can. */
static bool side_sew(Unfolding *unfolding, uint32_t number) {
  const Side *sides = unfolding->atlas.sides, *side = &sides[number];
  unfolding->walked[number] = false;
  if (side->mate == NO_SIDE || !unfolding->walked[side->mate]) {
    return true;
  }
  Seam seam = {.sides = {unfolding->courses[number], unfolding->courses[side->mate]}};
  if (!vec_equals(side->point, sides[side->mate].point)) {
    seam.sides[1].from = unfolding->courses[side->mate].to;
    seam.sides[1].to = unfolding->courses[side->mate].from;
  }
  Seams *seams = &unfolding->garment->seams;
  if (seams->count > 0) {
    Course *last = seams->items[seams->count - 1].sides;
    if (course_continues(&last[0], &seam.sides[0]) && course_continues(&last[1], &seam.sides[1])) {
      last[0].to = seam.sides[0].to;
      last[1].to = seam.sides[1].to;
      return true;
    }
  }
  return course_length(&seam.sides[0]) == 0 || course_length(&seam.sides[1]) == 0 ||
         LIST_ADD(*seams, seam);
}

static bool islands_unfold(Unfolding *unfolding) {
  const Atlas *atlas = &unfolding->atlas;
  bool ok = true;
  islands_gauge(unfolding);
  for (uint32_t s = 0; ok && s < atlas->count; s++) {
    ok = (s % 3 != 0 || panel_add(unfolding, s)) &&
         (atlas->sides[s].joined || unfolding->walked[s] || border_survey(unfolding, s));
  }
  for (size_t island = 0; ok && island < atlas->island_count; island++) {
    ok = border_draw(unfolding, unfolding->gauges[island].outline);
  }
  for (size_t k = 0; ok && k < unfolding->starts.count; k++) {
    const uint32_t start = unfolding->starts.items[k];
    ok = start == unfolding->gauges[atlas->sides[start].island].outline ||
         border_draw(unfolding, start);
  }
  for (size_t k = 0; ok && k < unfolding->drawn.count; k++) {
    ok = side_sew(unfolding, unfolding->drawn.items[k]);
  }
  return ok;
}

bool garment_unfold(Garment *garment, const Polygons *polygons, double scale, size_t most_islands,
                    const char *path, Error *error) {
  *garment = (Garment){0};
  Unfolding unfolding = {.garment = garment, .scale = scale};
  const Atlas *atlas = &unfolding.atlas;
  bool ok = atlas_make(&unfolding.atlas, polygons, path, error) &&
            (atlas->island_count <= most_islands ||
             error_input(error, NULL,
                         "%s: its texture coordinates fall into %zu islands, and a scene has room "
                         "for %zu more cloths; unwrap it by pattern piece",
                         origin_at(path, 0).text, atlas->island_count, most_islands));
  if (ok) {
    unfolding.gauges = calloc(atlas->island_count, sizeof *unfolding.gauges);
    unfolding.courses = calloc(atlas->count, sizeof *unfolding.courses);
    unfolding.walked = calloc(atlas->count, sizeof *unfolding.walked);
    ok = unfolding.gauges && unfolding.courses && unfolding.walked;
    while (ok && garment->islands.count < atlas->island_count) {
      ok = LIST_ADD(garment->islands, (Island){0});
    }
    ok = (ok && islands_unfold(&unfolding)) || error_memory(error);
  }
  free(unfolding.atlas.sides);
  free(unfolding.gauges);
  free(unfolding.courses);
  free(unfolding.walked);
  free(unfolding.starts.items);
  free(unfolding.drawn.items);
  return ok;
}

void garment_free(Garment *garment) {
  for (size_t k = 0; k < garment->islands.count; k++) {
    pattern_free(&garment->islands.items[k].pattern);
    posture_free(&garment->islands.items[k].posture);
  }
  free(garment->islands.items);
  free(garment->seams.items);
}
