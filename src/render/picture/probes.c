#include "render/picture/probes.h"

#include <stdlib.h>

#include "base/scalar.h"

/* One probe serves four pixels. Small pictures have more, and large ones fewer to bound memory. */
static const double PIXELS_PER_PROBE = 4, PROBES_MIN = 150e3, PROBES_MAX = 800e3;
static const double TOLERANCE = 1.5;      /* spacings of the probes */
static const double TURN_TOLERANCE = 0.3; /* rad between normals */
static const double STRANGER = 1e-4;      /* the weight of a probe on another object */
static const double WEIGHT_ENOUGH = 0.2;
static const double WIDEST_STRIDE = 0.018; /* of the grid's width, in smoothing */
static const double SMOOTHING_LIMIT = 0.008;

/* A weighted mean in the making. */
typedef struct {
  float shares[SOURCE_COUNT];
  float weight;
} Blend;

static Probe probe_place(const Hit *hit, double clearance) {
  if (hit->object == HIT_NOTHING) {
    return (Probe){.object = HIT_NOTHING};
  }
  /* Looking out from the smooth surface keeps coarse facets from shading one another: Hanika,
   * "Hacking the shadow terminator", Ray Tracing Gems II, 2021. */
  const Vec3 smooth = vec_add_scaled(hit->position, hit->bulge, hit->normal);
  return (Probe){.object = hit->object,
                 .position = vec_pack(hit->position),
                 .normal = vec_pack(hit->normal),
                 .start = vec_pack(vec_add_scaled(smooth, clearance, hit->facet_normal))};
}

static void tile_probe(ProbeGrid *grid, const Stage *stage, int left, int top, double clearance) {
  Tile tile;
  tile_expose(&tile, stage, left * grid->spacing, top * grid->spacing, grid->spacing);
  for (int row = 0; row < TILE_SAMPLES && top + row < grid->rows; row++) {
    Probe *probes = grid->probes + (size_t)(top + row) * grid->columns + left;
    for (int column = 0; column < TILE_SAMPLES && left + column < grid->columns; column++) {
      Hit hit;
      tile_hit(&tile, stage, column, row, &hit);
      probes[column] = probe_place(&hit, clearance);
    }
  }
}

/* Near 1 if the two lie on one smooth stretch of surface, and small but never 0 if not. */
static inline float probe_likeness(const ProbeGrid *grid, const Probe *a, const Probe *b) {
  const Packed gap = packed_sub(a->position, b->position), turn = packed_sub(a->normal, b->normal);
  const float step = (fabsf(packed_dot(gap, a->normal)) + fabsf(packed_dot(gap, b->normal))) /
                     (float)grid->tolerance;
  const float misfit =
      1 + step * step + packed_dot(turn, turn) * (float)(1 / (TURN_TOLERANCE * TURN_TOLERANCE));
  return (a->object == b->object ? 1 : (float)STRANGER) / (misfit * misfit);
}

/* NULL outside the grid, and where there is only backdrop. */
static inline const Probe *probe_at(const ProbeGrid *grid, int column, int row) {
  if (column < 0 || column >= grid->columns || row < 0 || row >= grid->rows) {
    return NULL;
  }
  const Probe *probe = &grid->probes[(size_t)row * grid->columns + column];
  return probe->object == HIT_NOTHING ? NULL : probe;
}

static inline void blend_add(Blend *blend, const ProbeGrid *grid, const Probe *target, int column,
                             int row, float weight) {
  const Probe *probe = probe_at(grid, column, row);
  if (probe) {
    weight *= probe_likeness(grid, target, probe);
    for (int s = 0; s < SOURCE_COUNT; s++) {
      blend->shares[s] += weight * probe->exposure.share[s];
    }
    blend->weight += weight;
  }
}

/* Adds the probes up to `reach` columns and rows from the given one. */
static void blend_add_around(Blend *blend, const ProbeGrid *grid, const Probe *target, int column,
                             int row, int reach, float weight) {
  for (int j = -reach; j <= reach; j++) {
    for (int i = -reach; i <= reach; i++) {
      blend_add(blend, grid, target, column + i, row + j, weight / (float)(1 + i * i + j * j));
    }
  }
}

static Exposure blend_mean(const Blend *blend) {
  Exposure exposure;
  for (int s = 0; s < SOURCE_COUNT; s++) {
    exposure.share[s] = blend->weight > 0 ? blend->shares[s] / blend->weight : 1;
  }
  return exposure;
}

/* Moves a probe's exposure towards the mean of those `stride` away, by at most `limit`. They count
 * only in opposite pairs, so that an even slope stays as it is, right up to an outline. */
