/* The records of a table that hold values, each with its fabric's name and its direction. */
#ifndef DRAPE_IO_FABRIC_RECORD_H
#define DRAPE_IO_FABRIC_RECORD_H

#include "io/fabric/layout.h"

/* A row of values, or a column where parameters run down the page. */
typedef struct {
  const Layout *layout;
  int index;
  Side side;
  const char *name;   /* not ended by NUL */
  size_t name_length; /* 0 in a table without names */
} Record;

typedef LIST(Record) RecordList;

/* Adds the layout's records, less summaries and words. */
bool records_gather(RecordList *list, const Layout *layout, Diagnostics *diagnostics);

/* NULL for a blank cell, or if the table has no such field. */
const Cell *record_cell(const Record *record, int field);
const Cell *record_label(const Record *record, LabelKind label);
/* Reads a field's cell, which is not missing, as SI. */
bool record_value(const Record *record, int field, double *si, Origin *origin, Error *error);
/* The message names the cell, quotes it, and goes on with `cause`. */
bool record_fail(const Record *record, const Cell *cell, const char *cause, Error *error);

#endif
