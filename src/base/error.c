#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/number.h"

bool error_fail(Error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  error->status = DRAPE_FAILED;
  number_format(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  return false;
}

bool error_input(Error *error, const Origin *origin, const char *format, ...) {
  const int used =
      origin ? snprintf(error->message, sizeof error->message, "%s: ", origin->text) : 0;
  va_list arguments;
  va_start(arguments, format);
  error->status = DRAPE_BAD_INPUT;
  number_format(error->message + used, sizeof error->message - (size_t)used, format, arguments);
  va_end(arguments);
  return false;
}
