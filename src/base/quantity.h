/* A number with an optional unit, such as "30 cm", as a checked value in SI. */
#pragma once

#include "base/error.h"

typedef struct {
  double least, most; /* SI; both are allowed */
} Range;

/* What a value has to be. */
typedef struct {
  const char *kind; /* for messages: "a length" */
  const char *unit; /* of a bare number; any unit of the same dimension may be written */
  Range range;
} QuantitySpec;

bool quantity_parse(const QuantitySpec *quantity, const char *text, double *si,
                    const Origin *origin, Error *error);
bool quantity_takes_unit(const QuantitySpec *quantity, const char *unit);
/* What follows the number that the text starts with; NULL if there is no number. */
const char *quantity_unit_in(const char *text);
/* True for a number that no unit follows. */
bool quantity_is_bare(const char *text);
/* An SI value as a bare number. */
double quantity_from_si(const QuantitySpec *quantity, double si);

/* Allows for the rounding in a conversion of units. */
bool range_holds(Range range, double value);
