/* What a heading such as "B_warp [cN.cm2/cm]" says: a term, a direction and a unit. */
#ifndef DRAPE_IO_FABRIC_HEADING_H
#define DRAPE_IO_FABRIC_HEADING_H

#include "base/unit.h"
#include "io/fabric/cycle.h"
#include "io/fabric/term.h"
#include "io/fabric/words.h"

typedef enum {
  HEADING_UNKNOWN,
  HEADING_UNUSED,   /* known, but of no use here: a spread, or a compression test */
  HEADING_BAD_UNIT, /* a term, and then what is no unit of it */
  HEADING_GOOD,
} HeadingKind;

typedef struct {
  HeadingKind kind;
  const Term *term; /* of the last two kinds */
  Side side;
  Branch branch;
  UnitText unit; /* empty if none is written */
} Heading;

Heading heading_parse(const char *text);
/* Takes in a further cell of the same heading, such as one of a row of units. Of two names,
 * the KES symbol sets the unit of a bare number. */
void heading_extend(Heading *heading, const char *text);
/* True if the whole text is "loading", "unloading" or the like. */
bool branch_parse(const char *text, Branch *branch);

#endif
