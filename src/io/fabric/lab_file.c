#include "io/fabric/lab_file.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/nearest_name.h"
#include "base/path.h"
#include "io/fabric/lab_table.h"
#include "io/fabric/u3m.h"

enum { NAMES_SHOWN = 6 };
static const char TABLE_ENDINGS[] = "csv|tsv|tab|txt|dat|xls|xlsx|xlsm|ods";
static const char U3M_ENDINGS[] = "u3m|json";

static bool path_ends_in(const char *path, const char *extensions) {
  const char *dot = strrchr(path, '.');
  return dot && phrase_is(dot, extensions);
}

bool lab_file_is_named(const char *path) {
  return path_ends_in(path, TABLE_ENDINGS) || path_ends_in(path, U3M_ENDINGS);
}

void fabric_name_after_file(Fabric *fabric, const char *path) {
  const char *start = path + path_folder_length(path), *dot = strrchr(start, '.');
  const int length = (int)(dot ? (size_t)(dot - start) : strlen(start));
  snprintf(fabric->name, sizeof fabric->name, "%.*s", length, utf8_excerpt(start).text);
  utf8_repair(fabric->name);
}

/* "'F1', 'F3', 'F4'" */
static Label lab_table_names(const LabTable *lab) {
  Label names = {""};
  for (size_t i = 0; i < lab->count && i < NAMES_SHOWN; i++) {
    names = label_of("%s%s'%s'", names.text, i ? ", " : "", lab->fabrics[i].name);
  }
  return label_of("%s%s", names.text, lab->count > NAMES_SHOWN ? ", ..." : "");
}

static const FabricRecords *lab_table_choose(const LabTable *lab, const LabFileRef *reference,
                                             Error *error) {
  const Origin file = origin_at(reference->path, 0);
  if (!reference->name) {
    if (lab->count == 1) {
      return lab->fabrics;
    }
    error_input(error, reference->cited_at, "%s holds %zu fabrics (%s); choose one, as in '%s:%s'",
                file.text, lab->count, lab_table_names(lab).text, file.text, lab->fabrics[0].name);
    return NULL;
  }
  Nearest nearest = {.word = reference->name};
  for (size_t i = 0; i < lab->count; i++) {
    if (utf8_equal_nocase(lab->fabrics[i].name, reference->name)) {
      return &lab->fabrics[i];
    }
    nearest_offer(&nearest, lab->fabrics[i].name);
  }
  error_input(error, reference->cited_at, "%s has no fabric '%s', only %s%s", file.text,
              utf8_excerpt(reference->name).text, lab_table_names(lab).text,
              nearest_hint(&nearest).text);
  return NULL;
}

static void sheet_name(DataSheet *sheet, const char *path) {
  if (!sheet->fabric.name[0]) {
    fabric_name_after_file(&sheet->fabric, path);
  }
}

static bool table_sheet_read(const FabricRecords *fabric, const char *path, DataSheet *sheet,
                             double *drape, Diagnostics *diagnostics) {
  if (!fabric || !lab_table_read_sheet(fabric, sheet, drape, diagnostics)) {
    return false;
  }
  sheet_name(sheet, path);
  return true;
}

static bool u3m_sheet_read(const LabFileRef *reference, DataSheet *sheet,
                           Diagnostics *diagnostics) {
  if (!u3m_read(reference->path, reference->cited_at, sheet, diagnostics)) {
    return false;
  }
  sheet_name(sheet, reference->path);
  return !reference->name || utf8_equal_nocase(reference->name, sheet->fabric.name) ||
         error_input(diagnostics->error, reference->cited_at, "%s has no fabric '%s', only '%s'",
                     sheet->origin.text, utf8_excerpt(reference->name).text, sheet->fabric.name);
}

bool lab_file_read_sheet(const LabFileRef *reference, DataSheet *sheet, Diagnostics *diagnostics) {
  if (path_ends_in(reference->path, U3M_ENDINGS)) {
    return u3m_sheet_read(reference, sheet, diagnostics);
  }
  LabTable lab;
  double drape;
  const bool ok = lab_table_read(&lab, reference->path, reference->cited_at, diagnostics) &&
                  table_sheet_read(lab_table_choose(&lab, reference, diagnostics->error),
                                   reference->path, sheet, &drape, diagnostics);
  lab_table_free(&lab);
  return ok;
}

static bool list_add_sheet(FabricList *list, const DataSheet *sheet, double drape,
                           Diagnostics *diagnostics) {
  FabricSample sample = {.measured_drape = drape};
  sheet_check_plausibility(sheet, diagnostics);
  return fabric_complete(&sample.fabric, sheet, diagnostics) &&
         fabric_list_add(list, &sample, diagnostics->error);
}

static bool list_add_fabric(FabricList *list, const FabricRecords *fabric, const char *path,
                            Diagnostics *diagnostics) {
  DataSheet sheet;
  double drape;
  return table_sheet_read(fabric, path, &sheet, &drape, diagnostics) &&
         list_add_sheet(list, &sheet, drape, diagnostics);
}

/* A fabric at fault is left out with a warning. If all are, the first fault is the error. */
static bool list_add_all(FabricList *list, const LabTable *lab, const char *path,
                         Diagnostics *diagnostics) {
  const size_t before = list->count;
  Error *error = diagnostics->error, first = {.status = DRAPE_OK};
  for (const FabricRecords *fabric = lab->fabrics; fabric < lab->fabrics + lab->count; fabric++) {
    if (list_add_fabric(list, fabric, path, diagnostics)) {
      continue;
    }
    if (error->status != DRAPE_BAD_INPUT || lab->count == 1) {
      return false;
    }
    const Origin left_out = label_of("'%s' is left out", fabric->name);
    diagnostics_warn(diagnostics, &left_out, "%s", error->message);
    first = first.status == DRAPE_OK ? *error : first;
  }
  *error = list->count > before ? (Error){.status = DRAPE_OK} : first;
  return list->count > before;
}

bool lab_file_read_samples(const LabFileRef *reference, FabricList *list,
                           Diagnostics *diagnostics) {
  if (path_ends_in(reference->path, U3M_ENDINGS)) {
    DataSheet sheet;
    return u3m_sheet_read(reference, &sheet, diagnostics) &&
           list_add_sheet(list, &sheet, NAN, diagnostics);
  }
  LabTable lab;
  const bool ok =
      lab_table_read(&lab, reference->path, reference->cited_at, diagnostics) &&
      (reference->name
           ? list_add_fabric(list, lab_table_choose(&lab, reference, diagnostics->error),
                             reference->path, diagnostics)
           : list_add_all(list, &lab, reference->path, diagnostics));
  lab_table_free(&lab);
  return ok;
}
