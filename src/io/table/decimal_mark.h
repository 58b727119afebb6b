/* Numbers in cells, which may have a decimal point or a decimal comma. */
#pragma once

#include "io/table/table.h"

/* The marks that a table's numbers show to be decimal ones. Start with `{0}`. */
typedef struct {
  bool point, comma;
} DecimalMarks;

void marks_observe(DecimalMarks *marks, const TableCell *cell);
/* True for a dash, "n/a" and the like, and for NULL: a value that was not measured. */
bool cell_is_missing(const TableCell *cell);
/* The cell with a decimal point, and without a tolerance ("+- 0.2"). Fails where a mark could as
 * well group thousands, as in 1,234, and the table's other numbers do not settle it. */
bool cell_spell_number(const TableCell *cell, DecimalMarks marks, Excerpt *number,
                       const Origin *origin, Error *error);
