/* The picture is made in bands of tiles, each written before the next is begun. A pixel is shaded
 * at its corners, and at 4 x 4 points within only if they disagree (Whitted, "An improved
 * illumination model for shaded display", 1980). */
#include "render/picture/picture.h"

#include "render/draw/image.h"
#include "render/picture/legend.h"
#include "render/picture/shade.h"

enum { SUBSAMPLES = 4, TILE_PIXELS = (TILE_SAMPLES - 1) / SUBSAMPLES, BAND_ROWS = 4 * TILE_PIXELS };
/* Corners disagree if their light differs by more than this share of their sum. */
static const double CONTRAST_MAX = 0.07;

typedef struct {
  const Stage *stage;
  const ProbeGrid *probes;
  Tile tile;
} Painter;

typedef struct {
  Light light;
  int object;
} Sample;

static Sample painter_sample(const Painter *painter, int column, int row) {
  Hit hit;
  tile_hit(&painter->tile, painter->stage, column, row, &hit);
  return (Sample){hit_shade(&hit, painter->stage, painter->probes), hit.object};
}

static bool samples_agree(const Sample *a, const Sample *b) {
  const Light gap = vec_sub(a->light, b->light), sum = vec_add(a->light, b->light);
  return a->object == b->object &&
         vec_dot(gap, gap) <= CONTRAST_MAX * CONTRAST_MAX * vec_dot(sum, sum);
}

/* Cloth seen edge-on can pass between a pixel's corners. */
static bool pixel_has_outline(const Tile *tile, int column, int row) {
  int covered = 0;
  for (int j = 0; j < SUBSAMPLES; j++) {
    for (int i = 0; i < SUBSAMPLES; i++) {
      covered += tile_has_facet(tile, column + i, row + j);
    }
  }
  return covered > 0 && covered < SUBSAMPLES * SUBSAMPLES;
}

/* `above` and `below` each hold two of the pixel's corners. */
static Light pixel_light(const Painter *painter, int column, int row, const Sample above[2],
                         const Sample below[2]) {
  if (samples_agree(&above[0], &below[1]) && samples_agree(&above[1], &below[0]) &&
      samples_agree(&above[0], &above[1]) && !pixel_has_outline(&painter->tile, column, row)) {
    return vec_mix(vec_mix(above[0].light, above[1].light, 0.5),
                   vec_mix(below[0].light, below[1].light, 0.5), 0.5);
  }
  Light sum = light_grey(0);
  for (int j = 0; j < SUBSAMPLES; j++) {
    for (int i = 0; i < SUBSAMPLES; i++) {
      sum = vec_add(sum, painter_sample(painter, column + i, row + j).light);
    }
  }
  return vec_scale(sum, 1.0 / (SUBSAMPLES * SUBSAMPLES));
}

/* An ordered dither of less than one level hides the steps in the backdrop's gradient. */
static void pixel_store(Canvas *band, int x, int y, Light light) {
  static const double DITHER[2][2] = {{-0.375, 0.125}, {0.375, -0.125}};
  const double nudge = DITHER[y % 2][x % 2] / UINT8_MAX;
  const Colour c = colour_from_light(light);
  canvas_blend(band, x, y, (Colour){c.red + nudge, c.green + nudge, c.blue + nudge}, 1);
}

static void tile_paint(Canvas *band, const Stage *stage, const ProbeGrid *probes, int left,
                       int top) {
  Painter painter;
  painter.stage = stage;
  painter.probes = probes;
  const double spacing = 1.0 / SUBSAMPLES;
  tile_expose(&painter.tile, stage, left + spacing / 2, top + spacing / 2, spacing);
  Sample corners[TILE_PIXELS + 1][TILE_PIXELS + 1];
  for (int y = 0; y <= TILE_PIXELS; y++) {
    for (int x = 0; x <= TILE_PIXELS; x++) {
      corners[y][x] = painter_sample(&painter, x * SUBSAMPLES, y * SUBSAMPLES);
    }
  }
  for (int y = 0; y < TILE_PIXELS; y++) {
    for (int x = 0; x < TILE_PIXELS; x++) {
      const Light light =
          pixel_light(&painter, x * SUBSAMPLES, y * SUBSAMPLES, &corners[y][x], &corners[y + 1][x]);
      pixel_store(band, left + x, top + y, light);
    }
  }
}

static void band_paint(Canvas *band, const Stage *stage, const ProbeGrid *probes) {
#pragma omp parallel for collapse(2) schedule(dynamic) num_threads(stage->threads)
  for (int row = 0; row < band->height; row += TILE_PIXELS) {
    for (int left = 0; left < band->width; left += TILE_PIXELS) {
      tile_paint(band, stage, probes, left, band->top + row);
    }
  }
  legend_draw(band, stage->view, &stage->scale);
}

static bool image_paint(Image *image, const Stage *stage, Error *error) {
  const View *view = stage->view;
  ProbeGrid probes;
  Canvas band = {0};
  bool ok =
      probes_create(&probes, stage, error) && canvas_create(&band, view->width, BAND_ROWS, error);
  for (; ok && band.top < view->height; band.top += BAND_ROWS) {
    band.height = view->height - band.top < BAND_ROWS ? view->height - band.top : BAND_ROWS;
    band_paint(&band, stage, &probes);
    ok = image_append(image, &band);
  }
  canvas_destroy(&band);
  probes_destroy(&probes);
  return ok;
}

static bool surface_check(const char *path, const Surface *surface, Error *error) {
  for (size_t s = 0; s < surface->sheet_count; s++) {
    for (size_t i = 0; i < surface->sheets[s].vertex_count; i++) {
      if (!isfinite(vec_length(surface->sheets[s].vertices[i].position))) {
        return error_fail(error, "%s: vertex %zu of cloth %zu is not finite", path, i, s);
      }
    }
  }
  return true;
}

bool picture_write(const char *path, const Shot *shot, Error *error) {
  Image image;
  if (!surface_check(path, shot->surface, error) ||
      !image_begin(&image, path, shot->view->width, shot->view->height, error)) {
    return false;
  }
  Stage stage;
  const bool painted = stage_create(&stage, shot, error) && image_paint(&image, &stage, error);
  stage_destroy(&stage);
  if (!painted) {
    image_abandon(&image);
    return false;
  }
  return image_commit(&image);
}
