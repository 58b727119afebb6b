/* Camera, lights and geometry, ready to render. Lengths are scaled so that what is framed lies
 * within 1 of the origin, so that cloths of any size are drawn alike. */
#pragma once

#include "render/draw/colour.h"
#include "render/picture/camera.h"
#include "render/picture/fillet.h"
#include "render/picture/lighting.h"
#include "render/picture/picture.h"
#include "render/picture/render_mesh.h"

typedef struct {
  const Surface *surface;
  const View *view;
  int threads;
  double unit; /* m: what a length of 1 stands for */
  Camera camera;
  Lighting lighting;
  RenderMesh mesh;
  Solid *solids;        /* [solid_count] */
  Solid *shrunk_solids; /* [solid_count]: a little smaller, for hiding and shadowing cloth */
  int solid_count;
  LinearRgb albedos[VIEW_MAX_COLOURS]; /* of the sheets, in turn */
  FieldScale scale;
} RenderScene;

/* The scene must be destroyed even if this fails. */
bool render_scene_create(RenderScene *scene, const PictureSpec *spec, Error *error);
void render_scene_destroy(RenderScene *scene);
