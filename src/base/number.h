/* Decimal numbers, read and written with a point whatever the locale. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define DECIMAL_COMMA_HINT "; write numbers with a decimal point, not a comma"

enum { DECIMAL = 10 }; /* the base, for strtol */
enum { NUMBER_TEXT_SIZE = 32 };

typedef struct {
  char text[NUMBER_TEXT_SIZE];
} NumberText;

/* Reads a number such as 12, -.5 or 1.0e-5 and steps over it. False if none is at the cursor;
 * "inf", "nan" and hexadecimal are not numbers. One too large for a double reads as infinity. */
bool number_scan(const char **cursor, double *value);
/* At most six significant digits, for messages. */
NumberText number_text(double value);
/* The same, after rounding to `places` decimal places. */
NumberText number_text_rounded(double value, int places);
/* All the digits that a spreadsheet keeps. */
NumberText number_text_full(double value);
/* As vsnprintf. */
void number_format(char *text, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
/* YAML reads {radius: 0,25} as a radius of 0 and a key "25". True for a key that looks like that.
 */
bool number_is_decimal_tail(const char *key);
