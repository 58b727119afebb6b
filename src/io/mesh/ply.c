#include "io/mesh/ply.h"

#include <stdlib.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/number.h"
#include "base/text.h"
#include "io/mesh/ply_header.h"
#include "io/mesh/polygon_lists.h"

static const double MAX_COORDINATE = 1e30;
enum { END_OF_STRIP = -1 };

typedef struct {
  PlyFile file;
  PolygonLists lists;
  LIST(uint32_t) corners; /* of the present face or strip */
  const PlyElement *element;
  uint64_t item;
} PlyReader;

static int reader_line(const PlyReader *reader) {
  return reader->file.format == PLY_TEXT ? reader->file.line : 0;
}

static bool item_fail(const PlyReader *reader, const char *cause, const char *detail) {
  return error_in_file(
      reader->file.error, reader->file.path, reader_line(reader), "%s at %s %llu of %llu%s", cause,
      utf8_excerpt(reader->element->name.text).text, (unsigned long long)reader->item + 1,
      (unsigned long long)reader->element->count, detail);
}

static bool item_fail_short(const PlyReader *reader) {
  return item_fail(reader, "the file is cut short or damaged", "");
}

static double binary_value(Bytes bytes, PlyType type, bool big_endian) {
  uint64_t bits = 0;
  for (size_t k = 0; k < type.size; k++) {
    bits = bits << CHAR_BIT | bytes.start[big_endian ? k : type.size - 1 - k];
  }
  if (type.kind == PLY_REAL) {
    return real_from_bits(bits, type.size);
  }
  return type.kind == PLY_SIGNED ? (double)signed_from_bits(bits, type.size) : (double)bits;
}

/* Text that is not needed may be anything, such as "nan" for a normal. */
static bool value_take(PlyReader *reader, PlyType type, bool needed, double *value) {
  PlyFile *file = &reader->file;
  if (file->format != PLY_TEXT) {
    const Bytes bytes = bytes_cut(&file->rest, type.size);
    *value =
        bytes.size == type.size ? binary_value(bytes, type, file->format == PLY_BIG_ENDIAN) : 0;
    return bytes.size == type.size || item_fail_short(reader);
  }
  const Excerpt word = ply_take_word(file);
  const char *end = word.text;
  if (!*end) {
    return item_fail_short(reader);
  }
  return !needed || (number_scan(&end, value) && !*end) ||
         item_fail(reader, label_of("'%s' is not a number,", utf8_excerpt(word.text).text).text,
                   *end == ',' ? DECIMAL_COMMA_HINT : "");
}

static bool corner_add(PlyReader *reader, PlyRole role, double index) {
  if (role == PLY_STRIPS && (index == END_OF_STRIP || index == UINT32_MAX)) {
    reader->corners.count = 0;
    return true;
  }
  const uint64_t vertices = reader->file.vertex_count;
  if (!(index >= 0 && index < (double)MIN(vertices, UINT32_MAX) && index == floor(index))) {
    return item_fail(
        reader, label_of("there is no vertex %s,", number_text_full(index).text).text,
        label_of("; the file has %llu, counted from 0", (unsigned long long)vertices).text);
  }
  return (LIST_ADD(reader->corners, (uint32_t)index) &&
          (role != PLY_STRIPS || reader->corners.count < FACE_MIN_CORNERS ||
           lists_add_strip_triangle(&reader->lists, reader->corners.items,
                                    reader->corners.count - 1, reader_line(reader)))) ||
         error_memory(reader->file.error);
}

static bool list_read(PlyReader *reader, const PlyProperty *property) {
  const bool needed = property->role != PLY_UNUSED;
  double length = 0, index = 0;
  if (!value_take(reader, property->length, true, &length)) {
    return false;
  }
  if (!(length >= 0 && length <= (double)reader->file.rest.size && length == floor(length))) {
    return item_fail_short(reader);
  }
  reader->corners.count = 0;
  for (size_t k = 0; k < (size_t)length; k++) {
    if (!value_take(reader, property->value, needed, &index) ||
        (needed && !corner_add(reader, property->role, index))) {
      return false;
    }
  }
  return property->role != PLY_FACE || reader->corners.count < FACE_MIN_CORNERS ||
         lists_add_face(&reader->lists, reader->corners.items, reader->corners.count,
                        reader_line(reader)) ||
         error_memory(reader->file.error);
}

static void blank_lines_skip(PlyFile *file) {
  for (PlyFile ahead = *file; ahead.rest.size > 0 && !ply_take_word(&ahead).text[0];
       ahead = *file) {
    ply_finish_line(file);
  }
}

/* In a text file, each has a line. */
static bool item_read(PlyReader *reader) {
  PlyFile *file = &reader->file;
  double values[PLY_UNUSED + 1] = {0};
  if (file->format == PLY_TEXT) {
    blank_lines_skip(file);
  }
  for (size_t p = reader->element->first; p < reader->element->end; p++) {
    const PlyProperty *property = &file->properties.items[p];
    if (!(property->length.size > 0 ? list_read(reader, property)
                                    : value_take(reader, property->value, property->role <= PLY_Z,
                                                 &values[property->role]))) {
      return false;
    }
  }
  const Vec3 point = {values[PLY_X], values[PLY_Y], values[PLY_Z]};
  if (!(vec_length(point) < MAX_COORDINATE)) {
    return item_fail(reader, "a coordinate is not finite,", "");
  }
  if (file->format == PLY_TEXT) {
    ply_finish_line(file);
  }
  return !reader->element->is_vertex || LIST_ADD(reader->lists.points, point) ||
         error_memory(file->error);
}

static bool elements_read(PlyReader *reader) {
  for (size_t e = 0; e < reader->file.elements.count; e++) {
    const PlyElement *element = reader->element = &reader->file.elements.items[e];
    for (reader->item = 0; element->first < element->end && reader->item < element->count;
         reader->item++) {
      if (!item_read(reader)) {
        return false;
      }
    }
  }
  return true;
}

/* A text file may have been saved with a byte-order mark, or in UTF-16. */
bool ply_parse(Polygons *polygons, Bytes content, const char *path, Error *error) {
  Text text = {0};
  const bool plain = utf8_is_letter((char)bytes_at(content, 0, 1)) && bytes_at(content, 1, 1) != 0;
  bool ok = plain || text_decode(&text, (const char *)content.start, content.size, path, error);
  PlyReader reader = {.file = {plain ? content : (Bytes){(const uint8_t *)text.bytes, text.size}, 1,
                               .path = path, .error = error}};
  ok = ok && ply_read_header(&reader.file) && elements_read(&reader);
  *polygons = lists_polygons(&reader.lists);
  free(reader.file.elements.items);
  free(reader.file.properties.items);
  free(reader.corners.items);
  text_free(&text);
  return ok;
}
