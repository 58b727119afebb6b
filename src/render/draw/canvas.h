/* Anti-aliased drawing in two dimensions. Lengths are in pixels, from the picture's top left
 * corner, with y down. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "model/output_settings.h"
#include "render/draw/font.h"

enum { CANVAS_CHANNELS = 3 };

/* A whole picture, or a band of its rows. Drawing is clipped to the rows held. */
typedef struct {
  int width, height;
  int top;         /* the picture's row at which this band starts */
  uint8_t *pixels; /* [height][width][CANVAS_CHANNELS], sRGB */
} Canvas;

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Alignment;

typedef struct {
  double size; /* the height of a capital */
  Colour colour;
  Alignment alignment;
} TextStyle;

/* The canvas starts black. */
bool canvas_create(Canvas *canvas, int width, int height, Error *error);
void canvas_destroy(Canvas *canvas);

/* Alpha-blends `colour` into one pixel; `coverage` is from 0 to 1. */
void canvas_blend(Canvas *canvas, int x, int y, Colour colour, double coverage);
/* Sets a square of whole pixels. */
void canvas_fill(Canvas *canvas, int left, int top, int side, Colour colour);
void canvas_rectangle(Canvas *canvas, Point2D top_left, Point2D bottom_right, Colour colour);
/* Strokes the segments as one figure with a round pen, so that joints are not drawn twice. */
void canvas_lines(Canvas *canvas, const Segment2D *segments, int count, double width,
                  Colour colour);
/* One line of UTF-8 text, with `anchor` on its baseline. */
void canvas_text(Canvas *canvas, Point2D anchor, const char *text, const TextStyle *style);
double text_width(const char *text, double size);
