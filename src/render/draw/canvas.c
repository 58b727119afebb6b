#include "render/draw/canvas.h"

#include <stdlib.h>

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

static PixelBox canvas_clip(const Canvas *canvas, Point low, Point high) {
  const int top = canvas->top, bottom = top + canvas->height;
  return (PixelBox){
      (int)clamp(floor(low.x), 0, canvas->width), (int)clamp(floor(low.y), top, bottom),
      (int)clamp(ceil(high.x), 0, canvas->width), (int)clamp(ceil(high.y), top, bottom)};
}

void canvas_blend(Canvas *canvas, int x, int y, Colour colour, double cover) {
  const int row = y - canvas->top;
  if (x < 0 || x >= canvas->width || row < 0 || row >= canvas->height) {
    return;
  }
  uint8_t *pixel = canvas->pixels + ((size_t)row * canvas->width + x) * CANVAS_CHANNELS;
  const double channels[CANVAS_CHANNELS] = {colour.red, colour.green, colour.blue};
  for (int c = 0; c < CANVAS_CHANNELS; c++) {
    const double level = UINT8_MAX * clamp(channels[c], 0, 1);
    pixel[c] = (uint8_t)lrint(pixel[c] + cover * (level - pixel[c]));
  }
}

/* How much of a pixel's row or column lies between `from` and `to`. */
static double pixel_overlap(int pixel, double from, double to) {
  return clamp(fmin(to, pixel + 1) - fmax(from, pixel), 0, 1);
}

void canvas_rectangle(Canvas *canvas, Point top_left, Point bottom_right, Colour colour) {
  const PixelBox box = canvas_clip(canvas, top_left, bottom_right);
  for (int y = box.top; y < box.bottom; y++) {
    const double rows = pixel_overlap(y, top_left.y, bottom_right.y);
    for (int x = box.left; x < box.right; x++) {
      canvas_blend(canvas, x, y, colour, rows * pixel_overlap(x, top_left.x, bottom_right.x));
    }
  }
}

static double segment_distance_squared(const Segment *segment, Point point) {
  const Point along = {segment->to.x - segment->from.x, segment->to.y - segment->from.y};
  const Point off = {point.x - segment->from.x, point.y - segment->from.y};
  const double span = along.x * along.x + along.y * along.y;
  const double t = span > 0 ? clamp((off.x * along.x + off.y * along.y) / span, 0, 1) : 0;
  const Point gap = {off.x - t * along.x, off.y - t * along.y};
  return gap.x * gap.x + gap.y * gap.y;
}

void canvas_lines(Canvas *canvas, const Segment *segments, int count, double width, Colour colour) {
  const double reach = (width + 1) / 2;
  Point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
  for (int i = 0; i < count; i++) {
    const Point a = segments[i].from, b = segments[i].to;
    low = (Point){fmin(low.x, fmin(a.x, b.x) - reach), fmin(low.y, fmin(a.y, b.y) - reach)};
    high = (Point){fmax(high.x, fmax(a.x, b.x) + reach), fmax(high.y, fmax(a.y, b.y) + reach)};
  }
  const PixelBox box = canvas_clip(canvas, low, high);
  for (int y = box.top; y < box.bottom; y++) {
    for (int x = box.left; x < box.right; x++) {
      double nearest = INFINITY;
      for (int i = 0; i < count; i++) {
        nearest = fmin(nearest, segment_distance_squared(&segments[i], (Point){x + 0.5, y + 0.5}));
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

static Point point_place(Point in_glyph, Point origin, double size) {
  return (Point){origin.x + size * in_glyph.x, origin.y - size * in_glyph.y};
}

void canvas_text(Canvas *canvas, Point anchor, const char *text, const Lettering *lettering) {
  static const double SHARE_BEFORE_ANCHOR[] = {
      [ALIGN_LEFT] = 0, [ALIGN_CENTRE] = 0.5, [ALIGN_RIGHT] = 1};
  const double size = lettering->size;
  anchor.x -= SHARE_BEFORE_ANCHOR[lettering->alignment] * text_width(text, size);
  while (*text) {
    Glyph glyph;
    text = glyph_read(&glyph, text);
    for (int i = 0; i < glyph.count; i++) {
      Segment *s = &glyph.segments[i];
      *s = (Segment){point_place(s->from, anchor, size), point_place(s->to, anchor, size)};
    }
    canvas_lines(canvas, glyph.segments, glyph.count, PEN_WIDTH * size, lettering->colour);
    anchor.x += glyph.advance * size;
  }
}
