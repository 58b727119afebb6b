/* Line and bar charts, as PNG files. Start from an initialiser that gives the labels, add series
 * and points, and finish with chart_write. */
#pragma once

#include "base/error.h"
#include "base/list.h"
#include "model/output_settings.h"
#include "render/chart/axis.h"

enum { CHART_MAX_SERIES = 16, CHART_MAX_GROUPS = 16 };

typedef enum {
  STROKE_MARKED, /* a line with a marker at each point: for measurements */
  STROKE_PLAIN,
  STROKE_DASHED, /* for models */
  STROKE_POINTS, /* markers alone */
  STROKE_SHADED, /* the area that the points enclose */
  STROKE_BARS,   /* one bar in each of the chart's groups, which x numbers from 0 */
} Stroke;

typedef struct {
  double x, y;
  double low, high; /* of an error bar in y, if they differ */
} Datum;

typedef struct {
  Label name; /* if empty, the series is not in the legend */
  Stroke stroke;
  Colour colour;
  LIST(Datum) data;
} ChartSeries;

typedef struct {
  Label title, note;
  const char *x_label, *y_label; /* with their units */
  AxisKind x_kind, y_kind;
  bool to_scale;                  /* a unit is as long on one linear axis as on the other */
  Label groups[CHART_MAX_GROUPS]; /* any of these take the place of the x axis */
  int group_count;
  ChartSeries series[CHART_MAX_SERIES];
  int series_count;
  bool overflowed; /* something could not be added */
} Chart;

/* A failure of these three is reported by chart_write. */
void chart_add_group(Chart *chart, Label name);
void chart_add_series(Chart *chart, Label name, Stroke stroke, Colour colour);
/* Adds to the latest series. A point that the axes cannot show is left out. */
void chart_add(Chart *chart, Datum datum);

/* Also frees the chart's points, whether it succeeds or not. */
bool chart_write(Chart *chart, const char *path, Error *error);
