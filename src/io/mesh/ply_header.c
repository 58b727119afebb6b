#include "io/mesh/ply_header.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/diagnostics.h"
#include "base/number.h"

static bool ply_is_at(const PlyFile *ply, const char *bytes) {
  return ply->rest.size > 0 && ply->rest.start[0] && strchr(bytes, ply->rest.start[0]);
}

Excerpt ply_take_word(PlyFile *ply) {
  Excerpt word = {""};
  while (ply_is_at(ply, " \t")) {
    bytes_cut(&ply->rest, 1);
  }
  for (size_t length = 0; ply->rest.size > 0 && !ply_is_at(ply, " \t\r\n"); length++) {
    const char byte = (char)bytes_take(&ply->rest, 1);
    if (length + 1 < sizeof word.text) {
      word.text[length] = (char)(byte ? byte : '?');
    }
  }
  return word;
}

static void line_skip(PlyFile *ply, bool may_be_crlf) {
  while (ply->rest.size > 0 && !ply_is_at(ply, "\r\n")) {
    bytes_cut(&ply->rest, 1);
  }
  if (bytes_take(&ply->rest, 1) == '\r' && may_be_crlf && ply_is_at(ply, "\n")) {
    bytes_cut(&ply->rest, 1);
  }
  ply->line++;
}

void ply_finish_line(PlyFile *ply) {
  line_skip(ply, true);
}

static bool word_is(Excerpt word, const char *text) {
  return utf8_equal_nocase(word.text, text);
}

static bool word_fail(const PlyFile *ply, Excerpt word, const char *expected) {
  return ply->rest.size == 0
             ? error_in_file(ply->error, ply->path, 0, "the file ends before 'end_header'")
             : error_in_file(ply->error, ply->path, ply->line, "expected %s, not '%s'", expected,
                             utf8_excerpt(word.text).text);
}

static bool type_parse(const PlyFile *ply, Excerpt word, PlyType *type) {
  static const struct {
    const char *names[2];
    PlyType type;
  } TYPES[] = {{{"char", "int8"}, {1, PLY_SIGNED}},   {{"uchar", "uint8"}, {1, PLY_UNSIGNED}},
               {{"short", "int16"}, {2, PLY_SIGNED}}, {{"ushort", "uint16"}, {2, PLY_UNSIGNED}},
               {{"int", "int32"}, {4, PLY_SIGNED}},   {{"uint", "uint32"}, {4, PLY_UNSIGNED}},
               {{"int64", "int64"}, {8, PLY_SIGNED}}, {{"uint64", "uint64"}, {8, PLY_UNSIGNED}},
               {{"float", "float32"}, {4, PLY_REAL}}, {{"double", "float64"}, {8, PLY_REAL}}};
  for (size_t k = 0; k < COUNT_OF(TYPES); k++) {
    if (word_is(word, TYPES[k].names[0]) || word_is(word, TYPES[k].names[1])) {
      *type = TYPES[k].type;
      return true;
    }
  }
  return word_fail(ply, word, "a type such as 'float' or 'int'");
}

static PlyRole role_of(const PlyElement *element, Excerpt name, bool is_list) {
  if (element->is_vertex && !is_list) {
    return word_is(name, "x")   ? PLY_X
           : word_is(name, "y") ? PLY_Y
           : word_is(name, "z") ? PLY_Z
                                : PLY_UNUSED;
  }
  if (!is_list || !(word_is(name, "vertex_indices") || word_is(name, "vertex_index"))) {
    return PLY_UNUSED;
  }
  return word_is(element->name, "face")        ? PLY_FACE
         : word_is(element->name, "tristrips") ? PLY_STRIPS
                                               : PLY_UNUSED;
}

static bool property_declare(PlyFile *ply) {
  if (ply->elements.count == 0) {
    return error_in_file(ply->error, ply->path, ply->line, "a property comes before any element");
  }
  PlyElement *element = &ply->elements.items[ply->elements.count - 1];
  PlyProperty property = {0};
  const Excerpt first = ply_take_word(ply);
  const bool is_list = word_is(first, "list");
  if ((is_list && !type_parse(ply, ply_take_word(ply), &property.length)) ||
      !type_parse(ply, is_list ? ply_take_word(ply) : first, &property.value)) {
    return false;
  }
  property.role = role_of(element, ply_take_word(ply), is_list);
  element->end++;
  return LIST_ADD(ply->properties, property) || error_memory(ply->error);
}

static bool element_declare(PlyFile *ply) {
  PlyElement element = {ply_take_word(ply), .first = ply->properties.count,
                        .end = ply->properties.count};
  const Excerpt count = ply_take_word(ply);
  if (!count.text[0] || count.text[strspn(count.text, "0123456789")]) {
    return word_fail(ply, count, "the number of elements");
  }
  element.count = strtoull(count.text, NULL, DECIMAL);
  element.is_vertex = ply->vertex_count == 0 && word_is(element.name, "vertex");
  ply->vertex_count = element.is_vertex ? element.count : ply->vertex_count;
  return LIST_ADD(ply->elements, element) || error_memory(ply->error);
}

static bool format_declare(PlyFile *ply) {
  const Excerpt word = ply_take_word(ply);
  ply->format = word_is(word, "binary_little_endian") ? PLY_LITTLE_ENDIAN
                : word_is(word, "binary_big_endian")  ? PLY_BIG_ENDIAN
                                                      : PLY_TEXT;
  return ply->format != PLY_TEXT || word_is(word, "ascii") ||
         word_fail(ply, word, "'ascii', 'binary_little_endian' or 'binary_big_endian'");
}

static bool axes_check(const PlyFile *ply) {
  for (size_t e = 0; e < ply->elements.count; e++) {
    const PlyElement *element = &ply->elements.items[e];
    unsigned roles = 0;
    for (size_t p = element->first; p < element->end; p++) {
      roles |= 1U << ply->properties.items[p].role;
    }
    if (element->is_vertex && element->count > 0 && !(roles & 1U << PLY_X && roles & 1U << PLY_Y)) {
      return error_in_file(ply->error, ply->path, 0, "its vertices have no 'x' and 'y'");
    }
  }
  return true;
}

/* Binary data may begin with any byte, so the last line ends only as the first did. */
bool ply_read_header(PlyFile *ply) {
  if (!word_is(ply_take_word(ply), "ply")) {
    return error_in_file(ply->error, ply->path, 1, "a PLY file begins with 'ply'");
  }
  ply_take_word(ply);
  const bool lone_returns = ply_is_at(ply, "\r") && bytes_at(ply->rest, 1, 1) != '\n';
  for (Excerpt word = {""}; !word_is(word, "end_header");) {
    line_skip(ply, !lone_returns);
    word = ply_take_word(ply);
    const bool ok =
        word_is(word, "format")    ? format_declare(ply)
        : word_is(word, "element") ? element_declare(ply)
        : word_is(word, "property")
            ? property_declare(ply)
            : ply->rest.size > 0 || word_is(word, "end_header") || word_fail(ply, word, "");
    if (!ok) {
      return false;
    }
  }
  line_skip(ply, !lone_returns);
  return axes_check(ply);
}
