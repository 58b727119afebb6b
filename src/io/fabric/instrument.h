/* KES and FAST use the symbols W, B and G with different units, so a number without its unit means
 * nothing until the instrument is known. */
#pragma once

#include "io/fabric/heading.h"

/* Bits of a set. */
typedef enum { INSTRUMENT_UNKNOWN = 0, INSTRUMENT_KES = 1, INSTRUMENT_FAST = 2 } Instrument;

typedef struct {
  bool has[PROPERTY_COUNT + 1];
} PropertySet;

/* By the properties that only one of them measures; or else by a title, which may be empty. */
Instrument instrument_of(const PropertySet *given, const char *title);
/* Whether the unit of a bare number under it depends on the instrument. */
bool heading_needs_instrument(const Heading *heading);
void heading_take_fast_unit(Heading *heading);
