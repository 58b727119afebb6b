#include "io/export/materials.h"

#include "io/store/output_file.h"
#include "render/draw/colour.h"
#include "render/draw/image.h"

uint8_t *texture_encode(const Texture *texture, size_t *size) {
  return image_encode(texture->pixels, texture->width, texture->height, size);
}

/* Texture coordinates are in metres, so a map is scaled by its repeats to the metre. */
static void material_write(FILE *stream, const View *view, size_t cloth) {
  const Texture *texture = view_texture(view, cloth);
  const LinearRgb colour = texture ? rgb_grey(1) : colour_to_linear(view_colour(view, cloth));
  fputs(label_of("\nnewmtl cloth%zu\nKd %.4f %.4f %.4f\nKs 0 0 0\nillum 1\n", cloth, colour.x,
                 colour.y, colour.z)
            .text,
        stream);
  if (texture) {
    const Path path = output_file_path(".", OUTPUT_TEXTURE, (size_t)(texture - view->textures));
    fprintf(stream, "%s %s\n",
            label_of("map_Kd -s %.7g %.7g 1", 1 / texture->repeat[0], 1 / texture->repeat[1]).text,
            path.text);
  }
}

bool materials_write(const char *folder, const Scene *scene, Error *error) {
  const View *view = &scene->output.view;
  bool ok = true;
  for (int t = 0; ok && t < view->texture_count; t++) {
    const Texture *texture = &view->textures[t];
    ok = image_write(output_file_path(folder, OUTPUT_TEXTURE, (size_t)t).text,
                     &(Canvas){texture->width, texture->height, 0, texture->pixels}, error);
  }
  AtomicFile file;
  if (!ok || !file_begin(&file, output_file_path(folder, OUTPUT_MATERIALS, 0).text, error)) {
    return false;
  }
  fputs(MTL_SIGNATURE "\n", file.stream);
  for (size_t c = 0; c < scene->cloth_count; c++) {
    material_write(file.stream, view, c);
  }
  return file_commit(&file, error);
}
