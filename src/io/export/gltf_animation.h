/* A run as one glTF animation. What deforms has a morph target for each frame after the first, and
 * what moves rigidly has a pose for each. */
#pragma once

#include "io/store/output_file.h"
#include "io/store/store.h"

/* Before a run: it is bad input if its animation would be too large. */
bool gltf_animation_check(const StoredScene *stored_scene, size_t particles, size_t frames,
                          Error *error);
/* Reads a folder's stored frames, of which there is at least one, and gives each the vertices and
 * triangles of `reference`. */
bool gltf_animation_write(const char *folder, const FrameList *frames, const Surface *reference,
                          const StoredScene *stored_scene, Error *error);
