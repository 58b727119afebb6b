/* Large inputs, and a process of little memory and time to read them in. */
#pragma once

#include "base/error.h"

/* A text, so many times over. Each @ in it becomes the number of the repeat. */
typedef struct {
  const char *text;
  size_t times;
} IndexRange;

/* Joins its arguments, which are Stretches. The result lasts for the next few calls. */
#define spell(...) stretches_join((const IndexRange[]){__VA_ARGS__, {NULL, 0}})
const char *stretches_join(const IndexRange *stretches);

/* Loads a scene and sets it up, in a process that has 512 MiB of address space and 10 s of CPU
 * time, unless it is built with ASan. The status is DRAPE_OK if all went well. */
Error confined_check(const char *path, const char *override);
/* False under ASan. */
bool confined_has_caps(void);
