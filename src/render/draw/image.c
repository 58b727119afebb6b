#include "render/draw/image.h"

#include <errno.h>
#include <string.h>

enum {
  BITS_PER_CHANNEL = 8,
  COMPRESSION_LEVEL = 3, /* of 9: speed matters more than size */
};

/* libpng's own handlers would print. */
static void image_on_error(png_structp png, png_const_charp message) {
  Image *image = png_get_error_ptr(png);
  const char *cause = ferror(image->file.stream) ? strerror(errno) : message;
  error_fail(image->error, "%s: cannot write: %s", image->file.path, cause);
  png_longjmp(png, 1);
}

static void image_on_warning(png_structp png, png_const_charp message) {
  (void)png;
  (void)message;
}

void image_abandon(Image *image) {
  png_destroy_write_struct(&image->png, &image->info);
  file_abandon(&image->file);
}

bool image_begin(Image *image, const char *path, int width, int height, Error *error) {
  *image = (Image){.error = error};
  if (!file_begin(&image->file, path, error)) {
    return false;
  }
  image->png =
      png_create_write_struct(PNG_LIBPNG_VER_STRING, image, image_on_error, image_on_warning);
  image->info = png_create_info_struct(image->png);
  if (!image->info) {
    image_abandon(image);
    return error_memory(error);
  }
  if (setjmp(png_jmpbuf(image->png))) {
    image_abandon(image);
    return false;
  }
  png_init_io(image->png, image->file.stream);
  png_set_IHDR(image->png, image->info, (png_uint_32)width, (png_uint_32)height, BITS_PER_CHANNEL,
               PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
               PNG_FILTER_TYPE_DEFAULT);
  png_set_sRGB(image->png, image->info, PNG_sRGB_INTENT_PERCEPTUAL);
  png_set_filter(image->png, PNG_FILTER_TYPE_BASE, PNG_FILTER_SUB);
  png_set_compression_level(image->png, COMPRESSION_LEVEL);
  png_write_info(image->png, image->info);
  return true;
}

bool image_append(Image *image, const Canvas *band) {
  if (setjmp(png_jmpbuf(image->png))) {
    image_abandon(image);
    return false;
  }
  for (int row = 0; row < band->height; row++) {
    png_write_row(image->png, band->pixels + (size_t)row * band->width * CANVAS_CHANNELS);
  }
  return true;
}

bool image_commit(Image *image) {
  if (setjmp(png_jmpbuf(image->png))) {
    image_abandon(image);
    return false;
  }
  png_write_end(image->png, NULL);
  png_destroy_write_struct(&image->png, &image->info);
  return file_commit(&image->file, image->error);
}

bool image_write(const char *path, const Canvas *canvas, Error *error) {
  Image image;
  return image_begin(&image, path, canvas->width, canvas->height, error) &&
         image_append(&image, canvas) && image_commit(&image);
}

uint8_t *image_encode(const uint8_t *pixels, int width, int height, size_t *size) {
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)width,
                     .height = (png_uint_32)height,
                     .format = PNG_FORMAT_RGB};
  png_alloc_size_t room = PNG_IMAGE_PNG_SIZE_MAX(image);
  uint8_t *bytes = malloc(room);
  if (bytes && !png_image_write_to_memory(&image, bytes, &room, 0, pixels, 0, NULL)) {
    free(bytes);
    return NULL;
  }
  *size = room;
  return bytes;
}
