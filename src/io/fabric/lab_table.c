#include "io/fabric/lab_table.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/scalar.h"
#include "io/fabric/instrument.h"
#include "io/table/workbook.h"

static bool layouts_gather(LabTable *lab, const Table *table, Diagnostics *diagnostics) {
  TableRegion region = {0};
  while (region_find(&region, table, region.bottom)) {
    if (!LIST_ADD(lab->layouts, (TableLayout){0})) {
      return error_memory(diagnostics->error);
    }
    if (!layout_read(&lab->layouts.items[lab->layouts.count - 1], &region, diagnostics)) {
      return false;
    }
  }
  return true;
}

static Instrument layout_instrument(const TableLayout *layout) {
  PropertySet given = {0};
  for (int at = 0; at < region_fields(&layout->region); at++) {
    given.has[field_property(&layout->fields[at])] = true;
  }
  return instrument_of(&given, layout->region.table->sheet.text);
}

static void layout_take_units(TableLayout *layout, unsigned instruments, Diagnostics *diagnostics) {
  for (TableField *field = layout->fields; field < layout->fields + region_fields(&layout->region);
       field++) {
    if (instruments == INSTRUMENT_FAST) {
      heading_take_fast_unit(&field->heading);
    } else if (instruments & INSTRUMENT_FAST && heading_needs_instrument(&field->heading)) {
      const Origin origin = cell_origin(layout->region.table, field->cell);
      diagnostics_warn(diagnostics, &origin,
                       "'%s' is read in %s, as from KES, but the file also has FAST results; write "
                       "its unit",
                       utf8_excerpt(field->cell->text).text, field->heading.keyword->unit);
    }
  }
}

/* A table that does not show its instrument has that of the rest of the file. */
static void layouts_take_units(LabTable *lab, Diagnostics *diagnostics) {
  unsigned in_file = INSTRUMENT_UNKNOWN;
  for (size_t i = 0; i < lab->layouts.count; i++) {
    in_file |= layout_instrument(&lab->layouts.items[i]);
  }
  for (size_t i = 0; i < lab->layouts.count; i++) {
    const Instrument own = layout_instrument(&lab->layouts.items[i]);
    layout_take_units(&lab->layouts.items[i], own == INSTRUMENT_UNKNOWN ? in_file : own,
                      diagnostics);
  }
}

static int name_compare(const TableRecord *a, const TableRecord *b) {
  for (size_t i = 0; i < a->name_length && i < b->name_length; i++) {
    if (utf8_lower(a->name[i]) != utf8_lower(b->name[i])) {
      return utf8_lower(a->name[i]) - utf8_lower(b->name[i]);
    }
  }
  return COMPARE(a->name_length, b->name_length);
}

static int place_compare(const TableRecord *a, const TableRecord *b) {
  return a->layout != b->layout ? (int)(a->layout - b->layout) : a->index - b->index;
}

/* These two are for qsort. */
static int record_compare(const void *a, const void *b) {
  const int by_name = name_compare(a, b);
  return by_name ? by_name : place_compare(a, b);
}

static int fabric_compare(const void *a, const void *b) {
  return place_compare(((const FabricRecords *)a)->records, ((const FabricRecords *)b)->records);
}

static bool layout_has_weight(const TableLayout *layout) {
  for (int at = 0; at < region_fields(&layout->region); at++) {
    if (field_property(&layout->fields[at]) == FABRIC_WEIGHT) {
      return true;
    }
  }
  return false;
}

/* Where several sheets have a weight, each is a fabric, unless they are named after directions. */
static void records_name_after_sheets(LabTable *lab) {
  const Table *weighed = NULL;
  bool several = false;
  for (size_t i = 0; i < lab->layouts.count; i++) {
    if (layout_has_weight(&lab->layouts.items[i])) {
      several |= weighed && weighed != lab->layouts.items[i].region.table;
      weighed = lab->layouts.items[i].region.table;
    }
  }
  for (size_t i = 0; several && i < lab->list.count; i++) {
    TableRecord *record = &lab->list.items[i];
    if (record->name_length == 0) {
      TestDirection unused;
      record->name = record->layout->region.table->sheet.text;
      record->name_length = direction_split(record->name, &unused);
    }
  }
}

