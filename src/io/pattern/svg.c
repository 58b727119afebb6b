/* SVG has no standard for patterns. Each closed shape that lies in no other is a piece, and words
 * in an element's names say what else it is. */
#include <expat.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/utf8.h"
#include "io/pattern/svg_path.h"

enum { MAX_DEPTH = 128 };
static const double PIXEL = 0.0254 / 96; /* m */

/* What an element hands down to those in it. */
typedef struct {
  FlatMap map; /* to metres, with y up */
  StrokeLabel label;
} SvgContext;

typedef struct {
  XML_Parser parser;
  PatternFile *file;
  Sketch sketch;
  LIST(SvgContext) open;
  Flat page; /* in its own units */
  bool ok;
} SvgReader;

/* It owns nothing. */
typedef struct {
  const char *name, **attributes;
  int line;
} SvgElement;

static const char *attribute(const SvgElement *element, const char *name) {
  for (const char **pair = element->attributes; *pair; pair += 2) {
    if (strcmp(pair[0], name) == 0) {
      return pair[1];
    }
  }
  return "";
}

/* In pixels, which are the user's units; 0 if it is absent or a percentage. */
static double length_of(const SvgElement *element, const char *name) {
  static const struct {
    const char *name;
    double pixels;
  } UNITS[] = {{"mm", 96 / 25.4}, {"cm", 96 / 2.54}, {"in", 96},
               {"pt", 96 / 72.0}, {"pc", 16},        {"%", 0}};
  const char *text = attribute(element, name);
  double value = 0;
  if (!svg_number(&text, &value)) {
    return 0;
  }
  for (size_t u = 0; u < COUNT_OF(UNITS); u++) {
    value *= utf8_skip(&text, UNITS[u].name) ? UNITS[u].pixels : 1;
  }
  return value;
}

/* The view box is fitted into the viewport, whole. Where in it does not matter here. */
static void viewport_enter(SvgReader *reader, const SvgElement *svg, FlatMap *map) {
  const char *text = attribute(svg, "viewBox");
  const Flat size = {length_of(svg, "width"), length_of(svg, "height")};
  double box[4] = {0};
  bool boxed = true;
  for (int k = 0; k < 4; k++) {
    boxed = boxed && svg_number(&text, &box[k]) && (k < 2 || box[k] > 0);
  }
  Flat scale = {boxed && size.x > 0 ? size.x / box[2] : INFINITY,
                boxed && size.y > 0 ? size.y / box[3] : INFINITY};
  if (!strstr(attribute(svg, "preserveAspectRatio"), "none") || isinf(scale.x + scale.y)) {
    scale.x = scale.y = isinf(scale.x) && isinf(scale.y) ? 1 : fmin(scale.x, scale.y);
  }
  *map = map_compose(map, (FlatMap){{scale.x, 0},
                                    {0, scale.y},
                                    {length_of(svg, "x") - scale.x * box[0],
                                     length_of(svg, "y") - scale.y * box[1]}});
  if (reader->open.count == 0) {
    const Origin origin = origin_at(reader->file->path, svg->line);
    reader->page = boxed ? (Flat){box[2], box[3]} : size;
    if (!strpbrk(attribute(svg, "width"), "mit") && !strpbrk(attribute(svg, "height"), "mit")) {
      diagnostics_warn(reader->file->diagnostics, &origin,
                       "its size has no unit such as mm; taking 96 pixels to the inch");
    }
  }
}

static bool element_is_hidden(const SvgElement *element) {
  static const char *const UNDRAWN[] = {"defs", "symbol",  "marker",   "clipPath",
                                        "mask", "pattern", "metadata", "text"};
  const char *style = strstr(attribute(element, "style"), "display");
  style = style ? style + strlen("display") : "";
  style += strspn(style, ": ");
  bool hidden = strcmp(attribute(element, "display"), "none") == 0 || utf8_skip(&style, "none");
  for (size_t k = 0; k < COUNT_OF(UNDRAWN); k++) {
    hidden |= strcmp(element->name, UNDRAWN[k]) == 0;
  }
  return hidden;
}

/* A name such as path123 or g7 is the drawing program's, and says nothing. */
static StrokeLabel label_read(const SvgElement *element, StrokeLabel label) {
  static const char *const NAMES[] = {"class", "xlink:href", "href", "id", "inkscape:label"};
  const char *given = attribute(element, "inkscape:label"), *id = attribute(element, "id"),
             *rest = id;
  if (label.role == ROLE_NONE || element_is_hidden(element)) {
    return (StrokeLabel){.role = ROLE_NONE};
  }
  const bool numbered = (utf8_skip(&rest, element->name) || utf8_skip(&rest, "layer")) &&
                        rest[strspn(rest, "0123456789-_")] == '\0';
  if (*given || (*id && !numbered)) {
    label.name = label_of("%s", utf8_excerpt(*given ? given : id).text);
  }
  for (size_t k = 0; k < COUNT_OF(NAMES); k++) {
    label.role = role_named(attribute(element, NAMES[k]), label.role);
  }
  return label;
}

