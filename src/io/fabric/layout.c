#include "io/fabric/layout.h"

#include <stdlib.h>

bool field_has_values(const Field *field) {
  return field->heading.kind == HEADING_GOOD;
}

int field_topic(const Field *field) {
  return field_has_values(field) ? field->heading.term->topic : TOPIC_COUNT;
}

bool cell_is_side(const Cell *cell) {
  Side side;
  return cell && !cell_is_numeric(cell) && side_parse(cell->text, &side);
}

bool layout_has_values(const Layout *layout, int record) {
  for (int at = 0; at < region_fields(&layout->region); at++) {
    if (field_has_values(&layout->fields[at]) &&
        cell_is_value(region_cell(&layout->region, record, at))) {
      return true;
    }
  }
  return false;
}

void layout_mark_valued(Layout *layout) {
  for (int record = 0; record < region_records(&layout->region); record++) {
    layout->valued[record] = layout_has_values(layout, record);
  }
}

const Cell *layout_first_cell(const Layout *layout, int field) {
  for (int record = layout->first_record; record < region_records(&layout->region); record++) {
    const Cell *cell = layout->valued[record] ? region_cell(&layout->region, record, field) : NULL;
    if (cell) {
      return cell;
    }
  }
  return NULL;
}

static void marks_survey(Layout *layout) {
  const Region *region = &layout->region;
  for (int record = layout->first_record; record < region_records(region); record++) {
    for (int at = 0; at < region_fields(region); at++) {
      const Cell *cell = region_cell(region, record, at);
      if (cell && field_has_values(&layout->fields[at])) {
        marks_observe(&layout->marks, cell);
      }
    }
  }
}

bool layout_read(Layout *layout, const Region *region, Diagnostics *diagnostics) {
  *layout = (Layout){*region, .fields = calloc((size_t)region_fields(region), sizeof(Field)),
                     .valued = calloc((size_t)region_records(region), sizeof(bool))};
  if (!layout->fields || !layout->valued) {
    return error_memory(diagnostics->error);
  }
  layout_read_header(layout);
  layout_pair_curves(layout);
  layout_mark_valued(layout);
  layout_find_labels(layout);
  marks_survey(layout);
  return layout_check(layout, diagnostics);
}

void layout_free(Layout *layout) {
  free(layout->fields);
  free(layout->valued);
}
