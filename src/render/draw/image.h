/* Writing canvases to a PNG file, whole or band by band. */
#pragma once

#include <png.h>

#include "base/file.h"
#include "render/draw/canvas.h"

/* Must stay at one address from image_begin to the end. */
typedef struct {
  AtomicFile file;
  png_structp png;
  png_infop info;
  Error *error; /* where any later call reports its failure */
} Image;

/* When one of these three fails, the image has been abandoned. */
bool image_begin(Image *image, const char *path, int width, int height, Error *error);
/* Adds the next rows down. */
bool image_append(Image *image, const Canvas *band);
bool image_commit(Image *image);
void image_abandon(Image *image);

bool image_write(const char *path, const Canvas *canvas, Error *error);

/* Rows of RGB as a PNG file in memory, which the caller frees. NULL if memory ran out. */
uint8_t *image_encode(const uint8_t *pixels, int width, int height, size_t *size);
