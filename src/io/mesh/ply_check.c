#include "io/mesh/ply_check.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/diagnostics.h"
#include "base/number.h"
#include "base/utf8.h"

enum { WORD_SIZE = 64, MAX_ELEMENTS = 32, MAX_PROPERTIES = 256 };

typedef enum { FORMAT_TEXT, FORMAT_LITTLE_ENDIAN, FORMAT_BIG_ENDIAN } PlyFormat;

typedef struct {
  char text[WORD_SIZE]; /* empty at the end of the file */
} PlyWord;

/* In bytes. A list starts with its length; a single value has a length_size of 0. */
typedef struct {
  size_t length_size, value_size;
} PlyProperty;

typedef struct {
  PlyWord name;
  unsigned long long count;
  int first, end; /* its run of properties */
} PlyElement;

typedef struct {
  FILE *stream;
  PlyFormat format;
  PlyElement elements[MAX_ELEMENTS];
  PlyProperty properties[MAX_PROPERTIES];
  int element_count, property_count;
} PlyFile;

/* Leaves the blank after it unread. */
static PlyWord word_read(FILE *stream) {
  PlyWord word;
  return fscanf(stream, "%63s", word.text) == 1 ? word : (PlyWord){""};
}

static bool word_is(PlyWord word, const char *text) {
  return utf8_equal_nocase(word.text, text);
}

static void line_finish(FILE *stream) {
  int byte = 0;
  while (byte != EOF && byte != '\n' && byte != '\r') {
    byte = getc(stream);
  }
  if (byte == '\r' && (byte = getc(stream)) != '\n') {
    ungetc(byte, stream);
  }
}

/* 0 if unknown. A type and its unsigned form end alike. */
static size_t type_size(PlyWord type) {
  static const struct {
    const char *name;
    size_t size;
  } TYPES[] = {{"char", 1},  {"int8", 1},  {"short", 2},   {"int16", 2},  {"int", 4},
               {"int32", 4}, {"float", 4}, {"float32", 4}, {"double", 8}, {"float64", 8}};
  for (size_t i = 0; i < COUNT_OF(TYPES); i++) {
    if (utf8_equal_nocase(type.text + (type.text[0] == 'u'), TYPES[i].name)) {
      return TYPES[i].size;
    }
  }
  return 0;
}

static void property_declare(PlyFile *ply) {
  const PlyWord type = word_read(ply->stream);
  PlyProperty *property = &ply->properties[ply->property_count++];
  property->length_size = word_is(type, "list") ? type_size(word_read(ply->stream)) : 0;
  property->value_size = type_size(word_is(type, "list") ? word_read(ply->stream) : type);
  if (ply->element_count > 0) {
    ply->elements[ply->element_count - 1].end = ply->property_count;
  }
}

static void element_declare(PlyFile *ply) {
  PlyElement *element = &ply->elements[ply->element_count++];
  element->name = word_read(ply->stream);
  element->count = strtoull(word_read(ply->stream).text, NULL, DECIMAL);
  element->first = element->end = ply->property_count;
}

/* False if it has no end. What there is no room for is left unchecked. */
static bool header_read(PlyFile *ply) {
  PlyWord word;
  do {
    word = word_read(ply->stream);
    const bool room = ply->element_count < MAX_ELEMENTS && ply->property_count < MAX_PROPERTIES;
    if (word_is(word, "format")) {
      const PlyWord format = word_read(ply->stream);
      ply->format = word_is(format, "binary_little_endian") ? FORMAT_LITTLE_ENDIAN
                    : word_is(format, "binary_big_endian")  ? FORMAT_BIG_ENDIAN
                                                            : FORMAT_TEXT;
    } else if (room && word_is(word, "element")) {
      element_declare(ply);
    } else if (room && word_is(word, "property")) {
      property_declare(ply);
    }
    line_finish(ply->stream);
  } while (word.text[0] && !word_is(word, "end_header"));
  return word.text[0];
}

/* Gives the value as an unsigned integer, which has a meaning for the length of a list. */
static bool value_read(PlyFile *ply, size_t size, uint64_t *value) {
  if (ply->format == FORMAT_TEXT) {
    const PlyWord word = word_read(ply->stream);
    *value = strtoull(word.text, NULL, DECIMAL);
    return word.text[0];
  }
  unsigned char bytes[sizeof *value];
  const bool whole = size > 0 && fread(bytes, 1, size, ply->stream) == size;
  *value = 0;
  for (size_t i = 0; whole && i < size; i++) {
    *value = *value << CHAR_BIT | bytes[ply->format == FORMAT_BIG_ENDIAN ? i : size - 1 - i];
  }
  return whole;
}

static bool item_skip(PlyFile *ply, const PlyElement *element) {
  bool whole = true;
  for (int p = element->first; whole && p < element->end; p++) {
    const PlyProperty *property = &ply->properties[p];
    uint64_t length = 1, value;
    whole = property->length_size == 0 || value_read(ply, property->length_size, &length);
    for (uint64_t i = 0; whole && i < length; i++) {
      whole = value_read(ply, property->value_size, &value);
    }
  }
  return whole;
}

static bool ply_walk(PlyFile *ply, const Origin *file, const Origin *cited_at, Error *error) {
  if (!header_read(ply)) {
    return error_input(error, cited_at, "%s: the file ends before 'end_header'", file->text);
  }
  for (int e = 0; e < ply->element_count; e++) {
    const PlyElement *element = &ply->elements[e];
    for (unsigned long long i = 0; element->first < element->end && i < element->count; i++) {
      if (!item_skip(ply, element)) {
        return error_input(error, cited_at,
                           "%s: the file is cut short or damaged at %s %llu of %llu", file->text,
                           utf8_excerpt(element->name.text).text, i + 1, element->count);
      }
    }
  }
  return true;
}

bool ply_check(const char *path, const Origin *cited_at, Error *error) {
  PlyFile ply = {.stream = fopen(path, "rb")};
  if (!ply.stream) {
    return true;
  }
  const Origin file = origin_at(path, 0);
  PlyWord magic = word_read(ply.stream);
  magic.text[sizeof "ply" - 1] = '\0'; /* Assimp looks no further */
  const bool ok = !word_is(magic, "ply") || ply_walk(&ply, &file, cited_at, error);
  fclose(ply.stream);
  return ok;
}
