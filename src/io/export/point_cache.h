/* A run as a point cache, PC2 or MDD, with the one mesh whose vertices it moves. */
#pragma once

#include "io/store/manifest.h"
#include "sim/surface.h"

/* Writes those that the manifest has. Reads a folder's stored frames, of which there is at least
 * one, and gives each the vertices of `reference`. */
bool point_caches_write(const char *folder, const Manifest *manifest, const FrameList *frames,
                        const Surface *reference, Error *error);
