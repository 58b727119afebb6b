#include "render/draw/canvas.h"

#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"

static const double PEN_WIDTH = 0.125; /* of the height of a capital */

/* The pixels from `left` and `top` up to, but not including, `right` and `bottom`. */
typedef struct {
  int left, top, right, bottom;
} PixelBox;

bool canvas_create(Canvas *canvas, int width, int height, Error *error) {
  *canvas = (Canvas){.width = width, .height = height};
  canvas->pixels = calloc((size_t)width * (size_t)height, CANVAS_CHANNELS);
  return canvas->pixels || error_memory(error);
}

void canvas_destroy(Canvas *canvas) {
  free(canvas->pixels);
  canvas->pixels = NULL;
}

static PixelBox canvas_clip(const Canvas *canvas, Point2D low, Point2D high) {
  const int top = canvas->top, bottom = top + canvas->height;
  return (PixelBox){
      (int)clamp(floor(low.x), 0, canvas->width), (int)clamp(floor(low.y), top, bottom),
      (int)clamp(ceil(high.x), 0, canvas->width), (int)clamp(ceil(high.y), top, bottom)};
}

void canvas_blend(Canvas *canvas, int x, int y, Colour colour, double coverage) {
  const int row = y - canvas->top;
  if (x < 0 || x >= canvas->width || row < 0 || row >= canvas->height) {
    return;
  }
  uint8_t *pixel = canvas->pixels + ((size_t)row * canvas->width + x) * CANVAS_CHANNELS;
  const double channels[CANVAS_CHANNELS] = {colour.red, colour.green, colour.blue};
  for (int c = 0; c < CANVAS_CHANNELS; c++) {
    const double level = UINT8_MAX * clamp(channels[c], 0, 1);
    pixel[c] = (uint8_t)lrint(pixel[c] + coverage * (level - pixel[c]));
  }
}

static uint8_t channel_level(double value) {
  return (uint8_t)lrint(UINT8_MAX * clamp(value, 0, 1));
}

void canvas_fill(Canvas *canvas, int left, int top, int side, Colour colour) {
  const uint8_t pixel[CANVAS_CHANNELS] = {channel_level(colour.red), channel_level(colour.green),
                                          channel_level(colour.blue)};
  const int bottom = MIN(top + side - canvas->top, canvas->height),
            right = MIN(left + side, canvas->width);
  for (int row = MAX(top - canvas->top, 0); row < bottom; row++) {
    for (int x = MAX(left, 0); x < right; x++) {
      memcpy(canvas->pixels + ((size_t)row * canvas->width + x) * CANVAS_CHANNELS, pixel,
             sizeof pixel);
    }
  }
}

/* How much of a pixel's row or column lies between `from` and `to`. */
static double pixel_overlap(int pixel, double from, double to) {
  return clamp(fmin(to, pixel + 1) - fmax(from, pixel), 0, 1);
}

void canvas_rectangle(Canvas *canvas, Point2D top_left, Point2D bottom_right, Colour colour) {
  const PixelBox box = canvas_clip(canvas, top_left, bottom_right);
  for (int y = box.top; y < box.bottom; y++) {
    const double rows = pixel_overlap(y, top_left.y, bottom_right.y);
    for (int x = box.left; x < box.right; x++) {
      canvas_blend(canvas, x, y, colour, rows * pixel_overlap(x, top_left.x, bottom_right.x));
    }
  }
}

void canvas_lines(Canvas *canvas, const Segment2D *segments, int count, double width,
                  Colour colour) {
  const double reach = (width + 1) / 2;
  FlatBox ends = EMPTY_FLAT_BOX;
  for (int i = 0; i < count; i++) {
    ends = flat_box_with(flat_box_with(ends, segments[i].from), segments[i].to);
  }
  const PixelBox box = canvas_clip(canvas, (Point2D){ends.low.x - reach, ends.low.y - reach},
                                   (Point2D){ends.high.x + reach, ends.high.y + reach});
  for (int y = box.top; y < box.bottom; y++) {
    for (int x = box.left; x < box.right; x++) {
      double nearest = INFINITY;
      for (int i = 0; i < count; i++) {
        nearest = fmin(nearest, segment_distance_squared(segments[i].from, segments[i].to,
                                                         (Point2D){x + 0.5, y + 0.5}));
      }
      canvas_blend(canvas, x, y, colour, clamp(reach - sqrt(nearest), 0, fmin(width, 1)));
    }
  }
}

double text_width(const char *text, double size) {
  double width = 0;
  while (*text) {
    Glyph glyph;
    text = glyph_read(&glyph, text);
    width += glyph.advance * size;
  }
  return width;
}

static Point2D glyph_to_canvas(Point2D in_glyph, Point2D origin, double size) {
  return (Point2D){origin.x + size * in_glyph.x, origin.y - size * in_glyph.y};
}

void canvas_text(Canvas *canvas, Point2D anchor, const char *text, const TextStyle *style) {
  static const double SHARE_BEFORE_ANCHOR[] = {
      [ALIGN_LEFT] = 0, [ALIGN_CENTRE] = 0.5, [ALIGN_RIGHT] = 1};
  const double size = style->size;
  anchor.x -= SHARE_BEFORE_ANCHOR[style->alignment] * text_width(text, size);
  while (*text) {
    Glyph glyph;
    text = glyph_read(&glyph, text);
    for (int i = 0; i < glyph.count; i++) {
      Segment2D *s = &glyph.segments[i];
      *s =
          (Segment2D){glyph_to_canvas(s->from, anchor, size), glyph_to_canvas(s->to, anchor, size)};
    }
    canvas_lines(canvas, glyph.segments, glyph.count, PEN_WIDTH * size, style->colour);
    anchor.x += glyph.advance * size;
  }
}
