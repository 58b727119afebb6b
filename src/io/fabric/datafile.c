#include "io/fabric/datafile.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/nearest.h"
#include "base/path.h"
#include "io/fabric/catalogue.h"
#include "io/fabric/u3m.h"

enum { NAMES_SHOWN = 6 };
static const char TABLE_ENDINGS[] = "csv|tsv|tab|txt|dat|xls|xlsx|xlsm|ods";
static const char U3M_ENDINGS[] = "u3m|json";

static bool path_ends_in(const char *path, const char *extensions) {
  const char *dot = strrchr(path, '.');
  return dot && phrase_is(dot, extensions);
}

bool datafile_is_named(const char *path) {
  return path_ends_in(path, TABLE_ENDINGS) || path_ends_in(path, U3M_ENDINGS);
}

void fabric_name_after_file(Fabric *fabric, const char *path) {
  const char *start = path + path_folder_length(path), *dot = strrchr(start, '.');
  const int length = (int)(dot ? (size_t)(dot - start) : strlen(start));
  snprintf(fabric->name, sizeof fabric->name, "%.*s", length, utf8_excerpt(start).text);
  utf8_mend(fabric->name);
}

/* "'F1', 'F3', 'F4'" */
static Label catalogue_names(const Catalogue *catalogue) {
  Label names = {""};
  for (size_t i = 0; i < catalogue->count && i < NAMES_SHOWN; i++) {
    names = label_of("%s%s'%s'", names.text, i ? ", " : "", catalogue->dossiers[i].name);
  }
  return label_of("%s%s", names.text, catalogue->count > NAMES_SHOWN ? ", ..." : "");
}

static const Dossier *catalogue_choose(const Catalogue *catalogue, const Citation *citation,
                                       Error *error) {
  const Origin file = origin_at(citation->path, 0);
  if (!citation->name) {
    if (catalogue->count == 1) {
      return catalogue->dossiers;
    }
    error_input(error, citation->cited_at, "%s holds %zu fabrics (%s); choose one, as in '%s:%s'",
                file.text, catalogue->count, catalogue_names(catalogue).text, file.text,
                catalogue->dossiers[0].name);
    return NULL;
  }
  Nearest nearest = {.word = citation->name};
  for (size_t i = 0; i < catalogue->count; i++) {
    if (utf8_is_same_word(catalogue->dossiers[i].name, citation->name)) {
      return &catalogue->dossiers[i];
    }
    nearest_offer(&nearest, catalogue->dossiers[i].name);
  }
  error_input(error, citation->cited_at, "%s has no fabric '%s', only %s%s", file.text,
              utf8_excerpt(citation->name).text, catalogue_names(catalogue).text,
              nearest_hint(&nearest).text);
  return NULL;
}

static void sheet_finish(Sheet *sheet, const char *path, Diagnostics *diagnostics) {
  if (!sheet->fabric.name[0]) {
    fabric_name_after_file(&sheet->fabric, path);
  }
  plausible_check(sheet, diagnostics);
}

static bool table_sheet_read(const Dossier *dossier, const char *path, Sheet *sheet, double *drape,
                             Diagnostics *diagnostics) {
  if (!dossier || !dossier_read(dossier, sheet, drape, diagnostics)) {
    return false;
  }
  sheet_finish(sheet, path, diagnostics);
  return true;
}

static bool u3m_sheet_read(const Citation *citation, Sheet *sheet, Diagnostics *diagnostics) {
  if (!u3m_read(citation->path, citation->cited_at, sheet, diagnostics)) {
    return false;
  }
  sheet_finish(sheet, citation->path, diagnostics);
  return !citation->name || utf8_is_same_word(citation->name, sheet->fabric.name) ||
         error_input(diagnostics->error, citation->cited_at, "%s has no fabric '%s', only '%s'",
                     sheet->origin.text, utf8_excerpt(citation->name).text, sheet->fabric.name);
}

bool datafile_read_sheet(const Citation *citation, Sheet *sheet, Diagnostics *diagnostics) {
  if (path_ends_in(citation->path, U3M_ENDINGS)) {
    return u3m_sheet_read(citation, sheet, diagnostics);
  }
  Catalogue catalogue;
  double drape;
  const bool ok = catalogue_read(&catalogue, citation->path, citation->cited_at, diagnostics) &&
                  table_sheet_read(catalogue_choose(&catalogue, citation, diagnostics->error),
                                   citation->path, sheet, &drape, diagnostics);
  catalogue_free(&catalogue);
  return ok;
}

static bool list_add_sheet(FabricList *list, const Sheet *sheet, double drape,
                           Diagnostics *diagnostics) {
  FabricSample sample = {.measured_drape = drape};
  return fabric_complete(&sample.fabric, sheet, diagnostics) &&
         fabric_list_add(list, &sample, diagnostics->error);
}

bool datafile_read_samples(const Citation *citation, FabricList *list, Diagnostics *diagnostics) {
  Sheet sheet;
  double drape = NAN;
  if (path_ends_in(citation->path, U3M_ENDINGS)) {
    return u3m_sheet_read(citation, &sheet, diagnostics) &&
           list_add_sheet(list, &sheet, drape, diagnostics);
  }
  Catalogue catalogue;
  bool ok = catalogue_read(&catalogue, citation->path, citation->cited_at, diagnostics);
  for (size_t i = 0; ok && i < (citation->name ? 1 : catalogue.count); i++) {
    const Dossier *dossier = citation->name
                                 ? catalogue_choose(&catalogue, citation, diagnostics->error)
                                 : &catalogue.dossiers[i];
    ok = table_sheet_read(dossier, citation->path, &sheet, &drape, diagnostics) &&
         list_add_sheet(list, &sheet, drape, diagnostics);
  }
  catalogue_free(&catalogue);
  return ok;
}
