#include "render/picture/studio.h"

#include "base/measures.h"

static const double KEY_TURN = -56 * DEGREE, KEY_ELEVATION = 42 * DEGREE, KEY_RADIUS = 15 * DEGREE;
/* The sky leans to the camera's right, to fill the key's shadows. */
static const double SKY_TURN = 40 * DEGREE, SKY_ELEVATION = 65 * DEGREE, SKY_CONTRAST = 0.75;

enum { KEY_LAMPS = 56, SKY_LAMPS = 144 };

/* The angles are those of a View. */
static Vec3 direction_from_angles(double azimuth, double elevation) {
  return (Vec3){sin(azimuth) * cos(elevation), -cos(azimuth) * cos(elevation), sin(elevation)};
}

Studio studio_create(const View *view) {
  /* A camera that looks up from below takes the lights with it. */
  const double side = view->elevation < -KEY_RADIUS ? -1 : 1;
  const Vec3 sky = direction_from_angles(view->azimuth + SKY_TURN, side * SKY_ELEVATION);
  return (Studio){direction_from_angles(view->azimuth + KEY_TURN, side * KEY_ELEVATION),
                  vec_scale(sky, SKY_CONTRAST)};
}

Rotation rotation_towards(Vec3 axis) {
  const Vec3 other = fabs(axis.z) < M_SQRT1_2 ? (Vec3){0, 0, 1} : (Vec3){1, 0, 0};
  const Vec3 x = vec_unit(vec_cross(other, axis));
  return (Rotation){x, vec_cross(axis, x), axis};
}

int studio_lamp_count(Source source) {
  return source == SOURCE_KEY ? KEY_LAMPS : SKY_LAMPS;
}

/* Spreads points evenly over the cap of a sphere within `radius` of z, as seeds on a sunflower. */
static Vec3 spiral_point(int index, int count, double radius) {
  const double z = 1 - (1 - cos(radius)) * (index + 0.5) / count;
  const double angle = index * M_PI * (3 - sqrt(5)), ring = sqrt(1 - z * z);
  return (Vec3){ring * cos(angle), ring * sin(angle), z};
}

Lamp studio_lamp(const Studio *studio, Source source, int index) {
  if (source == SOURCE_KEY) {
    const Rotation aim = rotation_towards(studio->key);
    /* Dimming towards the rim keeps shadows from having a visible border. */
    return (Lamp){rotation_apply(&aim, spiral_point(index, KEY_LAMPS, KEY_RADIUS)),
                  1.25 - (double)index / KEY_LAMPS};
  }
  const Vec3 direction = spiral_point(index, SKY_LAMPS, M_PI);
  return (Lamp){direction, 1 + vec_dot(studio->sky_gradient, direction)};
}

double studio_irradiance(const Studio *studio, Source source, Vec3 normal) {
  if (source == SOURCE_SKY) {
    /* The cosine-weighted mean of a linear sky over a hemisphere. */
    const double slope = 2.0 / 3;
    return (1 + slope * vec_dot(studio->sky_gradient, normal)) / (1 + slope * SKY_CONTRAST);
  }
  /* While the key light sets behind the surface, a parabola eases the cosine into zero. */
  const double cosine = vec_dot(studio->key, normal), edge = sin(KEY_RADIUS);
  if (fabs(cosine) < edge) {
    return (cosine + edge) * (cosine + edge) / (4 * edge);
  }
  return cosine > 0 ? cosine : 0;
}
