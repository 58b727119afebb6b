/* The fields of a table that hold no known value: labels, and extra columns. */
#include <string.h>

#include "base/array.h"
#include "io/fabric/layout.h"

/* Where several fields could have a label, the earliest line here wins. */
static const struct {
  LabelKind label;
  const char *phrases;
} LABELS[] = {
    {LABEL_NAME, "name|fabric name|sample name|material name"},
    {LABEL_NAME, "fabric|fabrics|fabric id|fabric code|fabric no|fabric sample"},
    {LABEL_NAME, u8"sample|samples|sample id|sample code|sample no|article|style|試料|試料名"},
    {LABEL_NAME, "id|code|parameter|parameters|property|properties|symbol"},
    {LABEL_DIRECTION, u8"direction|dir|test direction|yarn direction|orientation|方向"},
    {LABEL_SOURCE, "source|reference"},
    {LABEL_STRUCTURE, "weave|structure|construction|type|fabric type"},
    {LABEL_REPEAT, "specimen|specimen no|replicate|rep|repeat|trial|run|test no"},
};

bool cell_is_name_label(const TableCell *cell) {
  bool is_label = false;
  for (size_t i = 0; cell && LABELS[i].label == LABEL_NAME; i++) {
    is_label |= phrase_is(cell->text, LABELS[i].phrases);
  }
  return is_label;
}

static bool field_is_free(const TableLayout *layout, int at) {
  for (LabelKind label = 0; label < LABEL_COUNT; label++) {
    if (layout->labels[label] == at) {
      return false;
    }
  }
  return layout->fields[at].heading.kind == HEADING_UNKNOWN;
}

/* Without a heading to say so, directions and branches are known by their words. Names are in the
 * first column of text or, under any title, in the last row of text before the parameters. */
static void labels_guess(TableLayout *layout) {
  int *labels = layout->labels, name = NO_FIELD;
  bool before_values = true;
  for (int at = 0; at < region_fields(&layout->region); at++) {
    const TableCell *cell = field_is_free(layout, at) ? layout_first_cell(layout, at) : NULL;
    const bool titles = layout->region.transposed;
    before_values &= !field_has_values(&layout->fields[at]);
    LoopBranch branch;
    if (cell && branch_parse(cell->text, &branch)) {
      labels[LABEL_BRANCH] = at;
    } else if (cell_is_direction(cell) && labels[LABEL_DIRECTION] == NO_FIELD) {
      labels[LABEL_DIRECTION] = at;
    } else if (cell && before_values &&
               (name == NO_FIELD || (titles && !layout->fields[at].cell))) {
      name = at == 0 || !layout->fields[at].cell || !cell_is_numeric(cell) ? at : name;
    }
  }
  labels[LABEL_NAME] = labels[LABEL_NAME] == NO_FIELD ? name : labels[LABEL_NAME];
}

void layout_find_labels(TableLayout *layout) {
  int *labels = layout->labels;
  for (LabelKind label = 0; label < LABEL_COUNT; label++) {
    labels[label] = NO_FIELD;
  }
  for (size_t i = 0; i < COUNT_OF(LABELS); i++) {
    for (int at = 0; at < region_fields(&layout->region); at++) {
      const TableCell *cell = layout->fields[at].cell;
      if (labels[LABELS[i].label] == NO_FIELD && cell && phrase_is(cell->text, LABELS[i].phrases)) {
        labels[LABELS[i].label] = at;
      }
    }
  }
  if (labels[LABEL_NAME] == NO_FIELD) { /* then "specimen" is the name */
    labels[LABEL_NAME] = labels[LABEL_REPEAT];
    labels[LABEL_REPEAT] = NO_FIELD;
  }
  labels_guess(layout);
}

/* Words such as "twist", "stretch" and "F" also head columns about yarns and other tests. */
static bool property_is_certain(int property, bool has_deformation) {
  if (property_is_ordinate(property) || property == FABRIC_LOAD) {
    return has_deformation;
  }
  return property != FABRIC_TWIST && property != FABRIC_STRETCH && property != FABRIC_DAMPING &&
         property != FABRIC_MIU && property != PROPERTY_BENDING_LENGTH &&
         !property_is_abscissa(property);
}

static bool field_fail_unit(const TableLayout *layout, const TableField *field, Error *error) {
  const Origin origin = cell_origin(layout->region.table, field->cell);
  const QuantitySpec quantity = keyword_quantity(field->heading.keyword);
  return error_input(error, &origin,
                     "'%s' should be %s, but its unit is not one like '%s'; correct the unit, or "
                     "rename the heading to leave it out",
                     utf8_excerpt(field->cell->text).text, quantity.kind,
                     quantity.unit[0] ? quantity.unit : "-");
}

/* Figures under an unknown heading may be a parameter by another name. */
static void field_warn_unread(const TableLayout *layout, int at, Diagnostics *diagnostics) {
  const TableCell *heading = layout->fields[at].cell, *first = layout_first_cell(layout, at);
  if (heading && !phrase_is(heading->text, "no|nr|number|id|code") && first &&
      cell_is_numeric(first) && !first->text[strspn(first->text, "0123456789.,+-eE")]) {
    const Origin origin = cell_origin(layout->region.table, heading);
    diagnostics_warn(diagnostics, &origin, "'%s' is not a known parameter, and is left out",
                     utf8_excerpt(heading->text).text);
  }
}

/* A parameter with a wrong unit is an extra column only if another column gives its value. */
bool layout_check(const TableLayout *layout, Diagnostics *diagnostics) {
  const int count = region_fields(&layout->region);
  bool given[PROPERTY_COUNT + 1] = {false}, has_deformation = false;
  for (const TableField *field = layout->fields; field < layout->fields + count; field++) {
    given[field_property(field)] |=
        field->heading.direction == DIRECTION_BOTH && field->abscissa == NO_FIELD;
    has_deformation |=
        field->heading.keyword && property_is_abscissa(field->heading.keyword->property);
  }
  for (int at = 0; at < count; at++) {
    const Heading *heading = &layout->fields[at].heading;
    if (heading->kind == HEADING_BAD_UNIT && heading->keyword &&
        !given[heading->keyword->property] &&
        property_is_certain(heading->keyword->property, has_deformation && !given[FABRIC_EMT])) {
      return field_fail_unit(layout, &layout->fields[at], diagnostics->error);
    }
    if (heading->kind == HEADING_BAD_UNIT || field_is_free(layout, at)) {
      field_warn_unread(layout, at, diagnostics);
    }
  }
  return true;
}
