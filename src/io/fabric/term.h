/* What a table can say of a fabric, and the names under which labs say it. */
#ifndef DRAPE_IO_FABRIC_TERM_H
#define DRAPE_IO_FABRIC_TERM_H

#include "base/quantity.h"
#include "model/fabric.h"

/* Each FabricParameter is a topic too, with the same number. */
typedef enum {
  TOPIC_E5 = FABRIC_PARAMETER_COUNT, /* FAST: strain at 5 gf/cm */
  TOPIC_E20,
  TOPIC_E100,
  TOPIC_EB5, /* on the bias */
  TOPIC_BENDING_LENGTH,
  TOPIC_DRAPE,  /* the measured Cusick coefficient */
  TOPIC_STRAIN, /* these three are what a curve is drawn against */
  TOPIC_ANGLE,
  TOPIC_CURVATURE,
  TOPIC_FORCE, /* and these two what it shows */
  TOPIC_MOMENT,
  TOPIC_COUNT
} Topic;

typedef struct {
  int topic;           /* a Topic or a FabricParameter */
  const char *symbol;  /* for messages */
  const char *unit;    /* of a bare number */
  const char *phrases; /* as in words.h */
} Term;

/* If a term's name is at the cursor, steps over it. A direction may follow within the word, as in
 * "EMT1". */
const Term *term_take(const char **cursor);
/* The usual one for the topic. */
const Term *term_of(int topic);
Quantity term_quantity(const Term *term);

bool topic_is_abscissa(int topic);
bool topic_is_ordinate(int topic);

#endif
