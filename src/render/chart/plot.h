/* The part of a chart between its axes: lines, markers, bars and error bars. */
#pragma once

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

void plot_series(Plot *plot, const Chart *chart, int series);
/* A series' entry in the legend, along a horizontal segment. */
void plot_legend_entry(Plot *plot, const Chart *chart, int series, Segment2D along);
