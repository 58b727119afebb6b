/* A chart's content, and all that surrounds its plot: titles, axes and legend. */
#include "render/chart/chart.h"

#include <stdlib.h>

#include "render/chart/plot.h"
#include "render/draw/colour.h"
#include "render/draw/image.h"

/* The layout, in pixels. */
enum { WIDTH = 1200, HEIGHT = 750 };
static const double MARGIN = 28, TITLE_BASELINE = 46, NOTE_BASELINE = 76, Y_LABEL_BASELINE = 116;
static const double PLOT_TOP = 138, PLOT_BOTTOM = HEIGHT - 84, TICK_DROP = 26, X_LABEL_DROP = 60;
static const double TITLE_SIZE = 19, TEXT_SIZE = 13, NOTE_SIZE = 12, GAP = 12;
static const double LEGEND_KEY_WIDTH = 44, LEGEND_PITCH = 30;

static const Colour BACKGROUND = COLOUR_HEX(0xffffff), GRID_LINE_COLOUR = COLOUR_HEX(0xe3e5e8);

void chart_add_group(Chart *chart, Label name) {
  chart->overflowed |= chart->group_count == CHART_MAX_GROUPS;
  if (!chart->overflowed) {
    chart->groups[chart->group_count++] = name;
  }
}

void chart_add_series(Chart *chart, Label name, Stroke stroke, Colour colour) {
  chart->overflowed |= chart->series_count == CHART_MAX_SERIES;
  if (!chart->overflowed) {
    chart->series[chart->series_count++] =
        (ChartSeries){.name = name, .stroke = stroke, .colour = colour};
  }
}

void chart_add(Chart *chart, Datum datum) {
  if (chart->overflowed || !axis_can_show(chart->x_kind, datum.x) ||
      !axis_can_show(chart->y_kind, datum.y)) {
    return;
  }
  ChartSeries *series = &chart->series[chart->series_count - 1];
  chart->overflowed = !LIST_ADD(series->data, datum);
}

static void axes_fit(Plot *plot, const Chart *chart) {
  FlatBox box = EMPTY_FLAT_BOX;
  for (const ChartSeries *series = chart->series; series < chart->series + chart->series_count;
       series++) {
    for (size_t k = 0; k < series->data.count; k++) {
      const Datum *datum = &series->data.items[k];
      const double heights[] = {datum->y, datum->low, datum->high};
      for (int h = 0; h < (datum->low < datum->high ? 3 : 1); h++) {
        if (axis_can_show(chart->y_kind, heights[h])) {
          box = flat_box_with(box, (Point2D){datum->x, heights[h]});
        }
      }
    }
  }
  plot->x = axis_fit(chart->x_kind, box.low.x, box.high.x);
  plot->y = axis_fit(chart->y_kind, box.low.y, box.high.y);
}

static double axis_span(const Axis *axis) {
  return axis->ticks[axis->tick_count - 1] - axis->ticks[0];
}

static void plot_shrink_to_scale(Plot *plot) {
  const double across = axis_span(&plot->x), down = axis_span(&plot->y);
  const double scale = fmin((plot->right - plot->left) / across, (plot->bottom - plot->top) / down);
  plot->right = round(plot->left + scale * across);
  plot->bottom = round(plot->top + scale * down);
}

/* The plot takes what the ticks' labels and the legend leave. */
static Plot plot_place(Canvas *canvas, const Chart *chart) {
  Plot plot = {.canvas = canvas, .top = PLOT_TOP, .bottom = PLOT_BOTTOM};
  axes_fit(&plot, chart);
  double ticks = 0, names = 0;
  for (int k = 0; k < plot.y.tick_count; k++) {
    ticks = fmax(ticks, text_width(tick_text(plot.y.ticks[k]).text, TEXT_SIZE));
  }
  for (int s = 0; s < chart->series_count; s++) {
    names = fmax(names, text_width(chart->series[s].name.text, TEXT_SIZE));
  }
  const double legend = names > 0 ? MARGIN + LEGEND_KEY_WIDTH + GAP + fmin(names, WIDTH / 4.0) : 0;
  plot.left = round(MARGIN + ticks + GAP);
  plot.right = round(WIDTH - MARGIN - legend);
  if (chart->to_scale) {
    plot_shrink_to_scale(&plot);
  }
  return plot;
}

