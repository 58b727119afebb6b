/* The part of a chart between its axes: lines, marks, bars and error bars. */
#ifndef DRAPE_RENDER_CHART_PLOT_H
#define DRAPE_RENDER_CHART_PLOT_H

#include "render/chart/chart.h"
#include "render/draw/canvas.h"

typedef struct {
  Canvas *canvas;
  double left, right, top, bottom; /* pixels */
  Axis x, y;
} Plot;

/* From values to pixels. */
double plot_x(const Plot *plot, double value);
double plot_y(const Plot *plot, double value);
double plot_group_centre(const Plot *plot, const Chart *chart, double group);

void plot_series(const Plot *plot, const Chart *chart, int series);
/* A sample of a series, along a level segment: its key in the legend. */
void plot_key(const Plot *plot, const Chart *chart, int series, Segment along);

#endif
