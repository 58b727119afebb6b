/* The fabrics of a lab's table or workbook, and the cells that speak of each. */
#ifndef DRAPE_IO_FABRIC_CATALOGUE_H
#define DRAPE_IO_FABRIC_CATALOGUE_H

#include "io/fabric/record.h"
#include "io/fabric/sheet.h"

enum { CATALOGUE_MAX_FABRICS = 100000 };

/* The records of one fabric, in the order of the file. */
typedef struct {
  const Record *records; /* [count] */
  size_t count;
  char name[FABRIC_NAME_SIZE]; /* empty in a table without names */
} Dossier;

typedef struct {
  Book book;
  LIST(Layout) layouts;
  RecordList list;
  Dossier *dossiers; /* [count], in the order of the file */
  size_t count;
} Catalogue;

/* Finds at least one fabric, but reads no value yet: a bad cell spoils only its own fabric. `path`
 * must outlive the catalogue, which is freed even after a failure. */
bool catalogue_read(Catalogue *catalogue, const char *path, const Origin *cited_at,
                    Diagnostics *diagnostics);
void catalogue_free(Catalogue *catalogue);

/* `drape` is the measured drape coefficient, or NAN. It is kept out of the sheet, so that no
 * estimate can rest on it. */
bool dossier_read(const Dossier *dossier, Sheet *sheet, double *drape, Diagnostics *diagnostics);
/* A step of that. */
bool dossier_read_curves(const Dossier *dossier, Sheet *sheet, Diagnostics *diagnostics);

#endif
