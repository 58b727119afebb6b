#include "render/picture/shadow_mask.h"

#include <stdlib.h>

#include "base/scalar.h"

/* One sample serves four pixels. Small pictures have more, and large ones fewer to bound memory. */
static const double PIXELS_PER_SAMPLE = 4, SAMPLES_MIN = 150e3, SAMPLES_MAX = 800e3;
static const double DRAFT_SHARE = 1.0 / 16;     /* of those samples */
static const double TOLERANCE = 1.5;            /* spacings of the samples */
static const double NORMAL_TOLERANCE = 0.3;     /* rad between normals */
static const double OTHER_OBJECT_WEIGHT = 1e-4; /* the weight of a sample on another object */
/* If the four nearest samples weigh less than this in all, those within the radius are added. */
static const double WEIGHT_ENOUGH = 0.2;
enum { FALLBACK_RADIUS = 2 };
static const double WIDEST_STRIDE = 0.018;   /* of the mask's width, in smoothing */
static const double SMOOTHING_LIMIT = 0.008; /* of visibility, in one pass at a wide stride */

/* The sums for a weighted mean. */
typedef struct {
  float fraction[SOURCE_COUNT];
  float weight;
} WeightedSum;

static void samples_place(ShadowMask *mask, const RenderScene *scene, int left, int top) {
  const double normal_offset = shadow_normal_offset(scene);
  Tile tile;
  tile_rasterise(&tile, scene, left * mask->spacing, top * mask->spacing, mask->spacing);
  for (int row = 0; row < TILE_SAMPLES && top + row < mask->rows; row++) {
    ShadowSample *sample = mask->samples + (size_t)(top + row) * mask->columns + left;
    for (int column = 0; column < TILE_SAMPLES && left + column < mask->columns;
         column++, sample++) {
      Hit hit = {0};
      tile_hit(&tile, column, row, &hit);
      /* Starting on the smooth surface keeps coarse triangles from shadowing one another: Hanika,
       * "Hacking the shadow terminator", Ray Tracing Gems II, 2021. */
      const Vec3 smooth = vec_add_scaled(hit.position, hit.smooth_offset, hit.normal);
      const Vec3 start = vec_add_scaled(smooth, normal_offset, hit.geometric_normal);
      *sample = (ShadowSample){.object = hit.object,
                               .position = vec_to_float(hit.position),
                               .normal = vec_to_float(hit.normal),
                               .start = vec_to_float(start)};
    }
  }
}

/* Near 1 if the two lie on one smooth stretch of surface, and small but never 0 if not. */
static inline float bilateral_weight(const ShadowMask *mask, const ShadowSample *a,
                                     const ShadowSample *b) {
  const Vec3f gap = vec3f_sub(a->position, b->position), turn = vec3f_sub(a->normal, b->normal);
  const float step = (fabsf(vec3f_dot(gap, a->normal)) + fabsf(vec3f_dot(gap, b->normal))) /
                     (float)mask->tolerance;
  const float mismatch =
      1 + step * step + vec3f_dot(turn, turn) * (float)(1 / (NORMAL_TOLERANCE * NORMAL_TOLERANCE));
  return (a->object == b->object ? 1 : (float)OTHER_OBJECT_WEIGHT) / (mismatch * mismatch);
}

/* NULL outside the mask, and where there is only backdrop. */
static inline const ShadowSample *sample_at(const ShadowMask *mask, int column, int row) {
  if (column < 0 || column >= mask->columns || row < 0 || row >= mask->rows) {
    return NULL;
  }
  const ShadowSample *sample = &mask->samples[(size_t)row * mask->columns + column];
  return sample->object == HIT_NOTHING ? NULL : sample;
}

static inline void weighted_sum_add(WeightedSum *sum, const ShadowMask *mask,
                                    const ShadowSample *target, int column, int row, float weight) {
  const ShadowSample *sample = sample_at(mask, column, row);
  if (sample) {
    weight *= bilateral_weight(mask, target, sample);
    for (int s = 0; s < SOURCE_COUNT; s++) {
      sum->fraction[s] += weight * sample->visibility.fraction[s];
    }
    sum->weight += weight;
  }
}

/* Moves a sample's visibility towards the mean of those `stride` away, by at most `limit`. They
 * count only in opposite pairs, which keeps an even gradient right up to a silhouette. */
