/* Writes the mesh files of a frame, if asked to on a thread of its own while the simulation goes
 * on.
 */
#pragma once

#include <pthread.h>

#include "io/store/manifest.h"
#include "sim/surface.h"

typedef struct {
  const char *folder;
  const Manifest *manifest;
  bool with_threads; /* whether stored surfaces keep each vertex's thread */
} SurfaceFiles;

/* Writes one file of a surface, if the run is to have it. */
bool surface_file_write(const SurfaceFiles *files, OutputFile kind, size_t frame,
                        const Surface *surface, Error *error);

/* All zeros is idle. It must not move while it is at work. */
typedef struct {
  SurfaceFiles files;
  size_t frame;
  Surface surface;
  pthread_t thread;
  bool at_work, ok;
  Error failure;
} FrameWriter;

/* The writer must be idle, and takes over the surface. With `beside`, it may return before the
 * files are written, and any failure is then left to writer_wait. */
bool writer_write(FrameWriter *writer, SurfaceFiles files, size_t frame, Surface surface,
                  bool beside, Error *error);
/* Makes it idle. */
bool writer_wait(FrameWriter *writer, Error *error);
