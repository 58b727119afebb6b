/* Which fields of a table are curves, and what each is drawn against. */
#include "io/fabric/layout.h"

static bool field_is_ordinate(const Field *field) {
  return topic_is_ordinate(field_topic(field)) ||
         (field_topic(field) == FABRIC_LOAD && !phrase_prefix(field->cell->text, "max|full|fm"));
}

/* What a curve shows follows from what it is drawn against: "load" or "loading" does not say. */
static void field_pair(Layout *layout, int at, int abscissa) {
  Field *field = &layout->fields[at];
  const bool bending = field_topic(&layout->fields[abscissa]) == TOPIC_CURVATURE;
  field->heading.term = term_of(bending ? TOPIC_MOMENT : TOPIC_FORCE);
  field->abscissa = abscissa;
  const Quantity quantity = term_quantity(field->heading.term);
  if (field->heading.unit.text[0] && !quantity_takes_unit(&quantity, field->heading.unit.text)) {
    field->heading.kind = HEADING_BAD_UNIT;
    field->abscissa = NO_FIELD;
  }
}

/* A force is drawn against the deformation before it or, if the table starts with a force, after
 * it. Either is an extra column without the other. */
void layout_pair_curves(Layout *layout) {
  const int count = region_fields(&layout->region);
  int first = 0;
  while (first < count && !topic_is_abscissa(field_topic(&layout->fields[first])) &&
         !field_is_ordinate(&layout->fields[first])) {
    first++;
  }
  const bool backwards = first < count && field_is_ordinate(&layout->fields[first]);
  int abscissa = NO_FIELD;
  bool paired = false;
  for (int i = 0; i < count; i++) {
    const int at = backwards ? count - 1 - i : i;
    abscissa = topic_is_abscissa(field_topic(&layout->fields[at])) ? at : abscissa;
    if (field_is_ordinate(&layout->fields[at]) && abscissa != NO_FIELD) {
      field_pair(layout, at, abscissa);
      paired = true;
    }
  }
  for (Field *field = layout->fields; field < layout->fields + count; field++) {
    if ((topic_is_ordinate(field_topic(field)) && field->abscissa == NO_FIELD) ||
        (topic_is_abscissa(field_topic(field)) && !paired)) {
      field->heading.kind = HEADING_UNKNOWN;
    }
  }
}