/* If records `first` to `end` name just one fabric, the nameless ones belong to it too. */
static void records_share_name(TableRecord *first, const TableRecord *end) {
  const TableRecord *named = NULL;
  for (const TableRecord *record = first; record < end; record++) {
    if (record->name_length > 0 && named && name_compare(named, record) != 0) {
      return;
    }
    named = !named && record->name_length > 0 ? record : named;
  }
  for (TableRecord *record = first; named && record < end; record++) {
    record->name = named->name;
    record->name_length = named->name_length;
  }
}

/* Sheet by sheet, and then over the whole file. */
static void records_name(LabTable *lab) {
  TableRecord *first = lab->list.items;
  const TableRecord *end = first + lab->list.count;
  for (TableRecord *record = first; record < end; record++) {
    if (record + 1 == end || record[1].layout->region.table != record->layout->region.table) {
      records_share_name(first, record + 1);
      first = record + 1;
    }
  }
  records_name_after_sheets(lab);
  records_share_name(lab->list.items, end);
}

/* The sorted records that are still nameless come first. Among named ones, they are of no use. */
static size_t records_skip_nameless(const RecordList *list, Diagnostics *diagnostics) {
  size_t count = 0;
  while (list->items[list->count - 1].name_length > 0 && list->items[count].name_length == 0) {
    count++;
  }
  if (count > 0) {
    const TableRegion *region = &list->items[0].layout->region;
    const TableCell *cell = NULL;
    for (int at = 0; !cell; at++) {
      cell = record_cell(list->items, at);
    }
    const Origin origin = cell_origin(region->table, cell);
    diagnostics_warn(diagnostics, &origin, "this table names none of the fabrics, and is left out");
  }
  return count;
}

static bool fabrics_gather(LabTable *lab, Diagnostics *diagnostics) {
  records_name(lab);
  qsort(lab->list.items, lab->list.count, sizeof(TableRecord), record_compare);
  if (!(lab->fabrics = calloc(lab->list.count, sizeof(FabricRecords)))) {
    return error_memory(diagnostics->error);
  }
  for (size_t i = records_skip_nameless(&lab->list, diagnostics); i < lab->list.count; i++) {
    const TableRecord *record = &lab->list.items[i];
    if (lab->count == 0 || name_compare(record - 1, record) != 0) {
      if (lab->count == LAB_TABLE_MAX_FABRICS) {
        return error_in_file(diagnostics->error, record->layout->region.table->path, 0,
                             "over the limit of %d fabrics in a file", LAB_TABLE_MAX_FABRICS);
      }
      FabricRecords *fabric = &lab->fabrics[lab->count++];
      fabric->records = record;
      snprintf(fabric->name, sizeof fabric->name, "%.*s", (int)record->name_length,
               utf8_excerpt(record->name).text);
    }
    lab->fabrics[lab->count - 1].count++;
  }
  qsort(lab->fabrics, lab->count, sizeof(FabricRecords), fabric_compare);
  return true;
}

bool lab_table_read(LabTable *lab, const char *path, const Origin *cited_at,
                    Diagnostics *diagnostics) {
  *lab = (LabTable){0};
  bool ok = workbook_read(&lab->book, path, cited_at, diagnostics);
  for (size_t i = 0; ok && i < lab->book.count; i++) {
    ok = layouts_gather(lab, &lab->book.items[i], diagnostics);
  }
  if (ok) {
    layouts_take_units(lab, diagnostics);
  }
  for (size_t i = 0; ok && i < lab->layouts.count; i++) {
    ok = records_gather(&lab->list, &lab->layouts.items[i], diagnostics);
  }
  if (ok && lab->list.count == 0) {
    return error_in_file(diagnostics->error, path, 0,
                         "no fabric was found; a table needs headings such as 'W [g/m2]' and 'B', "
                         "with numbers below or beside them");
  }
  return ok && fabrics_gather(lab, diagnostics);
}

void lab_table_free(LabTable *lab) {
  for (size_t i = 0; i < lab->layouts.count; i++) {
    layout_free(&lab->layouts.items[i]);
  }
  free(lab->layouts.items);
  free(lab->list.items);
  free(lab->fabrics);
  workbook_free(&lab->book);
  *lab = (LabTable){0};
}
