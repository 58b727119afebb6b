#include "render/picture/legend.h"

#include <stdio.h>

#include "base/array.h"
#include "base/scalar.h"
#include "render/draw/colour.h"

/* The layout, in heights of a digit. */
static const double PICTURE_HEIGHT = 64, PICTURE_WIDTH = 64; /* at least */
static const double LEGEND_WIDTH = 11, PANEL_WIDTH = 9.4, PADDING = 1.2;
static const double BAR_WIDTH = 1.6, BAR_HEIGHT = 26, ARROW_HEIGHT = 1.4;
static const double TICK_LENGTH = 0.4, TICK_WIDTH = 0.08, LABEL_GAP = 0.7;
static const double TITLE_SIZE = 1.15, TITLE_RISE = 4.7, UNIT_RISE = 2.7;
static const double SWATCH_PITCH = 2, SWATCH_GAP = 0.4;
static const double DIGIT_PIXELS_MIN = 5;

static const Colour PANEL = COLOUR_HEX(0xfbfaf8);

enum { LABEL_SIZE = 64, SWATCHES_MAX = 24 };

/* In pixels. The bar's edges lie between pixels, to be sharp. */
typedef struct {
  double digit;
  double left, right, top, bottom;
} ColourBar;

static double digit_height(const View *view) {
  return fmax(fmin(view->height / PICTURE_HEIGHT, view->width / PICTURE_WIDTH), DIGIT_PIXELS_MIN);
}

/* Blocks are too many to name. */
static bool legend_is_wanted(const View *view) {
  return view->colouring != COLOUR_BY_FABRIC && view->colouring != COLOUR_BY_BLOCK;
}

double legend_width(const View *view) {
  return legend_is_wanted(view) ? LEGEND_WIDTH * digit_height(view) : 0;
}

/* `height` is in heights of a digit. */
static ColourBar bar_place(const View *view, double height) {
  const double digit = digit_height(view);
  const double left = round(view->width - (LEGEND_WIDTH - PADDING) * digit);
  const double top = round((view->height - (height - TITLE_RISE) * digit) / 2);
  return (ColourBar){digit, left, left + round(BAR_WIDTH * digit), top,
                     top + round(height * digit)};
}

/* A panel keeps the text legible over whatever lies behind it. It is a frame drawn with a broad
 * pen, which rounds the corners, and then filled. */
static void panel_draw(Canvas *canvas, const ColourBar *bar, const char *title) {
  const double left = bar->left, right = left + (PANEL_WIDTH - 2 * PADDING) * bar->digit;
  const double top = bar->top - (TITLE_RISE + TITLE_SIZE) * bar->digit;
  const double bottom = bar->bottom + ARROW_HEIGHT * bar->digit;
  const Segment2D frame[] = {{{left, top}, {right, top}},
                             {{right, top}, {right, bottom}},
                             {{right, bottom}, {left, bottom}},
                             {{left, bottom}, {left, top}}};
  canvas_lines(canvas, frame, COUNT_OF(frame), 2 * PADDING * bar->digit, PANEL);
  canvas_rectangle(canvas, (Point2D){left, top}, (Point2D){right, bottom}, PANEL);
  canvas_text(canvas, (Point2D){bar->left, bar->top - TITLE_RISE * bar->digit}, title,
              &(TextStyle){TITLE_SIZE * bar->digit, TEXT_COLOUR, ALIGN_LEFT});
}

static void bar_row_draw(Canvas *canvas, const ColourBar *bar, double y, double inset) {
  const Colour colour = colour_ramp((bar->bottom - y - 0.5) / (bar->bottom - bar->top));
  canvas_rectangle(canvas, (Point2D){bar->left + inset, y}, (Point2D){bar->right - inset, y + 1},
                   colour);
}

/* An open end is drawn as an arrow. */
static void bar_draw(Canvas *canvas, const ColourBar *bar, const FieldScale *scale) {
  for (int y = (int)bar->top; y < (int)bar->bottom; y++) {
    bar_row_draw(canvas, bar, y, 0);
  }
  const int rows = (int)(ARROW_HEIGHT * bar->digit);
  for (int row = 0; row < rows; row++) {
    const double inset = (row + 0.5) / rows * (bar->right - bar->left) / 2;
    if (scale->open_high) {
      bar_row_draw(canvas, bar, bar->top - 1 - row, inset);
    }
    if (scale->open_low) {
      bar_row_draw(canvas, bar, bar->bottom + row, inset);
    }
  }
}

