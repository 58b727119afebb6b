#include "render/picture/lighting.h"

#include "base/scalar.h"
#include "base/unit_factors.h"

static const double KEY_AZIMUTH = -56 * DEGREE, KEY_ELEVATION = 42 * DEGREE,
                    KEY_RADIUS = 15 * DEGREE;
/* The sky leans to the camera's right, to fill the key's shadows. */
static const double SKY_AZIMUTH = 40 * DEGREE, SKY_ELEVATION = 65 * DEGREE, SKY_CONTRAST = 0.75;

static const int LIGHT_COUNTS[][SOURCE_COUNT] = {
    [QUALITY_FULL] = {[SOURCE_KEY] = 56, [SOURCE_SKY] = 144},
    [QUALITY_DRAFT] = {[SOURCE_KEY] = 8, [SOURCE_SKY] = 16}};

/* The angles are those of a View. */
static Vec3 direction_from_angles(double azimuth, double elevation) {
  return (Vec3){sin(azimuth) * cos(elevation), -cos(azimuth) * cos(elevation), sin(elevation)};
}

Lighting lighting_create(const View *view) {
  const int *counts = LIGHT_COUNTS[view->quality];
  /* A camera that looks up from below takes the lights with it. */
  const double side = view->elevation < -KEY_RADIUS ? -1 : 1;
  const Vec3 sky = direction_from_angles(view->azimuth + SKY_AZIMUTH, side * SKY_ELEVATION);
  return (Lighting){direction_from_angles(view->azimuth + KEY_AZIMUTH, side * KEY_ELEVATION),
                    vec_scale(sky, SKY_CONTRAST),
                    {counts[SOURCE_KEY], counts[SOURCE_SKY]}};
}

Rotation rotation_towards(Vec3 axis) {
  const Vec3 other = fabs(axis.z) < M_SQRT1_2 ? (Vec3){0, 0, 1} : (Vec3){1, 0, 0};
  const Vec3 x = vec_unit(vec_cross(other, axis));
  return (Rotation){x, vec_cross(axis, x), axis};
}

/* A Fibonacci spiral: evenly spread points on the spherical cap within the angle `radius` of z. */
static Vec3 spiral_point(int index, int count, double radius) {
  const double z = 1 - (1 - cos(radius)) * (index + 0.5) / count;
  const double angle = index * M_PI * (3 - sqrt(5)), ring = sqrt(1 - z * z);
  return (Vec3){ring * cos(angle), ring * sin(angle), z};
}

DirectionalLight lighting_sample(const Lighting *lighting, LightSource source, int index) {
  const int count = lighting->counts[source];
  if (source == SOURCE_KEY) {
    const Rotation aim = rotation_towards(lighting->key);
    /* Dimming towards the rim keeps shadows from having a visible border. */
    return (DirectionalLight){rotation_apply(&aim, spiral_point(index, count, KEY_RADIUS)),
                              1.25 - (double)index / count};
  }
  const Vec3 direction = spiral_point(index, count, M_PI);
  return (DirectionalLight){direction, 1 + vec_dot(lighting->sky_gradient, direction)};
}

double lighting_irradiance(const Lighting *lighting, LightSource source, Vec3 normal) {
  if (source == SOURCE_SKY) {
    /* The cosine-weighted mean of a linear sky over a hemisphere. */
    const double slope = 2.0 / 3;
    return (1 + slope * vec_dot(lighting->sky_gradient, normal)) / (1 + slope * SKY_CONTRAST);
  }
  /* While the key light sets behind the surface, a parabola eases the cosine into zero. */
  const double cosine = vec_dot(lighting->key, normal), edge = sin(KEY_RADIUS);
  if (fabs(cosine) < edge) {
    return (cosine + edge) * (cosine + edge) / (4 * edge);
  }
  return MAX(cosine, 0);
}
