/* Everything that stands before the camera. The stage is scaled so that what is framed lies within
 * 1 of the origin: a handkerchief and a sail are then drawn alike. */
#ifndef DRAPE_RENDER_PICTURE_STAGE_H
#define DRAPE_RENDER_PICTURE_STAGE_H

#include "render/draw/colour.h"
#include "render/picture/body.h"
#include "render/picture/camera.h"
#include "render/picture/mesh.h"
#include "render/picture/picture.h"
#include "render/picture/studio.h"

typedef struct {
  const Surface *surface;
  const View *view;
  int threads;
  double unit; /* m */
  Camera camera;
  Studio studio;
  Mesh mesh;
  Box *patch_films; /* [mesh.patch_count]: the bounds of each patch on the camera's film */
  Solid *solids;    /* [solid_count] */
  Solid *cores;     /* [solid_count]: the solids as the cloth meets them, a little smaller */
  Limb *limbs;      /* [solid_count] */
  int solid_count;
  Light dyes[VIEW_MAX_COLOURS]; /* of the sheets, in turn */
  FieldScale scale;
} Stage;

/* The stage must be destroyed even if this fails. */
bool stage_create(Stage *stage, const Shot *shot, Error *error);
void stage_destroy(Stage *stage);

#endif
