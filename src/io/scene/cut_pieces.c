/* Cuts the free outlines from their grids, once all cloths and seams are known. */
#include <stdlib.h>

#include "io/scene/read.h"
#include "model/pattern/trimming.h"

/* These are cut as the scene is read, before the memory for a run is known. */
static const double MOST_SITES = 2e7, MOST_RIM_POINTS = 2e5;
/* Pieces that are sewn together may differ in spacing by this factor. */
static const double MOST_SPACING_RATIO = 8;

typedef struct {
  RingSpan span; /* running forward */
  size_t source;
} SewnSpan;

static int span_compare(const void *left, const void *right) {
  const SewnSpan *a = left, *b = right;
  return spans_compare(&a->span, &b->span);
}

static bool overlaps_check(const Scene *scene, SewnSpan *spans, Error *error) {
  const double ROUNDING = 1e-7; /* of a ring */
  const size_t count = 2 * scene->seams.count;
  for (size_t k = 0; k < count; k++) {
    const Seam *seam = &scene->seams.items[k / 2];
    const RingSpan side = seam->sides[k % 2];
    spans[k] = (SewnSpan){
        {side.piece, side.ring, fmin(side.from, side.to), fmax(side.from, side.to)}, seam->source};
  }
  qsort(spans, count, sizeof *spans, span_compare);
  for (size_t k = 1; k < count; k++) {
    const RingSpan *a = &spans[k - 1].span, *b = &spans[k].span;
    const Cloth *cloth = &scene->cloths[b->piece];
    const PatternRing *ring = &cloth->pattern.rings.items[b->ring];
    if (a->piece == b->piece && a->ring == b->ring &&
        a->to - b->from > ROUNDING * ring_length(ring)) {
      const bool later = spans[k].source > spans[k - 1].source;
      return error_input(
          error, &scene->seam_origins.items[spans[k - !later].source],
          "the edge of '%s' at %s is already sewn, by %s; a third layer needs 'topstitch: true'",
          cloth->name, flat_text(ring_point(ring, b->from)).text,
          scene->seam_origins.items[spans[k - later].source].text);
    }
  }
  return true;
}

static bool seams_check(const Scene *scene, Error *error) {
  for (size_t s = 0; s < scene->seams.count; s++) {
    const Seam *seam = &scene->seams.items[s];
    const Outline *a = &scene->cloths[seam->sides[0].piece].outline;
    const Outline *b = &scene->cloths[seam->sides[1].piece].outline;
    if (fabs(log(outline_longer_spacing(a) / outline_longer_spacing(b))) >
        log(MOST_SPACING_RATIO)) {
      return error_input(error, &scene->seam_origins.items[seam->source],
                         "the spacing of one side is over %d times that of the other",
                         (int)MOST_SPACING_RATIO);
    }
  }
  SewnSpan *spans = calloc(2 * scene->seams.count + 1, sizeof *spans);
  const bool ok = spans ? overlaps_check(scene, spans, error) : error_memory(error);
  free(spans);
  return ok;
}

/* Stitches need a rim, so even a rectangle or a disc is cut as a free outline once it is sewn. */
static void sewn_outlines_mark(Scene *scene) {
  for (size_t k = 0; k < 2 * scene->notions.count; k++) {
    scene->cloths[scene->notions.items[k / 2].sides[k % 2].piece].outline.shape = OUTLINE_FREE;
  }
  for (size_t s = 0; s < scene->seams.count; s++) {
    for (int side = 0; side < 2; side++) {
      scene->cloths[scene->seams.items[s].sides[side].piece].outline.shape = OUTLINE_FREE;
    }
  }
}

