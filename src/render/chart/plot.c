#include "render/chart/plot.h"

#include "base/array.h"
#include "render/draw/colour.h"

/* In pixels. */
static const double LINE_WIDTH = 2.4, DASHED_WIDTH = 1.8, DASH = 7, DASH_PERIOD = 13;
static const double MARKER_RADIUS = 6.5, MARKER_WIDTH = 1.8, WHISKER_WIDTH = 1.4,
                    WHISKER_HALF_WIDTH = 5;
static const double WIDEST_BAR = 90, BAR_GAP = 2, LEGEND_KEY_HEIGHT = 16, VALUE_SIZE = 10,
                    VALUE_RISE = 6;
static const double GROUP_FILL = 0.8;    /* the share of a group's room that its bars take */
static const double AREA_OPACITY = 0.18; /* the share of a shaded area that its colour covers */

enum { VALUE_DIGITS = 3 };

/* Markers are open regular polygons, so that those that coincide can still be made out. */
enum { MOST_CORNERS = 16 };
static const struct {
  int corners;
  double turn; /* rad */
} MARKERS[] = {{MOST_CORNERS, 0}, {4, M_PI / 4}, {3, 0}, {3, M_PI}, {4, 0}, {3, M_PI / 2}};

double plot_x(const Plot *plot, double value) {
  return plot->left + (plot->right - plot->left) * axis_fraction(&plot->x, value);
}

double plot_y(const Plot *plot, double value) {
  return plot->bottom + (plot->top - plot->bottom) * axis_fraction(&plot->y, value);
}

double plot_group_centre(const Plot *plot, const Chart *chart, double group) {
  return plot->left + (plot->right - plot->left) * (group + 0.5) / chart->group_count;
}

/* `travelled` is the length of the line before this segment, so that dashes keep their phase.
 * Returns the length after it. */
static double line_draw(Canvas *canvas, const ChartSeries *series, Segment2D segment,
                        double travelled) {
  const double length = hypot(segment.to.x - segment.from.x, segment.to.y - segment.from.y);
  if (series->stroke != STROKE_DASHED) {
    canvas_lines(canvas, &segment, 1, LINE_WIDTH, series->colour);
    return travelled + length;
  }
  for (int dash = (int)(travelled / DASH_PERIOD); dash * DASH_PERIOD < travelled + length; dash++) {
    const double start = dash * DASH_PERIOD - travelled;
    const double from = fmax(start, 0), to = fmin(start + DASH, length);
    if (from < to) {
      const Segment2D part = {flat_mix(segment.from, segment.to, from / length),
                              flat_mix(segment.from, segment.to, to / length)};
      canvas_lines(canvas, &part, 1, DASHED_WIDTH, series->colour);
    }
  }
  return travelled + length;
}

static Point2D marker_corner(Point2D centre, size_t marker, int corner) {
  const double angle = MARKERS[marker].turn + 2 * M_PI * corner / MARKERS[marker].corners;
  return (Point2D){centre.x + MARKER_RADIUS * sin(angle), centre.y - MARKER_RADIUS * cos(angle)};
}

static void marker_draw(Canvas *canvas, const Chart *chart, int series, Point2D centre) {
  const size_t marker = (size_t)series % COUNT_OF(MARKERS);
  Segment2D sides[MOST_CORNERS];
  for (int k = 0; k < MARKERS[marker].corners; k++) {
    sides[k] = (Segment2D){marker_corner(centre, marker, k), marker_corner(centre, marker, k + 1)};
  }
  canvas_lines(canvas, sides, MARKERS[marker].corners, MARKER_WIDTH, chart->series[series].colour);
}

static void error_bar_draw(Plot *plot, const Datum *datum, double x, Colour colour) {
  if (datum->low < datum->high) {
    const double low = plot_y(plot, datum->low), high = plot_y(plot, datum->high);
    const Segment2D strokes[] = {{{x, low}, {x, high}},
                                 {{x - WHISKER_HALF_WIDTH, low}, {x + WHISKER_HALF_WIDTH, low}},
                                 {{x - WHISKER_HALF_WIDTH, high}, {x + WHISKER_HALF_WIDTH, high}}};
    canvas_lines(plot->canvas, strokes, COUNT_OF(strokes), WHISKER_WIDTH, colour);
  }
}

/* Over the bar and its error bar, if it fits. */
static void value_draw(Plot *plot, const Datum *datum, double x, double room) {
  const double unit = datum->y > 0 ? pow(10, floor(log10(datum->y)) + 1 - VALUE_DIGITS) : 1;
  const NumberText value = tick_text(round(datum->y / unit) * unit);
  const double top = plot_y(plot, fmax(datum->y, datum->high));
  if (datum->y >= 0 && text_width(value.text, VALUE_SIZE) <= room) {
    canvas_text(plot->canvas, (Point2D){x, top - VALUE_RISE}, value.text,
                &(TextStyle){VALUE_SIZE, TEXT_COLOUR, ALIGN_CENTRE});
  }
}

