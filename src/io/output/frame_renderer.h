/* Drawing stored frames: for a run as it ends, and again for `drape render`. */
#pragma once

#include "io/store/manifest.h"
#include "io/store/store.h"
#include "render/picture/framing.h"

/* Whether the user has asked to stop. It is asked before each picture. */
typedef bool StopRequest(void);

typedef struct {
  const char *source, *target; /* the folders of the store, and of the pictures */
  const Manifest *manifest;    /* of the target */
  StoredScene stored_scene;
  const Framing *framing; /* of all the frames */
  int threads;
} FrameRenderer;

/* What these settings add to a manifest: the pictures, and all that is made of them. */
void manifest_add_pictures(Manifest *manifest, const OutputSettings *output);
/* Where the frames' pictures go, if anywhere. */
static inline OutputFile manifest_frame_pictures(const Manifest *manifest) {
  return manifest->has[OUTPUT_FRAME_PNG] ? OUTPUT_FRAME_PNG : OUTPUT_FRAME_TEMP_PNG;
}

/* Gives a stored surface its fit, if the view shows that. */
bool renderer_measure(const FrameRenderer *renderer, Surface *surface, Error *error);
/* Each of these does nothing unless the manifest calls for it. */
bool renderer_draw_final(const FrameRenderer *renderer, const Surface *surface, Error *error);
bool renderer_draw_frame(const FrameRenderer *renderer, size_t frame, Error *error);
/* Joins the pictures that have been drawn into animations. */
bool renderer_join_pictures(const FrameRenderer *renderer, Error *error);
/* Removes the pictures that were drawn only to go into other files. */
void renderer_remove_temporary(const FrameRenderer *renderer);
