/* Characters and strings in UTF-8. Unlike <ctype.h>, nothing here depends on the locale. */
#pragma once

#include <stdbool.h>

enum { EXCERPT_SIZE = 80 };

typedef struct {
  char text[EXCERPT_SIZE];
} Excerpt;

bool utf8_is_digit(char byte);
bool utf8_is_letter(char byte); /* a to z, in either case */
bool utf8_is_control(char byte);
bool utf8_is_continuation(char byte); /* a byte of a character other than its first */
bool utf8_is_ascii(const char *text);
char utf8_lower(char byte);
/* True if the texts differ at most in the case of the letters a to z. */
bool utf8_equal_nocase(const char *a, const char *b);

/* If the text at `*cursor` starts with `prefix`, steps over that. */
bool utf8_skip(const char **cursor, const char *prefix);
/* The same, whatever the case of the letters a to z. */
bool utf8_skip_nocase(const char **cursor, const char *prefix);
/* Turns the full-width letters, figures and unit signs of Japanese text into ASCII. */
void utf8_fold_width(char *text);
/* Replaces each byte of ill-formed UTF-8 with a question mark. */
void utf8_repair(char *text);

/* What the user wrote, made fit to quote in a message: one short line of whole characters. */
Excerpt utf8_excerpt(const char *text);
