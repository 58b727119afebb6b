/* Each lamp sees the cloth and the meshes in a depth map (Williams, "Casting curved shadows on
 * curved surfaces", 1978); other solids are tested by exact rays. */
#include "render/picture/shadow.h"

#include <stdlib.h>

#include "base/scalar.h"

enum {
  BATCH = 8, /* lamps whose maps are held at one time */
  MAP_SIZE_MIN = 256,
  MAP_SIZE_MAX = 896,
  PROBES_PER_TASK = 1024,
};
static const double PIXELS_PER_TEXEL = 2.2;
/* Texels. A lookup is up to half a diagonal from the sample that answers it. */
static const double CLEARANCE = 0.8;
/* The share of a plane's reflected light lost at contact, and the height at which that halves. */
static const float PLANE_LOSS = 0.8F, PLANE_REACH = 0.15F;

/* Vectors for each lamp of a batch, laid out for loops over the lamps to vectorise. */
typedef struct {
  float x[BATCH], y[BATCH], z[BATCH];
} Vectors;

typedef struct {
  Source source;
  float weights[BATCH];
  Vectors across, down, towards; /* the maps' axes, of length 1 */
  Packed centre;                 /* of the maps, on the stage */
  float scale;                   /* texels per length */
  int size;
  float *maps; /* [BATCH][size][size] */
} Batch;

static inline Packed vectors_get(const Vectors *vectors, int lamp) {
  return (Packed){vectors->x[lamp], vectors->y[lamp], vectors->z[lamp]};
}

static void vectors_set(Vectors *vectors, int lamp, Vec3 value) {
  vectors->x[lamp] = (float)value.x;
  vectors->y[lamp] = (float)value.y;
  vectors->z[lamp] = (float)value.z;
}

static int map_size(const Stage *stage) {
  const double pixels = 2 * stage->mesh.radius / camera_pixel_size(&stage->camera);
  return (int)clamp(pixels / PIXELS_PER_TEXEL, MAP_SIZE_MIN, MAP_SIZE_MAX);
}

/* The cloth stays clear of a map's border. */
static double map_scale(const Stage *stage) {
  return (map_size(stage) / 2.0 - 2) / stage->mesh.radius;
}

double shadow_clearance(const Stage *stage) {
  return CLEARANCE / map_scale(stage);
}

static void batch_aim(Batch *batch, const Studio *studio, int first_lamp) {
  for (int i = 0; i < BATCH; i++) {
    const Lamp lamp = studio_lamp(studio, batch->source, first_lamp + i);
    /* Rolling each map differently keeps their jagged edges from lining up. */
    const Rotation aim = rotation_towards(lamp.direction);
    const Rotation roll = rotation_from_angles((Vec3){0, 0, first_lamp + i});
    const Rotation axes = rotation_compose(&aim, &roll);
    batch->weights[i] = first_lamp + i < studio_lamp_count(batch->source) ? (float)lamp.weight : 0;
    vectors_set(&batch->across, i, axes.x);
    vectors_set(&batch->down, i, axes.y);
    vectors_set(&batch->towards, i, axes.z);
  }
}

/* Column, row and nearness in a lamp's map, all in texels. */
static inline Packed batch_project(const Batch *batch, int lamp, Packed point) {
  const Packed offset = packed_sub(point, batch->centre);
  const float middle = (float)batch->size / 2;
  return (Packed){middle + batch->scale * packed_dot(offset, vectors_get(&batch->across, lamp)),
                  middle + batch->scale * packed_dot(offset, vectors_get(&batch->down, lamp)),
                  middle + batch->scale * packed_dot(offset, vectors_get(&batch->towards, lamp))};
}

static inline RasterPoint batch_raster_point(const Batch *batch, int lamp, Packed point) {
  const Packed p = batch_project(batch, lamp, point);
  return (RasterPoint){(int32_t)(p.x * RASTER_ONE), (int32_t)(p.y * RASTER_ONE), p.z};
}

/* Lookups from outside a map are sent to its border, which a wide obstacle may have reached. */
static void map_clear_border(Raster *map) {
  const size_t size = (size_t)map->size, last = size - 1;
  for (size_t i = 0; i < size; i++) {
    map->nearness[i] = map->nearness[last * size + i] = 0;
    map->nearness[i * size] = map->nearness[i * size + last] = 0;
  }
}

static void map_draw(const Batch *batch, int lamp, const Mesh *mesh) {
  Raster map = {batch->size, batch->maps + (size_t)lamp * batch->size * batch->size, NULL};
  raster_clear(&map);
  for (size_t p = 0; p < mesh->patch_count; p++) {
    const Patch *patch = &mesh->patches[p];
    const Packed *positions = mesh->positions + patch->first_vertex;
    for (int t = 0; t < patch->count && !patch->is_vast; t++) {
      const uint32_t *corner = patch->triangles[t].corner;
      const RasterPoint a = batch_raster_point(batch, lamp, positions[corner[0]]);
      const RasterPoint b = batch_raster_point(batch, lamp, positions[corner[1]]);
      const RasterPoint c = batch_raster_point(batch, lamp, positions[corner[2]]);
      raster_draw(&map, &a, &b, &c, 0);
    }
  }
  map_clear_border(&map);
}

static inline float at_least(float value, float low) {
  return value > low ? value : low;
}

static inline int texel_nearest(float place, float last) {
  const float above = at_least(place + 0.5F, 0);
  return (int)(above < last ? above : last);
}

