/* Each light has a shadow map of the cloth and the meshes (Williams, "Casting curved shadows on
 * curved surfaces", 1978); other solids are tested by shadow rays. */
#include "render/picture/shadow_map.h"

#include <stdlib.h>

#include "base/scalar.h"

enum {
  BATCH = 8, /* lights whose maps are held at one time */
  MAP_SIZE_MIN = 256,
  MAP_SIZE_MAX = 896,
  DRAFT_MAP_SIZE = 160,
  SAMPLES_PER_TASK = 1024,
};
static const double PIXELS_PER_TEXEL = 2.2;
/* Texels. A lookup is up to half a diagonal from the sample that answers it. */
static const double NORMAL_OFFSET = 0.8;
/* The share of a plane's reflected light lost at contact, and the height at which that halves. */
static const float PLANE_LOSS = 0.8F, PLANE_REACH = 0.15F;

/* Vectors for each light of a batch, laid out for loops over the lights to vectorise. */
typedef struct {
  float x[BATCH], y[BATCH], z[BATCH];
} BatchVectors;

typedef struct {
  LightSource source;
  float weights[BATCH];
  BatchVectors across, down, towards; /* the maps' axes, of length 1 */
  Vec3f centre;                       /* of the maps, in the scene */
  float scale;                        /* texels per length */
  int size;
  float *maps; /* [BATCH][size][size] */
} LightBatch;

static inline Vec3f vectors_get(const BatchVectors *vectors, int light) {
  return (Vec3f){vectors->x[light], vectors->y[light], vectors->z[light]};
}

static void vectors_set(BatchVectors *vectors, int light, Vec3 value) {
  vectors->x[light] = (float)value.x;
  vectors->y[light] = (float)value.y;
  vectors->z[light] = (float)value.z;
}

static int map_size(const RenderScene *scene) {
  const double pixels = 2 * scene->mesh.radius / camera_pixel_size(&scene->camera);
  return scene->view->quality == QUALITY_DRAFT
             ? DRAFT_MAP_SIZE
             : (int)clamp(pixels / PIXELS_PER_TEXEL, MAP_SIZE_MIN, MAP_SIZE_MAX);
}

/* The cloth stays clear of a map's border. */
static double map_scale(const RenderScene *scene) {
  return (map_size(scene) / 2.0 - 2) / scene->mesh.radius;
}

double shadow_normal_offset(const RenderScene *scene) {
  return NORMAL_OFFSET / map_scale(scene);
}

static void batch_aim(LightBatch *batch, const Lighting *lighting, int first_light) {
  for (int i = 0; i < BATCH; i++) {
    const DirectionalLight light = lighting_sample(lighting, batch->source, first_light + i);
    /* Rolling each map differently keeps their jagged edges from lining up. */
    const Rotation aim = rotation_towards(light.direction);
    const Rotation roll = rotation_from_angles((Vec3){0, 0, first_light + i});
    const Rotation axes = rotation_compose(&aim, &roll);
    batch->weights[i] = first_light + i < lighting->counts[batch->source] ? (float)light.weight : 0;
    vectors_set(&batch->across, i, axes.x);
    vectors_set(&batch->down, i, axes.y);
    vectors_set(&batch->towards, i, axes.z);
  }
}

/* Column, row and reversed depth in a light's map, all in texels. */
static inline Vec3f batch_project(const LightBatch *batch, int light, Vec3f point) {
  const Vec3f offset = vec3f_sub(point, batch->centre);
  const float middle = (float)batch->size / 2;
  return (Vec3f){middle + batch->scale * vec3f_dot(offset, vectors_get(&batch->across, light)),
                 middle + batch->scale * vec3f_dot(offset, vectors_get(&batch->down, light)),
                 middle + batch->scale * vec3f_dot(offset, vectors_get(&batch->towards, light))};
}

