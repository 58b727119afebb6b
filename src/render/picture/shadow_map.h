/* Soft shadows and ambient occlusion, summed over the shadow maps of many directional lights. */
#pragma once

#include "render/picture/tile.h"

/* Of each source's light, the share that is not blocked. */
typedef struct {
  float fraction[SOURCE_COUNT];
} Visibility;

typedef struct {
  int object; /* as in a Hit */
  Vec3f position, normal;
  Vec3f start; /* offset from the surface, for lookups in the shadow maps */
  Visibility visibility;
} ShadowSample;

/* The normal offset that keeps a surface from shadowing itself (shadow acne). */
double shadow_normal_offset(const RenderScene *scene);
/* Sets the visibility of each sample. */
bool shadow_maps_sample(const RenderScene *scene, ShadowSample *samples, int count, Error *error);