/* Puts out the lamps that cloth or a mesh hides from `start`. */
static void maps_block(const Batch *batch, Packed start, float light[BATCH]) {
  const int size = batch->size;
  int texels[BATCH];
  float nearness[BATCH];
#pragma omp simd
  for (int i = 0; i < BATCH; i++) {
    const Packed p = batch_project(batch, i, start);
    texels[i] = (i * size + texel_nearest(p.y, (float)size - 1)) * size +
                texel_nearest(p.x, (float)size - 1);
    nearness[i] = at_least(p.z, 0);
  }
  for (int i = 0; i < BATCH; i++) {
    light[i] *= (float)(batch->maps[texels[i]] <= nearness[i]);
  }
}

static void solid_block(const Batch *batch, const Solid *solid, Packed start, float light[BATCH]) {
  /* Only lamps behind the solid's bounding sphere need a ray. */
  const Packed offset = packed_sub(vec_pack(solid->pose.position), start);
  const float tangent_squared = packed_dot(offset, offset) - (float)(solid->reach * solid->reach);
  const float least = tangent_squared > 0 ? sqrtf(tangent_squared) : -INFINITY;
  for (int i = 0; i < BATCH; i++) {
    const Packed towards = vectors_get(&batch->towards, i);
    if (light[i] > 0 && packed_dot(offset, towards) > least &&
        ((solid->shape == SHAPE_SPHERE && tangent_squared > 0) ||
         solid_entry(solid, &(Ray){vec_unpack(start), vec_unpack(towards)}) < INFINITY)) {
      light[i] = 0;
    }
  }
}

/* Lamps beyond a plane stand for the light that it reflects. Close to it, that light comes from
 * where the thing being lit casts its own shadow. */
static void plane_dim(const Batch *batch, const Solid *plane, Packed point, float light[BATCH]) {
  const Packed normal = vec_pack(plane->pose.rotation.z);
  const float height = packed_dot(packed_sub(point, vec_pack(plane->pose.position)), normal);
  const float loss = PLANE_LOSS * PLANE_REACH / (PLANE_REACH + fabsf(height));
#pragma omp simd
  for (int i = 0; i < BATCH; i++) {
    light[i] *= 1 - loss * (float)(packed_dot(normal, vectors_get(&batch->towards, i)) < 0);
  }
}

static float light_sum(const float light[BATCH]) {
  float sum = 0;
  for (int i = 0; i < BATCH; i++) {
    sum += light[i];
  }
  return sum;
}

/* Adds to the probe the light that it gets from the batch, and returns what it would get if nothing
 * were in the way. */
static float probe_light(Probe *probe, const Batch *batch, const Stage *stage) {
  float light[BATCH];
#pragma omp simd
  for (int i = 0; i < BATCH; i++) {
    const float cosine = packed_dot(probe->normal, vectors_get(&batch->towards, i));
    light[i] = batch->weights[i] * at_least(cosine, 0);
  }
  const float offered = light_sum(light);
  if (offered == 0) {
    return 0;
  }
  maps_block(batch, probe->start, light);
  const bool on_cloth = object_is_cloth(probe->object);
  /* Limbs share much of their surfaces, where rounding would say which is outermost. */
  const bool on_body =
      !on_cloth && probe->object >= 0 && !limb_is_alone(stage->limbs, probe->object);
  for (int s = 0; s < stage->solid_count; s++) {
    const Solid *solid = on_cloth ? &stage->cores[s] : &stage->solids[s];
    if ((s == probe->object && !on_body) || solid->shape == SHAPE_MESH) {
      continue; /* a convex solid does not shade itself, and a mesh is in the maps */
    }
    if (solid->shape == SHAPE_PLANE) {
      plane_dim(batch, solid, probe->position, light);
    } else {
      solid_block(batch, solid, on_cloth || on_body ? probe->start : probe->position, light);
    }
  }
  probe->exposure.share[batch->source] += light_sum(light);
  return offered;
}

/* Every probe adds up its lamps in the same order, whichever thread has it. */
static void source_measure(Batch *batch, const Stage *stage, Probe *probes, float *offered,
                           int count) {
  for (int i = 0; i < count; i++) {
    probes[i].exposure.share[batch->source] = offered[i] = 0;
  }
  for (int first = 0; first < studio_lamp_count(batch->source); first += BATCH) {
    batch_aim(batch, &stage->studio, first);
#pragma omp parallel num_threads(stage->threads)
    {
#pragma omp for schedule(dynamic)
      for (int lamp = 0; lamp < BATCH; lamp++) {
        map_draw(batch, lamp, &stage->mesh);
      }
#pragma omp for schedule(dynamic, PROBES_PER_TASK)
      for (int i = 0; i < count; i++) {
        offered[i] += probe_light(&probes[i], batch, stage);
      }
    }
  }
  for (int i = 0; i < count; i++) {
    probes[i].exposure.share[batch->source] /= offered[i] > 0 ? offered[i] : 1;
  }
}

bool shadows_measure(const Stage *stage, Probe *probes, int count, Error *error) {
  Batch batch = {.centre = vec_pack(stage->mesh.centre),
                 .scale = (float)map_scale(stage),
                 .size = map_size(stage)};
  batch.maps = calloc((size_t)BATCH * batch.size * batch.size, sizeof *batch.maps);
  float *offered = calloc((size_t)count, sizeof *offered);
  const bool allocated = batch.maps && offered;
  for (batch.source = 0; allocated && batch.source < SOURCE_COUNT; batch.source++) {
    source_measure(&batch, stage, probes, offered, count);
  }
  free(batch.maps);
  free(offered);
  return allocated || error_memory(error);
}
