#include "base/diagnostics.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"

/* Bytes. The rest of an Origin is for the line number and the name of a key. */
enum { LONGEST_PATH_SHOWN = sizeof(Origin) * 3 / 4 };

static bool warning_is_repeat(const Diagnostics *diagnostics, const Warning *warning) {
  for (size_t i = 0; i < diagnostics->warning_count; i++) {
    if (strcmp(diagnostics->warnings[i].text, warning->text) == 0) {
      return true;
    }
  }
  return false;
}

void diagnostics_warn(Diagnostics *diagnostics, const Origin *origin, const char *format, ...) {
  static const Warning OVERFLOW = {"further warnings are left out"};
  Warning warning;
  const int used = snprintf(warning.text, sizeof warning.text, "%s: ", origin->text);
  va_list arguments;
  va_start(arguments, format);
  number_format(warning.text + used, sizeof warning.text - (size_t)used, format, arguments);
  va_end(arguments);

  const size_t room = DIAGNOSTICS_MAX_WARNINGS - diagnostics->warning_count;
  if (room > 0 && !warning_is_repeat(diagnostics, &warning)) {
    diagnostics->warnings[diagnostics->warning_count++] = room > 1 ? warning : OVERFLOW;
  }
}

Origin origin_at(const char *file, int line) {
  const size_t length = strlen(file);
  const char *ellipsis = "";
  if (length > LONGEST_PATH_SHOWN) {
    ellipsis = "...";
    file += length - LONGEST_PATH_SHOWN;
    while (utf8_is_continuation(*file)) {
      file++;
    }
  }
  return line > 0 ? label_of("%s%s:%d", ellipsis, file, line) : label_of("%s%s", ellipsis, file);
}

bool error_in_file(Error *error, const char *file, int line, const char *format, ...) {
  char cause[DRAPE_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  number_format(cause, sizeof cause, format, arguments);
  va_end(arguments);
  return error_input(error, NULL, "%s: %s", origin_at(file, line).text, cause);
}
