/* The readers that are fuzzed. tests/fuzz/inputs has a folder for each, with its seeds and every
 * input that once broke it. Those named bad-* must be refused, and all others read. */
#pragma once

#include "base/error.h"

typedef struct {
  const char *bytes;
  size_t size;
} Input;

typedef struct {
  const char *name;
  /* Writes the input as a scratch file and reads that. Aborts if what it reads is unsound. */
  bool (*read)(Input input, Error *error);
} Target;

/* Ends with a target that has no name. */
extern const Target TARGETS[];

/* The targets that have files of their own. */
bool checkpoint_try(Input input, Error *error);

/* Also aborts on a refusal that is not one of bad input, with a message. */
bool target_try(const Target *target, Input input, Error *error);
