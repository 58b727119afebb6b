#include "io/report/thumbnail.h"

#include <png.h>
#include <stdlib.h>

#include "base/scalar.h"
#include "io/export/base64.h"
#include "render/draw/canvas.h"
#include "render/draw/image.h"

int thumbnail_factor(int width, int height, int most) {
  return 1 + (MAX(width, height) - 1) / most;
}

static bool file_embed(Base64 *code, const char *path) {
  FILE *source = fopen(path, "rb");
  if (!source) {
    return false;
  }
  uint8_t bytes[BUFSIZ];
  for (size_t size; (size = fread(bytes, 1, sizeof bytes, source)) > 0;) {
    base64_put(code, bytes, size);
  }
  const bool ok = !ferror(source);
  fclose(source);
  return ok;
}

/* The mean of one channel over a square of pixels, or as much of it as is in the picture. */
static uint8_t square_mean(const Canvas *canvas, int left, int top, int side, int channel) {
  int sum = 0, count = 0;
  for (int y = top; y < top + side && y < canvas->height; y++) {
    for (int x = left; x < left + side && x < canvas->width; x++, count++) {
      sum += canvas->pixels[((size_t)y * canvas->width + x) * CANVAS_CHANNELS + channel];
    }
  }
  return (uint8_t)(count > 0 ? (sum + count / 2) / count : 0);
}

/* In place: no pixel is written until it has been read for the last time. */
static void canvas_shrink(Canvas *canvas, int factor) {
  const int width = (canvas->width + factor - 1) / factor;
  const int height = (canvas->height + factor - 1) / factor;
  uint8_t *next = canvas->pixels;
  for (int y = 0; y < height; y++) {
    for (int k = 0; k < width * CANVAS_CHANNELS; k++) {
      *next++ = square_mean(canvas, k / CANVAS_CHANNELS * factor, y * factor, factor,
                            k % CANVAS_CHANNELS);
    }
  }
  canvas->width = width;
  canvas->height = height;
}

static bool canvas_embed(Base64 *code, const Canvas *canvas) {
  size_t size = 0;
  uint8_t *bytes = image_encode(canvas->pixels, canvas->width, canvas->height, &size);
  const bool ok = bytes != NULL;
  if (ok) {
    base64_put(code, bytes, size);
  }
  free(bytes);
  return ok;
}

static bool shrunk_embed(Base64 *code, png_image *image, int factor) {
  Canvas canvas = {0};
  Error error;
  image->format = PNG_FORMAT_RGB;
  bool ok = canvas_create(&canvas, (int)image->width, (int)image->height, &error) &&
            png_image_finish_read(image, NULL, canvas.pixels, 0, NULL);
  if (ok) {
    canvas_shrink(&canvas, factor);
    ok = canvas_embed(code, &canvas);
  }
  canvas_destroy(&canvas);
  return ok;
}

bool thumbnail_embed(FILE *stream, const char *path, int most, Error *error) {
  png_image image = {.version = PNG_IMAGE_VERSION};
  Base64 code = {.stream = stream};
  bool ok = png_image_begin_read_from_file(&image, path);
  if (ok) {
    const int factor = thumbnail_factor((int)image.width, (int)image.height, most);
    ok = factor == 1 ? file_embed(&code, path) : shrunk_embed(&code, &image, factor);
  }
  png_image_free(&image);
  base64_flush(&code);
  return ok || error_fail(error, "%s: cannot read this picture back, or memory ran out", path);
}
