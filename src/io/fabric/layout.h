/* Where a table keeps its headings and its fabrics.
 *
 * A record is a row of the table and a field a column, or the other way about where parameters run
 * down the page. */
#ifndef DRAPE_IO_FABRIC_LAYOUT_H
#define DRAPE_IO_FABRIC_LAYOUT_H

#include "base/diagnostics.h"
#include "io/fabric/heading.h"
#include "io/table/decimal.h"

/* The rows of a table that share a header. */
typedef struct {
  const Table *table;
  int top, bottom; /* the first row, and one past the last */
  bool transposed;
  int header; /* the record that names the parameters */
} Region;

int region_records(const Region *region);
int region_fields(const Region *region);
/* Both count from 0 within the region. NULL for a blank cell, or outside the region. */
const Cell *region_cell(const Region *region, int record, int field);
/* Finds the first region at or below row `top`. False if there is none. */
bool region_find(Region *region, const Table *table, int top);
/* True for a cell that starts with a number and is not a heading, as "2HB" is. */
bool cell_is_value(const Cell *cell);
/* True for a direction in words. */
bool cell_is_side(const Cell *cell);

/* What a field without values may say of a record. */
typedef enum {
  LABEL_NAME,
  LABEL_SIDE,
  LABEL_SOURCE,
  LABEL_MAKE,
  LABEL_REPEAT,
  LABEL_BRANCH,
  LABEL_COUNT
} LabelKind;

enum { NO_FIELD = -1 };

typedef struct {
  Heading heading;
  const Cell *cell; /* of the heading; NULL if there is none */
  int abscissa;     /* for a curve's force or moment, the field that it is drawn against */
} Field;

typedef struct {
  Region region;
  Field *fields; /* [region_fields] */
  bool *valued;  /* [region_records]: layout_has_values, as of the last layout_mark_valued */
  int labels[LABEL_COUNT];
  int first_record; /* that may have values */
  DecimalMarks marks;
} Layout;

/* Call layout_free even after a failure. */
bool layout_read(Layout *layout, const Region *region, Diagnostics *diagnostics);
void layout_free(Layout *layout);
bool field_has_values(const Field *field);
/* TOPIC_COUNT if it has no values. */
int field_topic(const Field *field);
/* True if the record has a number under a known heading. */
bool layout_has_values(const Layout *layout, int record);
/* True for the record of the parameters' names, and for one of their units or directions. */
bool layout_is_header(const Layout *layout, int record);
/* Call it when headings have changed, before layout_first_cell. */
void layout_mark_valued(Layout *layout);
/* In a record that has values; NULL if there is none. */
const Cell *layout_first_cell(const Layout *layout, int field);

/* The steps of layout_read, in order. */
void layout_read_header(Layout *layout);
void layout_pair_curves(Layout *layout);
void layout_find_labels(Layout *layout);
bool layout_check(const Layout *layout, Diagnostics *diagnostics);

#endif
