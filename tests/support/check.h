/* cmocka, with the assertions and scratch files that many tests share. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "drape.h"

/* Each of these fails on NaN. */
#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
  assert_between(value, (expected) - (tolerance), (expected) + (tolerance))
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
/* Fails with the error's message unless the call returned true. */
#define assert_ok(call, error) ((call) ? (void)0 : check_fail(error, __FILE__, __LINE__))

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);
void check_contains(const char *text, const char *part, const char *file, int line);
_Noreturn void check_fail(const drape_error *error, const char *file, int line);

/* The path of `name` in a folder that is removed when the test program ends. It stays valid for
 * the next few calls. */
const char *scratch_path(const char *name);
/* Writes a scratch file and returns its path. */
const char *scratch_bytes(const char *name, const char *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);

/* Skips the rest of a long test if the environment has QUICK. */
void skip_if_quick(void);

/* Switches to Turkish, which has a decimal comma and no lower-case i for I. False if it cannot. */
bool locale_use_decimal_comma(void);
