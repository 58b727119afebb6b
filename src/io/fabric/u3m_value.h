/* Values of a U3M or FAB file, each knowing the path that leads to it. */
#ifndef DRAPE_IO_FABRIC_U3M_VALUE_H
#define DRAPE_IO_FABRIC_U3M_VALUE_H

#include <jansson.h>

#include "io/fabric/sheet.h"

typedef struct {
  json_t *json;  /* NULL if absent or null */
  Origin origin; /* "fab.json: raw_data.L.S2" */
  char joint;    /* what comes before the next key */
} U3mValue;

U3mValue u3m_root(json_t *json, const char *path);
/* Letter case does not matter: versions of the format differ in it. */
U3mValue u3m_member(const U3mValue *object, const char *key);
/* A number, or a string that holds one. False for anything else. */
bool u3m_number(const json_t *json, double *number);

/* Enters the tensile loops of a FAB file's `raw_data`, and from its bias test the shear rigidity,
 * unless the sheet has that. */
bool u3m_enter_cycles(const U3mValue *raw, Sheet *sheet, Diagnostics *diagnostics);

#endif
