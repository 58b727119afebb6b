#include "base/label.h"

#include <stdarg.h>

#include "base/number.h"

Label label_of(const char *format, ...) {
  Label label;
  va_list arguments;
  va_start(arguments, format);
  number_format(label.text, sizeof label.text, format, arguments);
  va_end(arguments);
  return label;
}
