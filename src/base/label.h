/* A short text that is passed by value: part of a message, a caption, or a file's name. */
#pragma once

#include "drape.h"

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

typedef struct {
  char text[DRAPE_MESSAGE_SIZE / 2];
} Label;

/* Numbers get a decimal point in any locale. Text that is too long is cut short. */
Label label_of(const char *format, ...) PRINTF_LIKE(1, 2);