static Exposure probe_smooth(const ProbeGrid *grid, int column, int row, int stride, double limit) {
  const Probe *middle = &grid->probes[(size_t)row * grid->columns + column];
  Exposure change = {{0}};
  for (int axis = 0; axis < 2; axis++) {
    const int across = axis ? 0 : stride, down = axis ? stride : 0;
    const Probe *a = probe_at(grid, column - across, row - down);
    const Probe *b = probe_at(grid, column + across, row + down);
    if (a && b) {
      const float weight = probe_likeness(grid, middle, a) * probe_likeness(grid, middle, b);
      for (int s = 0; s < SOURCE_COUNT; s++) {
        change.share[s] +=
            weight * (a->exposure.share[s] + b->exposure.share[s] - 2 * middle->exposure.share[s]);
      }
    }
  }
  enum { PROBES_AVERAGED = 5 };
  Exposure smooth = middle->exposure;
  for (int s = 0; s < SOURCE_COUNT; s++) {
    smooth.share[s] += (float)clamp(change.share[s] / PROBES_AVERAGED, -limit, limit);
  }
  return smooth;
}

/* Melts the shadows of single lamps together, from wide strides to narrow. A wide stride may change
 * a probe by less than one lamp's worth, which leaves contact shadows crisp. */
static bool probes_smooth(ProbeGrid *grid, int threads, Error *error) {
  const int count = grid->columns * grid->rows;
  Exposure *smooth = calloc((size_t)count, sizeof *smooth);
  if (!smooth) {
    return error_memory(error);
  }
  for (int stride = 1 + (int)(WIDEST_STRIDE * sqrt(count)); stride > 0; stride = stride * 2 / 3) {
    const double limit = stride > 1 ? SMOOTHING_LIMIT : 1;
#pragma omp parallel for num_threads(threads)
    for (int i = 0; i < count; i++) {
      smooth[i] = probe_smooth(grid, i % grid->columns, i / grid->columns, stride, limit);
    }
    for (int i = 0; i < count; i++) {
      grid->probes[i].exposure = smooth[i];
    }
  }
  free(smooth);
  return true;
}

bool probes_create(ProbeGrid *grid, const Stage *stage, Error *error) {
  const View *view = stage->view;
  const double pixels = (double)view->width * view->height;
  const double wanted = fmin(pixels, clamp(pixels / PIXELS_PER_PROBE, PROBES_MIN, PROBES_MAX));
  const double spacing = sqrt(pixels / wanted);
  *grid = (ProbeGrid){.columns = (int)(view->width / spacing) + 2,
                      .rows = (int)(view->height / spacing) + 2,
                      .spacing = spacing,
                      .tolerance = TOLERANCE * spacing * camera_pixel_size(&stage->camera)};
  const int count = grid->columns * grid->rows;
  grid->probes = calloc((size_t)count, sizeof *grid->probes);
  if (!grid->probes) {
    return error_memory(error);
  }
  const double clearance = shadow_clearance(stage);
#pragma omp parallel for collapse(2) schedule(dynamic) num_threads(stage->threads)
  for (int top = 0; top < grid->rows; top += TILE_SAMPLES) {
    for (int left = 0; left < grid->columns; left += TILE_SAMPLES) {
      tile_probe(grid, stage, left, top, clearance);
    }
  }
  return shadows_measure(stage, grid->probes, count, error) &&
         probes_smooth(grid, stage->threads, error);
}

void probes_destroy(ProbeGrid *grid) {
  free(grid->probes);
  grid->probes = NULL;
}

Exposure probes_exposure(const ProbeGrid *grid, const Hit *hit) {
  const Probe target = {
      .object = hit->object, .position = vec_pack(hit->position), .normal = vec_pack(hit->normal)};
  const double x = hit->x / grid->spacing, y = hit->y / grid->spacing;
  const int column = (int)x, row = (int)y;
  const float across = (float)(x - column), down = (float)(y - row);
  Blend blend = {0};
  blend_add(&blend, grid, &target, column, row, (1 - across) * (1 - down));
  blend_add(&blend, grid, &target, column + 1, row, across * (1 - down));
  blend_add(&blend, grid, &target, column, row + 1, (1 - across) * down);
  blend_add(&blend, grid, &target, column + 1, row + 1, across * down);
  /* A sliver of surface can slip between the nearest probes. */
  const float lack = (float)WEIGHT_ENOUGH - blend.weight;
  if (lack > 0) {
    blend_add_around(&blend, grid, &target, (int)lrint(x), (int)lrint(y), 2, lack);
  }
  return blend_mean(&blend);
}
