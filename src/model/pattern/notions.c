#include "model/pattern/notions.h"

/* The cell that holds the point; or else the nearest that has cloth. */
static ClothPoint point_at_corner(const CutPiece *cut, size_t piece, Flat at) {
  enum { REACH = 3 };
  const Flat cells = outline_within(cut->outline, (Site){0}, at);
  const Site own = {(int)floor(cells.x), (int)floor(cells.y)};
  ClothPoint point = {(uint32_t)piece, cut->outline->trim->points.items[0]};
  double least = INFINITY;
  for (int j = own.j - REACH; j <= own.j + REACH; j++) {
    for (int i = own.i - REACH; i <= own.i + REACH; i++) {
      const double distance = flat_distance(cells, (Flat){i + 0.5, j + 0.5});
      if (distance < least && outline_coverage(cut->outline, (Site){i, j}) > 0) {
        least = distance;
        point.point = (BandPoint){at, {i, j}};
      }
    }
  }
  return point;
}

static Flat span_point(const CutPiece *cut, const RingSpan *span, double share) {
  return pattern_to_corner(
      cut->pattern, cut->outline,
      ring_point(pattern_path(cut->pattern, span->ring), span_along(span, share)));
}

static int span_parts(const CutPiece *cut, const RingSpan *span, double cells) {
  return (int)fmax(round(span_length(span) / cells / outline_longer_spacing(cut->outline)), 1);
}

/* Elastic is sewn on at every other cell, which leaves the cloth room to pucker. */
static bool line_sample(const Notion *notion, const CutPiece pieces[2], NotionSprings *springs) {
  const RingSpan *sides = notion->sides;
  const int parts = span_parts(pieces, sides, notion->kind == NOTION_ELASTIC ? 2 : 1),
            points = notion->kind == NOTION_TOPSTITCHING ? 1
                     : notion->kind == NOTION_ELASTIC    ? 2
                                                         : 3;
  bool ok = true;
  for (int k = 0; ok && k + points <= parts + 1; k++) {
    NotionSpring spring = {notion, .width = span_length(sides) / parts};
    Flat at[SPRING_POINTS] = {0};
    for (int p = 0; p < MAX(points, 2); p++) {
      const int side = points == 1 ? p : 0;
      at[p] = span_point(&pieces[side], &sides[side], (double)(k + p - side) / parts);
      spring.points[p] = point_at_corner(&pieces[side], sides[side].piece, at[p]);
    }
    spring.length = points == 1   ? 0
                    : points == 2 ? flat_distance(at[0], at[1])
                                  : 2 * flat_distance(flat_mix(at[0], at[2], 0.5), at[1]);
    ok = LIST_ADD(*springs, spring);
  }
  return ok;
}

/* Each yarn that crosses a fold most squarely is bent at its nearest particle. */
static bool fold_sample(const Notion *notion, const CutPiece *cut, NotionSprings *springs) {
  enum { SAMPLES = 4 }; /* to a cell */
  const Outline *outline = cut->outline;
  const Flat spacing = {outline_spacing(outline, WARP), outline_spacing(outline, WEFT)};
  const int parts = span_parts(cut, notion->sides, 1.0 / SAMPLES);
  Site last = {-1, -1};
  bool ok = true;
  for (int k = 0; ok && k <= parts; k++) {
    const Flat at = span_point(cut, notion->sides, (double)k / parts),
               along =
                   flat_toward(span_point(cut, notion->sides, (double)MAX(k - 1, 0) / parts),
                               span_point(cut, notion->sides, (double)MIN(k + 1, parts) / parts));
    const bool bends_weft = fabs(along.x) > fabs(along.y);
    const Site site = {(int)round(at.x / spacing.x), (int)round(at.y / spacing.y)},
               step = {!bends_weft, bends_weft};
    const double sine = fmax(fabs(along.x), fabs(along.y)),
                 arm = bends_weft ? spacing.y : spacing.x;
    NotionSpring spring = {notion, .length = 2 * arm * sine * sin(notion->angle / 2),
                           .width = bends_weft ? spacing.x : spacing.y};
    bool whole = bends_weft ? site.i != last.i : site.j != last.j;
    for (int p = 0; p < SPRING_POINTS; p++) {
      const Site own = {site.i + (p - 1) * step.i, site.j + (p - 1) * step.j};
      const Flat place = {own.i * spacing.x, own.j * spacing.y};
      whole &= outline_has_particle(outline, own);
      spring.points[p] =
          point_at_corner(cut, notion->sides->piece,
                          flat_mix(place, (Flat){site.i * spacing.x, site.j * spacing.y}, 0.5));
      spring.points[p].point.at = place;
    }
    ok = !whole || LIST_ADD(*springs, spring);
    last = site;
  }
  return ok;
}

bool notion_sample(const Notion *notion, const CutPiece pieces[2], NotionSprings *springs) {
  const double BUTTON_WIDTH = 0.05; /* m of topstitching that hold as much */
  if (notion->kind != NOTION_BUTTON) {
    return notion->kind == NOTION_FOLD ? fold_sample(notion, pieces, springs)
                                       : line_sample(notion, pieces, springs);
  }
  NotionSpring spring = {notion, .width = BUTTON_WIDTH};
  for (int side = 0; side < 2; side++) {
    const CutPiece *cut = &pieces[side];
    spring.points[side] =
        point_at_corner(cut, notion->sides[side].piece,
                        pattern_to_corner(cut->pattern, cut->outline, notion->places[side]));
  }
  return LIST_ADD(*springs, spring);
}
