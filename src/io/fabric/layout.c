#include "io/fabric/layout.h"

#include <stdlib.h>

bool field_has_values(const TableField *field) {
  return field->heading.kind == HEADING_GOOD;
}

int field_property(const TableField *field) {
  return field_has_values(field) ? field->heading.keyword->property : PROPERTY_COUNT;
}

bool cell_is_direction(const TableCell *cell) {
  TestDirection direction;
  return cell && !cell_is_numeric(cell) && direction_parse(cell->text, &direction);
}

/* A title or a footnote may be merged across anything, so only a value spreads to other fields. */
const TableCell *layout_cell(const TableLayout *layout, int record, int field) {
  const TableRegion *region = &layout->region;
  const TableCell *shown = region_cell_shown(region, record, field);
  if (!shown) {
    return NULL;
  }
  const RegionPlace first = region_place(region, shown);
  const bool spreads =
      first.record >= 0 && first.field >= 0 &&
      (first.record == record || first.record != region->header) &&
      (first.field == field || (cell_is_value(shown) && field_has_values(&layout->fields[field]) &&
                                field_has_values(&layout->fields[first.field])));
  return spreads ? shown : NULL;
}

bool layout_has_values(const TableLayout *layout, int record) {
  for (int at = 0; at < region_fields(&layout->region); at++) {
    if (field_has_values(&layout->fields[at]) && cell_is_value(layout_cell(layout, record, at))) {
      return true;
    }
  }
  return false;
}

void layout_cache_has_values(TableLayout *layout) {
  for (int record = 0; record < region_records(&layout->region); record++) {
    layout->has_values[record] = layout_has_values(layout, record);
  }
}

const TableCell *layout_first_cell(const TableLayout *layout, int field) {
  for (int record = layout->first_record; record < region_records(&layout->region); record++) {
    const TableCell *cell =
        layout->has_values[record] ? region_cell(&layout->region, record, field) : NULL;
    if (cell) {
      return cell;
    }
  }
  return NULL;
}

static void marks_scan(TableLayout *layout) {
  const TableRegion *region = &layout->region;
  for (int record = layout->first_record; record < region_records(region); record++) {
    for (int at = 0; at < region_fields(region); at++) {
      const TableCell *cell = region_cell(region, record, at);
      if (cell && field_has_values(&layout->fields[at])) {
        marks_observe(&layout->marks, cell);
      }
    }
  }
}

bool layout_read(TableLayout *layout, const TableRegion *region, Diagnostics *diagnostics) {
  *layout =
      (TableLayout){*region, .fields = calloc((size_t)region_fields(region), sizeof(TableField)),
                    .has_values = calloc((size_t)region_records(region), sizeof(bool))};
  if (!layout->fields || !layout->has_values) {
    return error_memory(diagnostics->error);
  }
  layout_read_header(layout);
  layout_pair_curves(layout);
  layout_cache_has_values(layout);
  layout_find_labels(layout);
  marks_scan(layout);
  return layout_check(layout, diagnostics);
}

void layout_free(TableLayout *layout) {
  free(layout->fields);
  free(layout->has_values);
}
