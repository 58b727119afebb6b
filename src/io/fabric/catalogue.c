#include "io/fabric/catalogue.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/table/book.h"

static bool layouts_gather(Catalogue *catalogue, const Table *table, Diagnostics *diagnostics) {
  Region region = {0};
  while (region_find(&region, table, region.bottom)) {
    if (!LIST_ADD(catalogue->layouts, (Layout){0})) {
      return error_memory(diagnostics->error);
    }
    if (!layout_read(&catalogue->layouts.items[catalogue->layouts.count - 1], &region,
                     diagnostics)) {
      return false;
    }
  }
  return true;
}

static int name_compare(const Record *a, const Record *b) {
  for (size_t i = 0; i < a->name_length && i < b->name_length; i++) {
    if (utf8_lower(a->name[i]) != utf8_lower(b->name[i])) {
      return utf8_lower(a->name[i]) - utf8_lower(b->name[i]);
    }
  }
  return (a->name_length > b->name_length) - (a->name_length < b->name_length);
}

static int place_compare(const Record *a, const Record *b) {
  return a->layout != b->layout ? (int)(a->layout - b->layout) : a->index - b->index;
}

/* These two are for qsort. */
static int record_compare(const void *a, const void *b) {
  const int by_name = name_compare(a, b);
  return by_name ? by_name : place_compare(a, b);
}

static int dossier_compare(const void *a, const void *b) {
  return place_compare(((const Dossier *)a)->records, ((const Dossier *)b)->records);
}

static bool layout_has_weight(const Layout *layout) {
  for (int at = 0; at < region_fields(&layout->region); at++) {
    if (field_topic(&layout->fields[at]) == FABRIC_WEIGHT) {
      return true;
    }
  }
  return false;
}

/* Where several sheets have a weight, each is a fabric, unless they are named after directions. */
static void records_name_after_sheets(Catalogue *catalogue) {
  const Table *weighed = NULL;
  bool several = false;
  for (size_t i = 0; i < catalogue->layouts.count; i++) {
    if (layout_has_weight(&catalogue->layouts.items[i])) {
      several |= weighed && weighed != catalogue->layouts.items[i].region.table;
      weighed = catalogue->layouts.items[i].region.table;
    }
  }
  for (size_t i = 0; several && i < catalogue->list.count; i++) {
    Record *record = &catalogue->list.items[i];
    if (record->name_length == 0) {
      Side unused;
      record->name = record->layout->region.table->sheet.text;
      record->name_length = side_split(record->name, &unused);
    }
  }
}

/* A table without names speaks of the only fabric that is named in records `first` to `end`. */
static void records_adopt(Record *first, const Record *end) {
  const Record *named = NULL;
  for (const Record *record = first; record < end; record++) {
    if (record->name_length > 0 && named && name_compare(named, record) != 0) {
      return;
    }
    named = !named && record->name_length > 0 ? record : named;
  }
  for (Record *record = first; named && record < end; record++) {
    record->name = named->name;
    record->name_length = named->name_length;
  }
}

/* Sheet by sheet, and then over the whole file. */
static void records_name(Catalogue *catalogue) {
  Record *first = catalogue->list.items;
  const Record *end = first + catalogue->list.count;
  for (Record *record = first; record < end; record++) {
    if (record + 1 == end || record[1].layout->region.table != record->layout->region.table) {
      records_adopt(first, record + 1);
      first = record + 1;
    }
  }
  records_name_after_sheets(catalogue);
  records_adopt(catalogue->list.items, end);
}

/* The sorted records that are still nameless come first. Among named ones, they are of no use. */
static size_t records_pass_nameless(const RecordList *list, Diagnostics *diagnostics) {
  size_t count = 0;
  while (list->items[list->count - 1].name_length > 0 && list->items[count].name_length == 0) {
    count++;
  }
  if (count > 0) {
    const Region *region = &list->items[0].layout->region;
    const Cell *cell = NULL;
    for (int at = 0; !cell; at++) {
      cell = record_cell(list->items, at);
    }
    const Origin origin = cell_origin(region->table, cell);
    diagnostics_warn(diagnostics, &origin, "this table names none of the fabrics, and is left out");
  }
  return count;
}

static bool dossiers_gather(Catalogue *catalogue, Diagnostics *diagnostics) {
  records_name(catalogue);
  qsort(catalogue->list.items, catalogue->list.count, sizeof(Record), record_compare);
  if (!(catalogue->dossiers = calloc(catalogue->list.count, sizeof(Dossier)))) {
    return error_memory(diagnostics->error);
  }
  for (size_t i = records_pass_nameless(&catalogue->list, diagnostics); i < catalogue->list.count;
       i++) {
    const Record *record = &catalogue->list.items[i];
    if (catalogue->count == 0 || name_compare(record - 1, record) != 0) {
      if (catalogue->count == CATALOGUE_MAX_FABRICS) {
        return error_at(diagnostics->error, record->layout->region.table->path, 0,
                        "over the limit of %d fabrics in a file", CATALOGUE_MAX_FABRICS);
      }
      Dossier *dossier = &catalogue->dossiers[catalogue->count++];
      dossier->records = record;
      snprintf(dossier->name, sizeof dossier->name, "%.*s", (int)record->name_length,
               utf8_excerpt(record->name).text);
    }
    catalogue->dossiers[catalogue->count - 1].count++;
  }
  qsort(catalogue->dossiers, catalogue->count, sizeof(Dossier), dossier_compare);
  return true;
}

bool catalogue_read(Catalogue *catalogue, const char *path, const Origin *cited_at,
                    Diagnostics *diagnostics) {
  *catalogue = (Catalogue){0};
  bool ok = book_read(&catalogue->book, path, cited_at, diagnostics);
  for (size_t i = 0; ok && i < catalogue->book.count; i++) {
    ok = layouts_gather(catalogue, &catalogue->book.items[i], diagnostics);
  }
  for (size_t i = 0; ok && i < catalogue->layouts.count; i++) {
    ok = records_gather(&catalogue->list, &catalogue->layouts.items[i], diagnostics);
  }
  if (ok && catalogue->list.count == 0) {
    return error_at(diagnostics->error, path, 0,
                    "no fabric was found; a table needs headings such as 'W [g/m2]' and 'B', "
                    "with numbers below or beside them");
  }
  return ok && dossiers_gather(catalogue, diagnostics);
}

void catalogue_free(Catalogue *catalogue) {
  for (size_t i = 0; i < catalogue->layouts.count; i++) {
    layout_free(&catalogue->layouts.items[i]);
  }
  free(catalogue->layouts.items);
  free(catalogue->list.items);
  free(catalogue->dossiers);
  book_free(&catalogue->book);
  *catalogue = (Catalogue){0};
}
