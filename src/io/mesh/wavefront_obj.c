#include "io/mesh/wavefront_obj.h"

#include <stdlib.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/number.h"
#include "base/utf8.h"

enum { POINT_NUMBERS = 3 };

static const char BLANKS[] = " \t\f\v";
static const double MAX_COORDINATE = 1e30;

typedef enum { STATEMENT_POINT, STATEMENT_UV, STATEMENT_FACE, STATEMENT_OTHER } ObjStatement;

typedef struct {
  const char *start, *end;
} ObjWord;

typedef struct {
  const char *next;
  int line;
  const char *name;
  Error *error;
  PolygonCounts total; /* in the whole file */
} ObjParser;

/* ---- Words ---- */

/* If a backslash at `at` ends its line, the start of the next; otherwise NULL. */
static const char *continuation(const char *at) {
  if (*at != '\\') {
    return NULL;
  }
  at += 1 + strspn(at + 1, BLANKS);
  return *at == '\n' ? at + 1 : *at ? NULL : at;
}

static bool word_ends_at(const char *at) {
  return *at == '\n' || *at == '#' || strchr(BLANKS, *at) || continuation(at);
}

/* False at the end of the statement. */
static bool word_take(ObjParser *parser, ObjWord *word) {
  const char *at = parser->next + strspn(parser->next, BLANKS);
  for (const char *below; (below = continuation(at)); parser->line++) {
    at = below + strspn(below, BLANKS);
  }
  word->start = at;
  while (!word_ends_at(at)) {
    at++;
  }
  parser->next = word->end = at;
  return word->end > word->start;
}

static bool word_is(ObjWord word, const char *text) {
  return utf8_skip(&word.start, text) && word.start == word.end;
}

static ObjStatement statement_begin(ObjParser *parser) {
  ObjWord word;
  word_take(parser, &word);
  return word_is(word, "v")    ? STATEMENT_POINT
         : word_is(word, "vt") ? STATEMENT_UV
         : word_is(word, "f")  ? STATEMENT_FACE
                               : STATEMENT_OTHER;
}

static void line_finish(ObjParser *parser) {
  const char *end = strchrnul(parser->next, '\n');
  parser->next = *end ? end + 1 : end;
  parser->line++;
}

static bool word_fail(const ObjParser *parser, ObjWord word, const char *expected,
                      const char *hint) {
  const Label written = label_of("%.*s", (int)(word.end - word.start), word.start);
  return error_in_file(parser->error, parser->name, parser->line, "expected %s, not '%s'%s",
                       expected, utf8_excerpt(written.text).text, hint);
}

/* ---- Statements ---- */

static PolygonCounts statements_count(ObjParser parser) {
  PolygonCounts count = {0};
  for (; *parser.next; line_finish(&parser)) {
    const ObjStatement statement = statement_begin(&parser);
    count.points += statement == STATEMENT_POINT;
    count.uvs += statement == STATEMENT_UV;
    count.faces += statement == STATEMENT_FACE;
    for (ObjWord word; statement != STATEMENT_OTHER && word_take(&parser, &word);) {
      count.corners += statement == STATEMENT_FACE;
    }
  }
  return count;
}

/* Numbers after the third are a weight or a colour. */
static bool point_parse(ObjParser *parser, Vec3 *point) {
  double xyz[POINT_NUMBERS] = {0};
  size_t count = 0;
  for (ObjWord word; word_take(parser, &word); count++) {
    const char *at = word.start;
    if (count < POINT_NUMBERS &&
        !(number_scan(&at, &xyz[count]) && at == word.end && fabs(xyz[count]) < MAX_COORDINATE)) {
      return word_fail(parser, word, "a coordinate", *at == ',' ? DECIMAL_COMMA_HINT : "");
    }
  }
  if (count < POINT_NUMBERS) {
    return error_in_file(parser->error, parser->name, parser->line,
                         "a vertex needs 3 coordinates, not %zu", count);
  }
  *point = (Vec3){xyz[0], xyz[1], xyz[2]};
  return true;
}

