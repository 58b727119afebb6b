/* Reporting a failure to the caller. Each function returns false, for `return error_...()`. */
#pragma once

#include "base/label.h"

typedef drape_error Error;

/* Where the user wrote something: "scene.yaml:12", or "--set fps". */
typedef Label Origin;

/* The run cannot go on. */
bool error_fail(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* The user's input is at fault. The message starts with `origin`, unless that is NULL. */
bool error_input(Error *error, const Origin *origin, const char *format, ...) PRINTF_LIKE(3, 4);

static inline bool error_memory(Error *error) {
  error_fail(error, "out of memory");
  return false;
}
