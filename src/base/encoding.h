/* Detecting the encoding of a file's bytes. Each name is one that iconv knows. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* UTF-16 or UTF-32 with its byte order, or NULL for any other. */
const char *encoding_detect_wide(const char *bytes, size_t size);
/* For bytes that are not UTF-8: true if they are likelier Shift-JIS than Windows-1252. */
bool encoding_looks_japanese(const char *bytes, size_t size);
