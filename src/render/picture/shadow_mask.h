/* A screen-space shadow mask. Soft shadows and ambient occlusion vary slowly, so they are computed
 * at reduced resolution, smoothed, and brought to each pixel by joint bilateral upsampling. */
#pragma once

#include "render/picture/shadow_map.h"

typedef struct {
  int columns, rows;
  double spacing;   /* pixels */
  double tolerance; /* the bilateral filter's scale for distance from a surface's tangent plane */
  ShadowSample *samples; /* [rows][columns] */
} ShadowMask;

/* The caller frees its samples, even if this fails. */
bool shadow_mask_create(ShadowMask *mask, const RenderScene *scene, Error *error);
Visibility shadow_mask_lookup(const ShadowMask *mask, const Hit *hit);
