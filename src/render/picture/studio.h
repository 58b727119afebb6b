/* The lighting: a soft key light over the camera's left shoulder, and light from all round that is
 * brightest above. Light from below stands for what the floor throws back. */
#ifndef DRAPE_RENDER_PICTURE_STUDIO_H
#define DRAPE_RENDER_PICTURE_STUDIO_H

#include "model/output_settings.h"

typedef enum { SOURCE_KEY, SOURCE_SKY, SOURCE_COUNT } Source;

typedef struct {
  Vec3 key;          /* towards the middle of the key light */
  Vec3 sky_gradient; /* the sky's brightness in a direction d is 1 + sky_gradient . d */
} Studio;

/* For casting shadows, each source is split into distant point lamps. */
typedef struct {
  Vec3 direction; /* towards the lamp */
  double weight;
} Lamp;

Studio studio_create(const View *view);
int studio_lamp_count(Source source);
Lamp studio_lamp(const Studio *studio, Source source, int index);
/* What a source gives to a surface that nothing shades; about 1 if the surface faces it. */
double studio_irradiance(const Studio *studio, Source source, Vec3 normal);

/* A rotation that takes z to the unit vector `axis`. */
Rotation rotation_towards(Vec3 axis);

#endif