static Visibility sample_smooth(const ShadowMask *mask, int column, int row, int stride,
                                double limit) {
  const ShadowSample *middle = &mask->samples[(size_t)row * mask->columns + column];
  Visibility change = {{0}};
  for (int axis = 0; axis < 2; axis++) {
    const int across = axis ? 0 : stride, down = axis ? stride : 0;
    const ShadowSample *a = sample_at(mask, column - across, row - down);
    const ShadowSample *b = sample_at(mask, column + across, row + down);
    if (a && b) {
      const float weight = bilateral_weight(mask, middle, a) * bilateral_weight(mask, middle, b);
      for (int s = 0; s < SOURCE_COUNT; s++) {
        change.fraction[s] += weight * (a->visibility.fraction[s] + b->visibility.fraction[s] -
                                        2 * middle->visibility.fraction[s]);
      }
    }
  }
  enum { SAMPLES_AVERAGED = 5 };
  Visibility smooth = middle->visibility;
  for (int s = 0; s < SOURCE_COUNT; s++) {
    smooth.fraction[s] += (float)clamp(change.fraction[s] / SAMPLES_AVERAGED, -limit, limit);
  }
  return smooth;
}

/* An edge-avoiding a-trous filter, from wide strides to narrow, which removes the banding between
 * the shadows of single lights. A wide stride may change a sample by less than one light's share,
 * which keeps contact shadows sharp. */
static bool shadow_mask_smooth(ShadowMask *mask, int threads, Error *error) {
  const int count = mask->columns * mask->rows;
  Visibility *smooth = calloc((size_t)count, sizeof *smooth);
  if (!smooth) {
    return error_memory(error);
  }
  for (int stride = 1 + (int)(WIDEST_STRIDE * sqrt(count)); stride > 0; stride = stride * 2 / 3) {
    const double limit = stride > 1 ? SMOOTHING_LIMIT : 1;
#pragma omp parallel for num_threads(threads)
    for (int i = 0; i < count; i++) {
      smooth[i] = sample_smooth(mask, i % mask->columns, i / mask->columns, stride, limit);
    }
    for (int i = 0; i < count; i++) {
      mask->samples[i].visibility = smooth[i];
    }
  }
  free(smooth);
  return true;
}

bool shadow_mask_create(ShadowMask *mask, const RenderScene *scene, Error *error) {
  const View *view = scene->view;
  const double pixels = (double)view->width * view->height;
  const double wanted =
      fmin(pixels, (view->quality == QUALITY_DRAFT ? DRAFT_SHARE : 1) *
                       clamp(pixels / PIXELS_PER_SAMPLE, SAMPLES_MIN, SAMPLES_MAX));
  const double spacing = sqrt(pixels / wanted);
  *mask = (ShadowMask){.columns = (int)(view->width / spacing) + 2,
                       .rows = (int)(view->height / spacing) + 2,
                       .spacing = spacing,
                       .tolerance = TOLERANCE * spacing * camera_pixel_size(&scene->camera)};
  const int count = mask->columns * mask->rows;
  mask->samples = calloc((size_t)count, sizeof *mask->samples);
  if (!mask->samples) {
    return error_memory(error);
  }
#pragma omp parallel for collapse(2) schedule(dynamic) num_threads(scene->threads)
  for (int top = 0; top < mask->rows; top += TILE_SAMPLES) {
    for (int left = 0; left < mask->columns; left += TILE_SAMPLES) {
      samples_place(mask, scene, left, top);
    }
  }
  return shadow_maps_sample(scene, mask->samples, count, error) &&
         shadow_mask_smooth(mask, scene->threads, error);
}

Visibility shadow_mask_lookup(const ShadowMask *mask, const Hit *hit) {
  const ShadowSample target = {.object = hit->object,
                               .position = vec_to_float(hit->position),
                               .normal = vec_to_float(hit->normal)};
  const double x = hit->x / mask->spacing, y = hit->y / mask->spacing;
  const int column = (int)x, row = (int)y;
  const float across = (float)(x - column), down = (float)(y - row);
  WeightedSum sum = {0};
  weighted_sum_add(&sum, mask, &target, column, row, (1 - across) * (1 - down));
  weighted_sum_add(&sum, mask, &target, column + 1, row, across * (1 - down));
  weighted_sum_add(&sum, mask, &target, column, row + 1, (1 - across) * down);
  weighted_sum_add(&sum, mask, &target, column + 1, row + 1, across * down);
  /* A sliver of surface can slip between the nearest samples. */
  const float lack = (float)WEIGHT_ENOUGH - sum.weight;
  for (int j = -FALLBACK_RADIUS; lack > 0 && j <= FALLBACK_RADIUS; j++) {
    for (int i = -FALLBACK_RADIUS; i <= FALLBACK_RADIUS; i++) {
      weighted_sum_add(&sum, mask, &target, (int)lrint(x) + i, (int)lrint(y) + j,
                       lack / (float)(1 + i * i + j * j));
    }
  }
  Visibility visibility;
  for (int s = 0; s < SOURCE_COUNT; s++) {
    visibility.fraction[s] = sum.weight > 0 ? sum.fraction[s] / sum.weight : 1;
  }
  return visibility;
}
