/* Where a table keeps its headings and its fabrics.
 *
 * A record is a row of the table and a field a column, or the other way about where parameters run
 * down the page. */
#pragma once

#include "base/diagnostics.h"
#include "io/fabric/heading.h"
#include "io/table/decimal_mark.h"

/* The rows of a table that share a header. */
typedef struct {
  const Table *table;
  int top, bottom; /* the first row, and one past the last */
  bool transposed;
  int header; /* the record that names the parameters */
} TableRegion;

int region_records(const TableRegion *region);
int region_fields(const TableRegion *region);
/* Both count from 0 within the region. NULL for a blank cell, or outside the region. */
const TableCell *region_cell(const TableRegion *region, int record, int field);
/* The same; but where cells are merged, the first of them, which may lie outside the region. */
const TableCell *region_cell_shown(const TableRegion *region, int record, int field);

typedef struct {
  int record, field;
} RegionPlace;

RegionPlace region_place(const TableRegion *region, const TableCell *cell);
bool region_record_is_blank(const TableRegion *region, int record);
/* Finds the first region at or below row `top`. False if there is none. */
bool region_find(TableRegion *region, const Table *table, int top);
/* True for a cell that starts with a number and is not a heading, as "2HB" is. */
bool cell_is_value(const TableCell *cell);
/* True for a direction in words. */
bool cell_is_direction(const TableCell *cell);
/* True for "fabric", "sample" and whatever else heads the fabrics' names. */
bool cell_is_name_label(const TableCell *cell);

/* The kinds of field that describe a record instead of holding a measurement. */
typedef enum {
  LABEL_NAME,
  LABEL_DIRECTION,
  LABEL_SOURCE,
  LABEL_STRUCTURE,
  LABEL_REPEAT,
  LABEL_BRANCH,
  LABEL_COUNT
} LabelKind;

enum { NO_FIELD = -1 };

typedef struct {
  Heading heading;
  const TableCell *cell; /* of the heading; NULL if there is none */
  int abscissa;          /* for a curve's force or moment, the field that it is drawn against */
} TableField;

typedef struct {
  TableRegion region;
  TableField *fields; /* [region_fields] */
  bool *has_values;   /* [region_records]: a cache of layout_has_values */
  int labels[LABEL_COUNT];
  int first_record; /* that may have values */
  DecimalMarks marks;
} TableLayout;

/* Call layout_free even after a failure. */
bool layout_read(TableLayout *layout, const TableRegion *region, Diagnostics *diagnostics);
void layout_free(TableLayout *layout);
bool field_has_values(const TableField *field);
/* PROPERTY_COUNT if it has no values. */
int field_property(const TableField *field);
/* The cell that counts for a record and a field. A merged one counts for all that it can. */
const TableCell *layout_cell(const TableLayout *layout, int record, int field);
/* True if the record has a number under a known heading. */
bool layout_has_values(const TableLayout *layout, int record);
/* True for the record of the parameters' names, and for one of their units or directions. */
bool layout_is_header(const TableLayout *layout, int record);
/* Call it when headings have changed, before layout_first_cell. */
void layout_cache_has_values(TableLayout *layout);
/* In a record that has values; NULL if there is none. */
const TableCell *layout_first_cell(const TableLayout *layout, int field);

/* The steps of layout_read, in order. */
void layout_read_header(TableLayout *layout);
void layout_pair_curves(TableLayout *layout);
void layout_find_labels(TableLayout *layout);
bool layout_check(const TableLayout *layout, Diagnostics *diagnostics);