static inline RasterPoint batch_raster_point(const LightBatch *batch, int light, Vec3f point) {
  const Vec3f p = batch_project(batch, light, point);
  return (RasterPoint){(int32_t)(p.x * RASTER_ONE), (int32_t)(p.y * RASTER_ONE), p.z};
}

static void map_draw(LightBatch *batch, int light, const RenderMesh *mesh) {
  ZBuffer map = {batch->size, batch->maps + (size_t)light * batch->size * batch->size, NULL};
  z_buffer_clear(&map);
  for (size_t p = 0; p < mesh->meshlet_count; p++) {
    const Meshlet *meshlet = &mesh->meshlets[p];
    const Vec3f *positions = mesh->positions + meshlet->first_vertex;
    for (int t = 0; t < meshlet->count && !meshlet->is_huge; t++) {
      const uint32_t *corner = meshlet->triangles[t].corner;
      const RasterPoint a = batch_raster_point(batch, light, positions[corner[0]]);
      const RasterPoint b = batch_raster_point(batch, light, positions[corner[1]]);
      const RasterPoint c = batch_raster_point(batch, light, positions[corner[2]]);
      z_buffer_draw(&map, &a, &b, &c, 0);
    }
  }
  /* Lookups from outside a map are sent to its border, which a wide obstacle may have reached. */
  const size_t size = (size_t)map.size, last = size - 1;
  for (size_t i = 0; i < size; i++) {
    map.depth[i] = map.depth[last * size + i] = 0;
    map.depth[i * size] = map.depth[i * size + last] = 0;
  }
}

static inline int texel_nearest(float place, float last) {
  const float above = greater(place + 0.5F, 0);
  return (int)MIN(above, last);
}

/* Zeroes the lights that cloth or a mesh hides from `start`. */
static void maps_occlude(const LightBatch *batch, Vec3f start, float irradiance[BATCH]) {
  const int size = batch->size;
  int texels[BATCH];
  float depth[BATCH];
#pragma omp simd
  for (int i = 0; i < BATCH; i++) {
    const Vec3f p = batch_project(batch, i, start);
    texels[i] = (i * size + texel_nearest(p.y, (float)size - 1)) * size +
                texel_nearest(p.x, (float)size - 1);
    depth[i] = greater(p.z, 0);
  }
  for (int i = 0; i < BATCH; i++) {
    irradiance[i] *= (float)(batch->maps[texels[i]] <= depth[i]);
  }
}

static void solid_occlude(const LightBatch *batch, const Solid *solid, Vec3f start,
                          float irradiance[BATCH]) {
  /* Only lights behind the solid's bounding sphere need a ray. */
  const Vec3f offset = vec3f_sub(vec_to_float(solid->pose.position), start);
  const float tangent_squared =
      vec3f_dot(offset, offset) - (float)(solid->bounding_radius * solid->bounding_radius);
  const float least = tangent_squared > 0 ? sqrtf(tangent_squared) : -INFINITY;
  for (int i = 0; i < BATCH; i++) {
    const Vec3f towards = vectors_get(&batch->towards, i);
    if (irradiance[i] > 0 && vec3f_dot(offset, towards) > least &&
        ((solid->shape == SHAPE_SPHERE && tangent_squared > 0) ||
         solid_ray_distance(solid, &(Ray){vec_to_double(start), vec_to_double(towards)}) <
             INFINITY)) {
      irradiance[i] = 0;
    }
  }
}

/* Lights beyond a plane stand for the light that it reflects. Close to the plane, that
 * light would come from the object's own shadow, so it is dimmed. */
static void plane_dim(const LightBatch *batch, const Solid *plane, Vec3f point,
                      float irradiance[BATCH]) {
  const Vec3f normal = vec_to_float(plane->pose.rotation.z);
  const float height = vec3f_dot(vec3f_sub(point, vec_to_float(plane->pose.position)), normal);
  const float loss = PLANE_LOSS * PLANE_REACH / (PLANE_REACH + fabsf(height));
#pragma omp simd
  for (int i = 0; i < BATCH; i++) {
    irradiance[i] *= 1 - loss * (float)(vec3f_dot(normal, vectors_get(&batch->towards, i)) < 0);
  }
}

