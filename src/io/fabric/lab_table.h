/* A lab's table or workbook of fabrics, with its records grouped by fabric. */
#pragma once

#include "io/fabric/data_sheet.h"
#include "io/fabric/table_record.h"

enum { LAB_TABLE_MAX_FABRICS = 100000 };

/* The records of one fabric, in the order of the file. */
typedef struct {
  const TableRecord *records; /* [count] */
  size_t count;
  char name[FABRIC_NAME_SIZE]; /* empty in a table without names */
} FabricRecords;

typedef struct {
  Workbook book;
  LIST(TableLayout) layouts;
  RecordList list;
  FabricRecords *fabrics; /* [count], in the order of the file */
  size_t count;
} LabTable;

/* Finds at least one fabric, but reads no value yet: a bad cell spoils only its own fabric. `path`
 * must outlive the result, which must be freed even after a failure. */
bool lab_table_read(LabTable *lab, const char *path, const Origin *cited_at,
                    Diagnostics *diagnostics);
void lab_table_free(LabTable *lab);

/* `drape` is the measured drape coefficient, or NAN. It is kept out of the sheet, so that no
 * estimate can rest on it. */
bool lab_table_read_sheet(const FabricRecords *fabric, DataSheet *sheet, double *drape,
                          Diagnostics *diagnostics);
/* The part of lab_table_read_sheet that reads measured curves. */
bool lab_table_read_curves(const FabricRecords *fabric, DataSheet *sheet, Diagnostics *diagnostics);
