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
    {LABEL_SIDE, u8"direction|dir|test direction|yarn direction|orientation|方向"},
    {LABEL_SOURCE, "source|reference"},
    {LABEL_MAKE, "weave|structure|construction|type|fabric type"},
    {LABEL_REPEAT, "specimen|specimen no|replicate|rep|repeat|trial|run|test no"},
};

static bool field_is_free(const Layout *layout, int at) {
  for (LabelKind label = 0; label < LABEL_COUNT; label++) {
    if (layout->labels[label] == at) {
      return false;
    }
  }
  return layout->fields[at].heading.kind == HEADING_UNKNOWN;
}

/* Without a heading to say so, directions and branches are known by their words. Names are in the
 * first column of text or, under any title, in the last row of text before the parameters. */
static void labels_guess(Layout *layout) {
  int *labels = layout->labels, name = NO_FIELD;
  bool before_values = true;
  for (int at = 0; at < region_fields(&layout->region); at++) {
    const Cell *cell = field_is_free(layout, at) ? layout_first_cell(layout, at) : NULL;
    const bool titles = layout->region.transposed;
    before_values &= !field_has_values(&layout->fields[at]);
    Branch branch;
    if (cell && branch_parse(cell->text, &branch)) {
      labels[LABEL_BRANCH] = at;
    } else if (cell_is_side(cell) && labels[LABEL_SIDE] == NO_FIELD) {
      labels[LABEL_SIDE] = at;
    } else if (cell && before_values &&
               (name == NO_FIELD || (titles && !layout->fields[at].cell))) {
      name = at == 0 || !layout->fields[at].cell || !cell_is_numeric(cell) ? at : name;
    }
  }
  labels[LABEL_NAME] = labels[LABEL_NAME] == NO_FIELD ? name : labels[LABEL_NAME];
}

void layout_find_labels(Layout *layout) {
  int *labels = layout->labels;
  for (LabelKind label = 0; label < LABEL_COUNT; label++) {
    labels[label] = NO_FIELD;
  }
  for (size_t i = 0; i < COUNT_OF(LABELS); i++) {
    for (int at = 0; at < region_fields(&layout->region); at++) {
      const Cell *cell = layout->fields[at].cell;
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
static bool topic_is_certain(int topic, bool has_deformation) {
  if (topic_is_ordinate(topic) || topic == FABRIC_LOAD) {
    return has_deformation;
  }
  return topic != FABRIC_TWIST && topic != FABRIC_STRETCH && topic != FABRIC_DAMPING &&
         topic != FABRIC_MIU && topic != TOPIC_BENDING_LENGTH && !topic_is_abscissa(topic);
}

static bool field_fail_unit(const Layout *layout, const Field *field, Error *error) {
  const Origin origin = cell_origin(layout->region.table, field->cell);
  const Quantity quantity = term_quantity(field->heading.term);
  return error_input(error, &origin,
                     "'%s' should be %s, but its unit is not one like '%s'; correct the unit, or "
                     "rename the heading to leave it out",
                     utf8_excerpt(field->cell->text).text, quantity.kind,
                     quantity.unit[0] ? quantity.unit : "-");
}

/* Figures under an unknown heading may be a parameter by another name. */
static void field_warn_unread(const Layout *layout, int at, Diagnostics *diagnostics) {
  const Cell *heading = layout->fields[at].cell, *first = layout_first_cell(layout, at);
  if (heading && !phrase_is(heading->text, "no|nr|number|id|code") && first &&
      cell_is_numeric(first) && !first->text[strspn(first->text, "0123456789.,+-eE")]) {
    const Origin origin = cell_origin(layout->region.table, heading);
    diagnostics_warn(diagnostics, &origin, "'%s' is not a known parameter, and is left out",
                     utf8_excerpt(heading->text).text);
  }
}

/* A parameter with a wrong unit is an extra column only if another column gives its value. */
bool layout_check(const Layout *layout, Diagnostics *diagnostics) {
  const int count = region_fields(&layout->region);
  bool given[TOPIC_COUNT + 1] = {false}, has_deformation = false;
  for (const Field *field = layout->fields; field < layout->fields + count; field++) {
    given[field_topic(field)] |= field->heading.side == SIDE_BOTH && field->abscissa == NO_FIELD;
    has_deformation |= field->heading.term && topic_is_abscissa(field->heading.term->topic);
  }
  for (int at = 0; at < count; at++) {
    const Heading *heading = &layout->fields[at].heading;
    if (heading->kind == HEADING_BAD_UNIT && heading->term && !given[heading->term->topic] &&
        topic_is_certain(heading->term->topic, has_deformation && !given[FABRIC_EMT])) {
      return field_fail_unit(layout, &layout->fields[at], diagnostics->error);
    }
    if (heading->kind == HEADING_BAD_UNIT || field_is_free(layout, at)) {
      field_warn_unread(layout, at, diagnostics);
    }
  }
  return true;
}