static bool pieces_list(const Scene *scene, UncutPiece *pieces, Error *error) {
  double sites = 0, points = 0;
  for (size_t c = 0; c < scene->cloth_count; c++) {
    const Cloth *cloth = &scene->cloths[c];
    const Outline *outline = &cloth->outline;
    if (outline->shape != OUTLINE_FREE) {
      continue;
    }
    pieces[c] =
        (UncutPiece){.pattern = &cloth->pattern, .outline = outline, .drafted = scene->dresses};
    const double shorter = fmin(outline_spacing(outline, WARP), outline_spacing(outline, WEFT));
    sites += (double)outline->particles[WARP] * outline->particles[WEFT];
    for (size_t r = 0; r < cloth->pattern.rings.count; r++) {
      points += ring_length(&cloth->pattern.rings.items[r]) / shorter;
    }
    if (sites > MOST_SITES || points > MOST_RIM_POINTS) {
      return error_input(error, &cloth->grid_origin,
                         "pattern pieces are limited to grids of %.0f particles, and to %.0f cells "
                         "along their cuts, in all",
                         MOST_SITES, MOST_RIM_POINTS);
    }
    if (outline_longer_spacing(outline) > MOST_SPACING_RATIO * shorter) {
      return error_input(error, &cloth->grid_origin,
                         "the cells of a pattern piece may be at most %d times as long as wide",
                         (int)MOST_SPACING_RATIO);
    }
    if (scene->self_collision.preview) {
      return error_input(error, &cloth->origin,
                         "the preview of self-collision is for plain rectangles and discs only");
    }
  }
  return true;
}

static bool cloth_cut(Cloth *cloth, const Rim *rim, size_t first_rim, Error *error) {
  Outline *outline = &cloth->outline;
  if (!(outline->trim = cloth->trim = calloc(1, sizeof *cloth->trim))) {
    return error_memory(error);
  }
  cloth->trim->first_rim = first_rim;
  Trimming trimming = {outline, rim, cloth->trim,
                       .spacing = {outline_spacing(outline, WARP), outline_spacing(outline, WEFT)}};
  TrimResult result = trimming_cover(&trimming);
  result = result == TRIM_DONE ? trimming_band(&trimming) : result;
  if (result == TRIM_TOO_COARSE) {
    const Flat half = {outline->size[WARP] / 2, outline->size[WEFT] / 2};
    return error_input(
        error, &cloth->grid_origin, "the grid of '%s' is too coarse to follow its outline near %s",
        cloth->name,
        flat_text(pattern_from_grid(&cloth->pattern, flat_sub(trimming.failed_at, half))).text);
  }
  return (result == TRIM_DONE && trimming_split_chords(&trimming) &&
          arrangement_sample(&cloth->arrangement, &cloth->pattern, outline)) ||
         error_memory(error);
}

static bool notions_sample(Scene *scene, Error *error) {
  for (size_t n = 0; n < scene->notions.count; n++) {
    const Notion *notion = &scene->notions.items[n];
    const Cloth *first = &scene->cloths[notion->sides[0].piece],
                *second = &scene->cloths[notion->sides[1].piece];
    if (!notion_sample(
            notion,
            (CutPiece[]){{&first->pattern, &first->outline}, {&second->pattern, &second->outline}},
            &scene->notion_springs)) {
      return error_memory(error);
    }
    if ((double)scene->notion_springs.count > MOST_RIM_POINTS) {
      return error_input(error, &scene->seam_origins.items[notion->source],
                         "notions are limited to %.0f cells along them, in all", MOST_RIM_POINTS);
    }
  }
  return true;
}

bool cloths_trim(Scene *scene, Error *error) {
  UncutPiece *pieces = calloc(scene->cloth_count, sizeof *pieces);
  if (!pieces) {
    return error_memory(error);
  }
  sewn_outlines_mark(scene);
  bool ok = seams_check(scene, error) && pieces_list(scene, pieces, error) &&
            (rims_sample(pieces, scene->cloth_count, &scene->seams, &scene->stitches) ||
             error_memory(error));
  for (size_t c = 0, rims = 0; c < scene->cloth_count; c++) {
    ok = ok && (!pieces[c].pattern || cloth_cut(&scene->cloths[c], &pieces[c].rim, rims, error));
    rims += scene->cloths[c].trim ? scene->cloths[c].trim->rim_count : 0;
    free(pieces[c].rim.items);
  }
  free(pieces);
  return ok && notions_sample(scene, error);
}

void cloths_untrim(Scene *scene) {
  for (size_t c = 0; c < scene->cloth_count; c++) {
    Cloth *cloth = &scene->cloths[c];
    if (cloth->trim) {
      free(cloth->trim->coverage);
      free(cloth->trim->interior);
      free(cloth->trim->points.items);
      free(cloth->trim->triangles.items);
      free(cloth->trim);
    }
    free(cloth->arrangement.places);
    cloth->outline.trim = cloth->trim = NULL;
    cloth->arrangement.places = NULL;
  }
  free(scene->stitches.items);
  free(scene->notion_springs.items);
  scene->stitches = (Stitches){0};
  scene->notion_springs = (NotionSprings){0};
}