static void bars_draw(Plot *plot, const Chart *chart, int number) {
  const ChartSeries *series = &chart->series[number];
  const double room = GROUP_FILL * (plot->right - plot->left) / chart->group_count;
  const double pitch = fmin(room / chart->series_count, WIDEST_BAR), half = (pitch - BAR_GAP) / 2;
  const double base = plot_y(plot, 0);
  for (size_t k = 0; k < series->data.count; k++) {
    const Datum *datum = &series->data.items[k];
    const double x = plot_group_centre(plot, chart, datum->x) +
                     pitch * (number - (chart->series_count - 1) / 2.0);
    const double end = plot_y(plot, datum->y);
    canvas_rectangle(plot->canvas, (Point2D){round(x - half), fmin(base, end)},
                     (Point2D){round(x + half), fmax(base, end)}, series->colour);
    error_bar_draw(plot, datum, x, TEXT_COLOUR);
    value_draw(plot, datum, x, pitch);
  }
}

static bool series_has_markers(const ChartSeries *series) {
  return series->stroke == STROKE_MARKED || series->stroke == STROKE_POINTS;
}

static void curve_draw(Plot *plot, const Chart *chart, int number) {
  const ChartSeries *series = &chart->series[number];
  Point2D last = {0, 0};
  double travelled = 0;
  for (size_t k = 0; k < series->data.count; k++) {
    const Datum *datum = &series->data.items[k];
    const Point2D here = {plot_x(plot, datum->x), plot_y(plot, datum->y)};
    if (k > 0 && series->stroke != STROKE_POINTS) {
      travelled = line_draw(plot->canvas, series, (Segment2D){last, here}, travelled);
    }
    if (series_has_markers(series)) {
      marker_draw(plot->canvas, chart, number, here);
    }
    error_bar_draw(plot, datum, here.x, series->colour);
    last = here;
  }
}

static void span_shade(Canvas *canvas, double left, double right, int row, Colour colour) {
  for (int x = (int)floor(left); x < right; x++) {
    canvas_blend(canvas, x, row, colour, AREA_OPACITY * (fmin(x + 1, right) - fmax(x, left)));
  }
}

/* The first place after `after` at which the series, as a closed figure, crosses this height. */
static double crossing_next(const Plot *plot, const ChartSeries *series, double y, double after) {
  double first = INFINITY;
  for (size_t k = 0; k < series->data.count; k++) {
    const Datum *a = &series->data.items[k], *b = &series->data.items[(k + 1) % series->data.count];
    const Segment2D side = {{plot_x(plot, a->x), plot_y(plot, a->y)},
                            {plot_x(plot, b->x), plot_y(plot, b->y)}};
    if ((side.from.y < y) != (side.to.y < y)) {
      const double x =
          flat_mix(side.from, side.to, (y - side.from.y) / (side.to.y - side.from.y)).x;
      first = x > after ? fmin(first, x) : first;
    }
  }
  return first;
}

static void area_draw(Plot *plot, const ChartSeries *series) {
  for (int row = (int)plot->top; row < plot->bottom; row++) {
    double right = -INFINITY;
    for (;;) {
      const double left = crossing_next(plot, series, row + 0.5, right);
      right = crossing_next(plot, series, row + 0.5, left);
      if (isinf(right)) {
        break;
      }
      span_shade(plot->canvas, left, right, row, series->colour);
    }
  }
}

void plot_series(Plot *plot, const Chart *chart, int series) {
  switch (chart->series[series].stroke) {
  case STROKE_BARS:
    bars_draw(plot, chart, series);
    break;
  case STROKE_SHADED:
    area_draw(plot, &chart->series[series]);
    break;
  default:
    curve_draw(plot, chart, series);
  }
}

void plot_legend_entry(Plot *plot, const Chart *chart, int series, Segment2D along) {
  const ChartSeries *sample = &chart->series[series];
  if (sample->stroke == STROKE_BARS) {
    canvas_rectangle(plot->canvas, (Point2D){along.from.x, along.from.y - LEGEND_KEY_HEIGHT / 2},
                     (Point2D){along.to.x, along.to.y + LEGEND_KEY_HEIGHT / 2}, sample->colour);
    return;
  }
  if (sample->stroke == STROKE_SHADED) {
    for (int row = 0; row < LEGEND_KEY_HEIGHT; row++) {
      span_shade(plot->canvas, along.from.x, along.to.x,
                 (int)(along.from.y - LEGEND_KEY_HEIGHT / 2) + row, sample->colour);
    }
    return;
  }
  if (sample->stroke != STROKE_POINTS) {
    line_draw(plot->canvas, sample, along, 0);
  }
  if (series_has_markers(sample)) {
    marker_draw(plot->canvas, chart, series, flat_mix(along.from, along.to, 0.5));
  }
}
