/* MP4 and GIF, which the program ffmpeg makes from finished pictures. */
#pragma once

#include "io/store/manifest.h"

/* Before a run: it is bad input if the manifest has one of them, and ffmpeg is not on the PATH. */
bool video_check(const Manifest *manifest, Error *error);
/* Joins a folder's pictures of these frames into OUTPUT_MP4 or OUTPUT_GIF. */
bool video_write(const char *folder, OutputFile kind, OutputFile pictures, const FrameList *frames,
                 double fps, Error *error);