/* Exporters write "nan" where unwrapping failed. That harms only a reader who needs the value, so
 * anything but a number is kept as NaN. */
static Uv uv_parse(ObjParser *parser) {
  double uv[2] = {NAN, 0};
  size_t count = 0;
  for (ObjWord word; word_take(parser, &word); count++) {
    if (count < 2 && !(number_scan(&word.start, &uv[count]) && word.start == word.end)) {
      uv[count] = NAN;
    }
  }
  return (Uv){uv[0], uv[1]};
}

static bool index_scan(const char **cursor, long long *index) {
  if (!utf8_is_digit((*cursor)[**cursor == '-' || **cursor == '+'])) {
    return false;
  }
  char *end;
  *index = strtoll(*cursor, &end, DECIMAL);
  *cursor = end;
  return true;
}

/* Counts from 1, or back from the last of the `so_far`. Below 0 if there is no such item. */
static long long index_resolve(long long index, size_t so_far, size_t total) {
  return index < 0 ? (long long)so_far + index : index <= (long long)total ? index - 1 : -1;
}

static bool index_fail(const ObjParser *parser, long long index, size_t so_far) {
  if (index == 0) {
    return error_in_file(parser->error, parser->name, parser->line,
                         "there is no vertex 0; they are counted from 1");
  }
  return error_in_file(parser->error, parser->name, parser->line,
                       "there is no vertex %lld; the file has %zu%s", index,
                       index < 0 ? so_far : parser->total.points, index < 0 ? " up to here" : "");
}

/* v, v/vt, v//vn or v/vt/vn. A vt that the file lacks counts as none. */
static bool corner_parse(const ObjParser *parser, ObjWord word, PolygonCounts so_far,
                         Corner *corner) {
  long long point = 0, uv = 0, normal = 0;
  const char *at = word.start;
  const bool begun = index_scan(&at, &point);
  if (utf8_skip(&at, "/")) {
    index_scan(&at, &uv);
  }
  if (utf8_skip(&at, "/")) {
    index_scan(&at, &normal);
  }
  if (!begun || at != word.end) {
    return word_fail(parser, word, "a corner such as 7, 7/2 or 7/2/5", "");
  }
  const long long point_index = index_resolve(point, so_far.points, parser->total.points);
  const long long uv_index = index_resolve(uv, so_far.uvs, parser->total.uvs);
  *corner = (Corner){(uint32_t)point_index, uv_index < 0 ? NO_UV : (int32_t)uv_index};
  return point_index >= 0 || index_fail(parser, point, so_far.points);
}

static bool face_parse(ObjParser *parser, Polygons *polygons) {
  PolygonCounts *count = &polygons->count;
  Face face = {.first = count->corners, .line = parser->line};
  for (ObjWord word; word_take(parser, &word); face.count++) {
    if (!corner_parse(parser, word, *count, &polygons->corners[count->corners++])) {
      return false;
    }
  }
  if (face.count < FACE_MIN_CORNERS) {
    return error_in_file(parser->error, parser->name, parser->line,
                         "a face needs at least 3 corners, not %zu", face.count);
  }
  polygons->faces[count->faces++] = face;
  return true;
}

static bool statement_parse(ObjParser *parser, Polygons *polygons) {
  switch (statement_begin(parser)) {
  case STATEMENT_POINT:
    return point_parse(parser, &polygons->points[polygons->count.points++]);
  case STATEMENT_UV:
    polygons->uvs[polygons->count.uvs++] = uv_parse(parser);
    return true;
  case STATEMENT_FACE:
    return face_parse(parser, polygons);
  default:
    return true;
  }
}

bool wavefront_parse(Polygons *polygons, const Text *text, const char *name, Error *error) {
  ObjParser parser = {.next = text->bytes, .line = 1, .name = name, .error = error};
  parser.total = statements_count(parser);
  bool ok = polygons_reserve(polygons, parser.total, error);
  for (; ok && *parser.next; line_finish(&parser)) {
    ok = statement_parse(&parser, polygons);
  }
  return ok;
}
