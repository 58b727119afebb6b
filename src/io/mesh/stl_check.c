#include "io/mesh/stl_check.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/diagnostics.h"
#include "base/utf8.h"

enum { BINARY_HEADER_SIZE = 84, BINARY_FACET_SIZE = 50, FACET_CORNERS = 3 };

static const char BLANKS[] = " \t\r\n\f", DIGITS[] = "0123456789";

/* A binary file too may begin with "solid". Only its size tells. */
static bool is_binary(FILE *stream) {
  unsigned char header[BINARY_HEADER_SIZE] = {0};
  const bool whole = fread(header, sizeof header, 1, stream) == 1;
  const uint64_t facets = little_load(header + sizeof header - sizeof(uint32_t), sizeof(uint32_t));
  return whole && fseek(stream, 0, SEEK_END) == 0 &&
         ftell(stream) == BINARY_HEADER_SIZE + (long long)facets * BINARY_FACET_SIZE;
}

/* Skips blanks, and then the word if it is there. */
static bool word_take(const char **at, const char *word) {
  *at += strspn(*at, BLANKS);
  const bool found = strcspn(*at, BLANKS) == strlen(word) && strncmp(*at, word, strlen(word)) == 0;
  *at += found ? strlen(word) : 0;
  return found;
}

static bool digits_take(const char **at) {
  const size_t count = strspn(*at, DIGITS);
  *at += count;
  return count > 0;
}

/* As lenient as Assimp: it may be NaN or infinite, have a decimal comma, or touch the next one. */
static bool number_take(const char **at) {
  *at += strspn(*at, " \t");
  *at += **at == '-' || **at == '+';
  char start[sizeof "nan"];
  snprintf(start, sizeof start, "%.3s", *at);
  if (utf8_equal_nocase(start, "nan") || utf8_equal_nocase(start, "inf")) {
    *at += strspn(*at, "NAIFTYnaifty");
    return true;
  }
  bool found = digits_take(at);
  *at += **at == '.' || **at == ',';
  found |= digits_take(at);
  if (found && (**at == 'e' || **at == 'E')) {
    ++*at;
    *at += **at == '-' || **at == '+';
    return digits_take(at);
  }
  return found;
}

static bool vector_take(const char **at) {
  bool whole = true;
  for (int axis = 0; whole && axis < 3; axis++) {
    whole = number_take(at);
  }
  return whole;
}

/* `owed` counts the vertices that the present facet still lacks. Any beyond those are ignored. */
static bool line_walk(const char *at, int *owed) {
  bool whole = true;
  while (whole && *at) {
    if (word_take(&at, "facet")) {
      whole = *owed == 0 && word_take(&at, "normal") && vector_take(&at);
      *owed = FACET_CORNERS;
    } else if (*owed > 0 && word_take(&at, "vertex")) {
      whole = vector_take(&at);
      --*owed;
    } else if (word_take(&at, "endsolid")) {
      whole = *owed == 0;
      at += strcspn(at, "\r\n");
    } else {
      if (word_take(&at, "solid")) {
        at += strspn(at, " \t"); /* to its name, which may be a keyword */
      }
      at += strcspn(at, BLANKS);
    }
  }
  return whole;
}

bool stl_check(const char *path, const Origin *cited_at, Error *error) {
  const char *ending = strrchr(path, '.');
  FILE *stream = ending && utf8_equal_nocase(ending, ".stl") ? fopen(path, "rb") : NULL;
  if (!stream) {
    return true;
  }
  bool whole = true;
  int owed = 0, number = 0;
  if (!is_binary(stream) && fseek(stream, 0, SEEK_SET) == 0) {
    char *line = NULL;
    for (size_t size = 0; whole && getline(&line, &size, stream) >= 0; number++) {
      whole = line_walk(line, &owed);
    }
    free(line);
  }
  fclose(stream);
  return (whole && owed == 0) || error_input(error, cited_at, "%s: a facet is cut short or damaged",
                                             origin_at(path, number).text);
}