static void text_draw(Canvas *canvas, double x, double y, const char *text, Alignment alignment) {
  canvas_text(canvas, (Point2D){x, y}, text, &(TextStyle){TEXT_SIZE, TEXT_COLOUR, alignment});
}

/* A long heading shrinks to fit. */
static void heading_draw(Canvas *canvas, double y, const char *text, double size, Colour colour) {
  const double room = WIDTH - 2 * MARGIN, fitted = size * room / fmax(room, text_width(text, size));
  canvas_text(canvas, (Point2D){MARGIN, y}, text, &(TextStyle){fitted, colour, ALIGN_LEFT});
}

static void x_axis_draw(Plot *plot, const Chart *chart) {
  const double baseline = plot->bottom + TICK_DROP;
  for (int group = 0; group < chart->group_count; group++) {
    text_draw(plot->canvas, plot_group_centre(plot, chart, group), baseline,
              chart->groups[group].text, ALIGN_CENTRE);
  }
  for (int k = 0; chart->group_count == 0 && k < plot->x.tick_count; k++) {
    const double x = round(plot_x(plot, plot->x.ticks[k]));
    canvas_rectangle(plot->canvas, (Point2D){x, plot->top}, (Point2D){x + 1, plot->bottom},
                     GRID_LINE_COLOUR);
    text_draw(plot->canvas, x, baseline, tick_text(plot->x.ticks[k]).text, ALIGN_CENTRE);
  }
  text_draw(plot->canvas, (plot->left + plot->right) / 2, plot->bottom + X_LABEL_DROP,
            chart->x_label, ALIGN_CENTRE);
}

static void y_axis_draw(Plot *plot, const Chart *chart) {
  for (int k = 0; k < plot->y.tick_count; k++) {
    const double y = round(plot_y(plot, plot->y.ticks[k]));
    canvas_rectangle(plot->canvas, (Point2D){plot->left, y}, (Point2D){plot->right + 1, y + 1},
                     k == 0 ? FAINT_TEXT_COLOUR : GRID_LINE_COLOUR);
    text_draw(plot->canvas, plot->left - GAP, y + TEXT_SIZE / 2, tick_text(plot->y.ticks[k]).text,
              ALIGN_RIGHT);
  }
  text_draw(plot->canvas, MARGIN, Y_LABEL_BASELINE, chart->y_label, ALIGN_LEFT);
}

static void chart_legend_draw(Plot *plot, const Chart *chart) {
  const double left = plot->right + MARGIN;
  double y = plot->top + TEXT_SIZE;
  for (int s = 0; s < chart->series_count; s++) {
    const char *name = chart->series[s].name.text;
    if (name[0]) {
      plot_legend_entry(plot, chart, s, (Segment2D){{left, y}, {left + LEGEND_KEY_WIDTH, y}});
      text_draw(plot->canvas, left + LEGEND_KEY_WIDTH + GAP, y + TEXT_SIZE / 2, name, ALIGN_LEFT);
      y += LEGEND_PITCH;
    }
  }
}

static void chart_draw(Canvas *canvas, const Chart *chart) {
  Plot plot = plot_place(canvas, chart);
  canvas_rectangle(canvas, (Point2D){0, 0}, (Point2D){WIDTH, HEIGHT}, BACKGROUND);
  heading_draw(canvas, TITLE_BASELINE, chart->title.text, TITLE_SIZE, TEXT_COLOUR);
  heading_draw(canvas, NOTE_BASELINE, chart->note.text, NOTE_SIZE, FAINT_TEXT_COLOUR);
  x_axis_draw(&plot, chart);
  y_axis_draw(&plot, chart);
  chart_legend_draw(&plot, chart);
  for (int s = chart->series_count; s-- > 0;) { /* the first lies on top */
    plot_series(&plot, chart, s);
  }
}

bool chart_write(Chart *chart, const char *path, Error *error) {
  Canvas canvas = {0};
  bool ok = chart->overflowed ? error_fail(error, "%s: there is no room for all the data", path)
                              : canvas_create(&canvas, WIDTH, HEIGHT, error);
  if (ok) {
    chart_draw(&canvas, chart);
    ok = image_write(path, &canvas, error);
  }
  canvas_destroy(&canvas);
  while (chart->series_count > 0) {
    free(chart->series[--chart->series_count].data.items);
  }
  return ok;
}
