/* Cloths made from formulas, and pictures and other files read back. */
#pragma once

#include "model/obstacle.h"
#include "render/draw/canvas.h"
#include "sim/surface.h"

/* A level square with its face up, and `side` vertices along each edge. */
Sheet sheet_square(Vec3 centre, double size, uint32_t side);
void sheet_free(Sheet *sheet);

Obstacle obstacle_at(Shape shape, Vec3 position);
/* A box as a mesh of mixed winding. The shell lasts until the next call. */
Obstacle obstacle_mesh_box(Vec3 position, Vec3 size);

typedef struct {
  int red, green, blue;
} Pixel;

Canvas canvas_read(const char *path);
Pixel canvas_pixel(const Canvas *canvas, int x, int y);

enum { CONTENTS_MOST_BYTES = 1 << 16 };

/* A small file, with a NUL after it. */
typedef struct {
  size_t size;
  char bytes[CONTENTS_MOST_BYTES];
} Contents;

void contents_read(Contents *contents, const char *path);