static float irradiance_sum(const float irradiance[BATCH]) {
  float sum = 0;
  for (int i = 0; i < BATCH; i++) {
    sum += irradiance[i];
  }
  return sum;
}

/* Adds to the sample its irradiance from the batch, and returns the unoccluded irradiance. */
static float sample_illuminate(ShadowSample *sample, const LightBatch *batch,
                               const RenderScene *scene) {
  float irradiance[BATCH];
#pragma omp simd
  for (int i = 0; i < BATCH; i++) {
    const float cosine = vec3f_dot(sample->normal, vectors_get(&batch->towards, i));
    irradiance[i] = batch->weights[i] * greater(cosine, 0);
  }
  const float unoccluded = irradiance_sum(irradiance);
  if (unoccluded == 0) {
    return 0;
  }
  maps_occlude(batch, sample->start, irradiance);
  const bool on_cloth = object_is_cloth(sample->object);
  /* Overlapping solids have coincident surfaces, where rounding would decide which is outermost. */
  const bool in_group = !on_cloth && sample->object >= 0 &&
                        scene->solids[sample->object].group_next != sample->object;
  for (int s = 0; s < scene->solid_count; s++) {
    const Solid *solid = on_cloth ? &scene->shrunk_solids[s] : &scene->solids[s];
    if ((s == sample->object && !in_group) || solid->shape == SHAPE_MESH) {
      continue; /* a convex solid does not shade itself, and a mesh is in the maps */
    }
    if (solid->shape == SHAPE_PLANE) {
      plane_dim(batch, solid, sample->position, irradiance);
    } else {
      solid_occlude(batch, solid, on_cloth || in_group ? sample->start : sample->position,
                    irradiance);
    }
  }
  sample->visibility.fraction[batch->source] += irradiance_sum(irradiance);
  return unoccluded;
}

/* Every sample adds up its lights in the same order, whichever thread has it. */
static void source_sample(LightBatch *batch, const RenderScene *scene, ShadowSample *samples,
                          float *unoccluded, int count) {
  for (int i = 0; i < count; i++) {
    samples[i].visibility.fraction[batch->source] = unoccluded[i] = 0;
  }
  for (int first = 0; first < scene->lighting.counts[batch->source]; first += BATCH) {
    batch_aim(batch, &scene->lighting, first);
#pragma omp parallel num_threads(scene->threads)
    {
#pragma omp for schedule(dynamic)
      for (int light = 0; light < BATCH; light++) {
        map_draw(batch, light, &scene->mesh);
      }
#pragma omp for schedule(dynamic, SAMPLES_PER_TASK)
      for (int i = 0; i < count; i++) {
        unoccluded[i] += sample_illuminate(&samples[i], batch, scene);
      }
    }
  }
  for (int i = 0; i < count; i++) {
    samples[i].visibility.fraction[batch->source] /= unoccluded[i] > 0 ? unoccluded[i] : 1;
  }
}

bool shadow_maps_sample(const RenderScene *scene, ShadowSample *samples, int count, Error *error) {
  LightBatch batch = {.centre = vec_to_float(scene->mesh.centre),
                      .scale = (float)map_scale(scene),
                      .size = map_size(scene)};
  batch.maps = calloc((size_t)BATCH * batch.size * batch.size, sizeof *batch.maps);
  float *unoccluded = calloc((size_t)count, sizeof *unoccluded);
  const bool allocated = batch.maps && unoccluded;
  for (batch.source = 0; allocated && batch.source < SOURCE_COUNT; batch.source++) {
    source_sample(&batch, scene, samples, unoccluded, count);
  }
  free(batch.maps);
  free(unoccluded);
  return allocated || error_memory(error);
}
