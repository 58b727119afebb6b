#include "support/sample_surfaces.h"

#include <png.h>
#include <stdio.h>

#include "support/check.h"

Sheet sheet_square(Vec3 centre, double size, uint32_t side) {
  const size_t count = (size_t)side * side;
  Sheet sheet = {.name = "square",
                 .thickness = 0.4e-3,
                 .vertices = test_calloc(count, sizeof(Vertex)),
                 .triangles = test_calloc(2 * count, sizeof(Triangle))};
  for (uint32_t row = 0; row < side; row++) {
    for (uint32_t column = 0; column < side; column++) {
      const double warp = size * column / (side - 1), weft = size * row / (side - 1);
      sheet.vertices[sheet.vertex_count++] =
          (Vertex){.position = vec_add(centre, (Vec3){warp - size / 2, weft - size / 2, 0}),
                   .flat = {(float)warp, (float)weft}};
      if (row > 0 && column > 0) {
        const uint32_t last = row * side + column, first = last - side - 1;
        sheet.triangles[sheet.triangle_count++] = (Triangle){{first, first + 1, last}};
        sheet.triangles[sheet.triangle_count++] = (Triangle){{first, last, last - 1}};
      }
    }
  }
  return sheet;
}

void sheet_free(Sheet *sheet) {
  test_free(sheet->vertices);
  test_free(sheet->triangles);
}

Obstacle obstacle_at(Shape shape, Vec3 position) {
  return (Obstacle){.shape = shape, .pose = {rotation_from_angles((Vec3){0, 0, 0}), position}};
}

Obstacle obstacle_mesh_box(Vec3 position, Vec3 size) {
  enum { CORNERS = 8, TRIANGLES = 12 };
  static Vec3 points[CORNERS];
  static Triangle triangles[TRIANGLES] = {{{0, 1, 3}}, {{0, 2, 3}}, {{4, 5, 7}}, {{4, 6, 7}},
                                          {{0, 1, 5}}, {{0, 4, 5}}, {{2, 3, 7}}, {{2, 6, 7}},
                                          {{0, 2, 6}}, {{0, 4, 6}}, {{1, 3, 7}}, {{1, 5, 7}}};
  for (int i = 0; i < CORNERS; i++) {
    points[i] =
        (Vec3){size.x * ((i & 1) - 0.5), size.y * ((i >> 1 & 1) - 0.5), size.z * ((i >> 2) - 0.5)};
  }
  Obstacle box = obstacle_at(SHAPE_MESH, position);
  box.mesh = (ObstacleMesh){points, CORNERS, 1, 1, triangles, .triangle_count = TRIANGLES};
  return box;
}

Canvas canvas_read(const char *path) {
  png_image image = {.version = PNG_IMAGE_VERSION};
  assert_true(png_image_begin_read_from_file(&image, path));
  image.format = PNG_FORMAT_RGB;
  Canvas canvas;
  Error error;
  assert_ok(canvas_create(&canvas, (int)image.width, (int)image.height, &error), &error);
  assert_true(png_image_finish_read(&image, NULL, canvas.pixels, 0, NULL));
  return canvas;
}

Pixel canvas_pixel(const Canvas *canvas, int x, int y) {
  assert_in_range(x, 0, canvas->width - 1);
  assert_in_range(y, 0, canvas->height - 1);
  const uint8_t *pixel = canvas->pixels + ((size_t)y * canvas->width + x) * CANVAS_CHANNELS;
  return (Pixel){pixel[0], pixel[1], pixel[2]};
}

void contents_read(Contents *contents, const char *path) {
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  contents->size = fread(contents->bytes, 1, sizeof contents->bytes - 1, file);
  contents->bytes[contents->size] = '\0';
  assert_true(feof(file));
  fclose(file);
}
