/* Decoding text files of any common encoding into plain UTF-8. All input passes through here. */
#pragma once

#include "base/error.h"

enum { TEXT_MAX_MEBIBYTES = 16 };

/* No byte-order mark or NUL; lines end in \n; spaces and minus signs are those of ASCII. */
typedef struct {
  char *bytes; /* [size + 1], ending in NUL */
  size_t size;
  const char *guessed; /* the code page that bytes other than UTF-8 were taken for, or NULL */
} Text;

/* Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Other bytes are Shift-JIS if
 * they look Japanese, or else Windows-1252. `name` is for messages. After a failure, `text` is
 * empty. */
bool text_decode(Text *text, const char *bytes, size_t size, const char *name, Error *error);
/* `cited_at` is where the user named the file, or NULL. */
bool text_read(Text *text, const char *path, const Origin *cited_at, Error *error);
/* Makes line ends, spaces and minus signs plain, and sets the size. Both readers do this. */
void text_tidy(Text *text);
void text_free(Text *text);

/* The number, from 1, of the line that holds the byte at `offset`. */
int text_line_at(const Text *text, size_t offset);