/* The path that a basic shape stands for, in `text`; which stays empty if it is none. */
static void shape_outline(const SvgReader *reader, const SvgElement *element, char *text,
                          size_t size) {
  const char *name = element->name;
  const Flat at = {length_of(element, "x"), length_of(element, "y")},
             extent = {length_of(element, "width"), length_of(element, "height")};
  const double r = length_of(element, "r"), rx = r + length_of(element, "rx"),
               ry = r + length_of(element, "ry");
  Label path = {""};
  if (strcmp(name, "line") == 0) {
    path = label_of("M%.9g %.9g %.9g %.9g", length_of(element, "x1"), length_of(element, "y1"),
                    length_of(element, "x2"), length_of(element, "y2"));
  } else if (strcmp(name, "circle") == 0 || strcmp(name, "ellipse") == 0) {
    path = label_of("M%.9g %.9ga%.9g %.9g 0 0 0 %.9g 0 %.9g %.9g 0 0 0 %.9g 0",
                    length_of(element, "cx") - rx, length_of(element, "cy"), rx, ry, 2 * rx, rx, ry,
                    -2 * rx);
  } else if (strcmp(name, "rect") == 0 &&
             (extent.x != reader->page.x || extent.y != reader->page.y)) {
    const double a = fmin(rx > 0 ? rx : ry, extent.x / 2), b = fmin(ry > 0 ? ry : rx, extent.y / 2);
    const Label arc = label_of("a%.7g %.7g 0 0 1", a, b);
    path =
        label_of("M%.7g %.7gh%.7g%s %.7g %.7gv%.7g%s %.7g %.7gh%.7g%s %.7g %.7gv%.7g%s %.7g %.7gz",
                 at.x + a, at.y, extent.x - 2 * a, arc.text, a, b, extent.y - 2 * b, arc.text, -a,
                 b, 2 * a - extent.x, arc.text, -a, -b, 2 * b - extent.y, arc.text, a, -b);
  }
  snprintf(text, size, "%s", path.text);
}

static bool element_draw(SvgReader *reader, const SvgElement *element, const SvgContext *context) {
  const char *points = attribute(element, "points");
  const size_t size = strlen(points) + sizeof(Label);
  if (strcmp(element->name, "use") == 0) {
    const Origin origin = origin_at(reader->file->path, element->line);
    if (context->label.role != ROLE_NOTCH) {
      diagnostics_warn(reader->file->diagnostics, &origin,
                       "a clone ('use') is left out; unlink it");
      return true;
    }
    return sketch_begin(
        &reader->sketch, reader->file, context->label,
        map_apply(&context->map, (Flat){length_of(element, "x"), length_of(element, "y")}),
        element->line);
  }
  char *data = malloc(size);
  if (!data) {
    return error_memory(reader->file->diagnostics->error);
  }
  shape_outline(reader, element, data, size);
  if (*points) {
    snprintf(data, size, "M%s%s", points, strcmp(element->name, "polygon") == 0 ? "z" : "");
  }
  const bool ok =
      svg_path_draw(&reader->sketch, reader->file, *data ? data : attribute(element, "d"),
                    &context->map, context->label, element->line);
  free(data);
  return ok;
}

static bool element_enter(SvgReader *reader, const SvgElement *element) {
  const bool is_root = reader->open.count == 0;
  SvgContext context = is_root ? (SvgContext){{{PIXEL, 0}, {0, -PIXEL}, {0, 0}}, {.role = ROLE_CUT}}
                               : reader->open.items[reader->open.count - 1];
  if (is_root && strcmp(element->name, "svg") != 0) {
    return pattern_fail(reader->file, element->line, "this XML is not SVG");
  }
  if (reader->open.count == MAX_DEPTH) {
    return pattern_fail(reader->file, element->line, "over the limit of %d levels of nesting",
                        MAX_DEPTH);
  }
  context.label = is_root ? context.label : label_read(element, context.label);
  if (!svg_transform(attribute(element, "transform"), &context.map)) {
    return pattern_fail(reader->file, element->line, "'%s' is not a transform",
                        utf8_excerpt(attribute(element, "transform")).text);
  }
  if (strcmp(element->name, "svg") == 0) {
    viewport_enter(reader, element, &context.map);
  }
  return (LIST_ADD(reader->open, context) || error_memory(reader->file->diagnostics->error)) &&
         (context.label.role == ROLE_NONE || element_draw(reader, element, &context));
}

/* The first arguments of these two are untyped because Expat calls them. */
static void element_open(void *state, const char *name, const char **attributes) {
  SvgReader *reader = state;
  utf8_skip(&name, "svg:");
  const SvgElement element = {name, attributes, (int)XML_GetCurrentLineNumber(reader->parser)};
  if (reader->ok && !(reader->ok = element_enter(reader, &element))) {
    XML_StopParser(reader->parser, XML_FALSE);
  }
}

static void element_close(void *state, const char *name) {
  (void)name;
  SvgReader *reader = state;
  reader->open.count -= reader->ok;
}

bool svg_parse(PatternFile *file, const Text *text) {
  SvgReader reader = {XML_ParserCreate("UTF-8"), file, .ok = true};
  if (!reader.parser) {
    return error_memory(file->diagnostics->error);
  }
  XML_SetUserData(reader.parser, &reader);
  XML_SetElementHandler(reader.parser, element_open, element_close);
  const bool parsed =
      XML_Parse(reader.parser, text->bytes, (int)text->size, XML_TRUE) == XML_STATUS_OK;
  const enum XML_Error code = XML_GetErrorCode(reader.parser);
  const bool ok =
      reader.ok && (parsed ? sketch_assemble(&reader.sketch, file, "", "")
                    : code == XML_ERROR_NO_MEMORY
                        ? error_memory(file->diagnostics->error)
                        : pattern_fail(file, (int)XML_GetCurrentLineNumber(reader.parser),
                                       "the XML is damaged: %s", XML_ErrorString(code)));
  XML_ParserFree(reader.parser);
  sketch_free(&reader.sketch);
  free(reader.open.items);
  return ok;
}
