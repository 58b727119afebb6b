/* A lab's file of one or more fabrics, in whichever format. */
#pragma once

#include "io/fabric/data_sheet.h"
#include "io/fabric/sample.h"

/* A file, and one of its fabrics. */
typedef struct {
  const char *path;
  const char *name;       /* NULL if none is named */
  const Origin *cited_at; /* where the user wrote them, or NULL */
} LabFileRef;

/* True if the path ends as a table's or a U3M file's does. */
bool lab_file_is_named(const char *path);
/* The sheet of the named fabric, or of the only one. */
bool lab_file_read_sheet(const LabFileRef *reference, DataSheet *sheet, Diagnostics *diagnostics);
/* Adds the named fabric, or else every one that can be read, completed. */
bool lab_file_read_samples(const LabFileRef *reference, FabricList *list, Diagnostics *diagnostics);

/* "lab/twill.yaml" holds "twill", unless it says otherwise. */
void fabric_name_after_file(Fabric *fabric, const char *path);
