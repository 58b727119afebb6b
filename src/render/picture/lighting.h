/* A soft key light over the camera's left shoulder, and an ambient sky light that is brightest
 * above. Light from below stands for the bounce from the floor. */
#pragma once

#include "model/output_settings.h"

typedef enum { SOURCE_KEY, SOURCE_SKY, SOURCE_COUNT } LightSource;

typedef struct {
  Vec3 key;                 /* towards the middle of the key light */
  Vec3 sky_gradient;        /* the sky's brightness in a direction d is 1 + sky_gradient . d */
  int counts[SOURCE_COUNT]; /* of the directional lights that sample each */
} Lighting;

typedef struct {
  Vec3 direction; /* towards the light */
  double weight;
} DirectionalLight;

Lighting lighting_create(const View *view);
DirectionalLight lighting_sample(const Lighting *lighting, LightSource source, int index);
/* On an unoccluded surface; about 1 if the surface faces it. */
double lighting_irradiance(const Lighting *lighting, LightSource source, Vec3 normal);

/* A rotation that takes z to the unit vector `axis`. */
Rotation rotation_towards(Vec3 axis);