/* With as many decimals as `step` has, and a point in any locale. */
static void label_format(char label[LABEL_SIZE], double value, double step) {
  const int decimals = (int)fmax(0, ceil(-log10(1.01 * step)));
  const double power = pow(10, decimals), digits = round(fabs(value) * power);
  const char *sign = value < 0 && digits > 0 ? "-" : "";
  if (decimals == 0) {
    snprintf(label, LABEL_SIZE, "%s%.0f", sign, digits);
  } else {
    snprintf(label, LABEL_SIZE, "%s%.0f.%0*.0f", sign, floor(digits / power), decimals,
             fmod(digits, power));
  }
}

static void ticks_draw(Canvas *canvas, const ColourBar *bar, const FieldScale *scale) {
  const TextStyle style = {bar->digit, TEXT_COLOUR, ALIGN_LEFT};
  const double width = fmax(1, round(TICK_WIDTH * bar->digit));
  for (int i = 0; i <= scale->steps; i++) {
    const double y =
        round(bar->bottom - width - (bar->bottom - width - bar->top) * i / scale->steps);
    canvas_rectangle(canvas, (Point2D){bar->right, y},
                     (Point2D){bar->right + TICK_LENGTH * bar->digit, y + width}, TEXT_COLOUR);
    char label[LABEL_SIZE];
    label_format(label, (scale->low + i * scale->step) / scale->unit_size,
                 scale->step / scale->unit_size);
    const Point2D anchor = {bar->right + LABEL_GAP * bar->digit, y + (width + bar->digit) / 2};
    canvas_text(canvas, anchor, label, &style);
  }
}

static void ramp_draw(Canvas *canvas, const View *view, const FieldScale *scale) {
  const ColourBar bar = bar_place(view, BAR_HEIGHT);
  panel_draw(canvas, &bar, scale->title);
  bar_draw(canvas, &bar, scale);
  ticks_draw(canvas, &bar, scale);
  canvas_text(canvas, (Point2D){bar.left, bar.top - UNIT_RISE * bar.digit}, scale->unit,
              &(TextStyle){bar.digit, TEXT_COLOUR, ALIGN_LEFT});
}

/* Swatches need no unit and no arrows, and take their room. A last line counts any left out. */
static void swatches_draw(Canvas *canvas, const View *view, const FieldScale *scale) {
  const int count = scale->steps + 1, shown = MIN(count, SWATCHES_MAX);
  const double rise = UNIT_RISE + SWATCH_GAP;
  const ColourBar bar =
      bar_place(view, (shown + (count > shown)) * SWATCH_PITCH - rise - ARROW_HEIGHT);
  const TextStyle style = {bar.digit, TEXT_COLOUR, ALIGN_LEFT};
  const double height = round((SWATCH_PITCH - SWATCH_GAP) * bar.digit);
  panel_draw(canvas, &bar, scale->title);
  for (int row = 0; row < count && row <= shown; row++) {
    const double top = round(bar.top + (row * SWATCH_PITCH - rise) * bar.digit);
    const double baseline = top + (height + bar.digit) / 2;
    char label[LABEL_SIZE];
    if (row < shown) {
      canvas_rectangle(canvas, (Point2D){bar.left, top}, (Point2D){bar.right, top + height},
                       colour_category((size_t)row));
      snprintf(label, sizeof label, "%d", row);
      canvas_text(canvas, (Point2D){bar.right + LABEL_GAP * bar.digit, baseline}, label, &style);
    } else {
      snprintf(label, sizeof label, "%d more", count - shown);
      canvas_text(canvas, (Point2D){bar.left, baseline}, label, &style);
    }
  }
}

void legend_draw(Canvas *canvas, const View *view, const FieldScale *scale) {
  if (legend_is_wanted(view)) {
    (colouring_is_categorical(view->colouring) ? swatches_draw : ramp_draw)(canvas, view, scale);
  }
}
