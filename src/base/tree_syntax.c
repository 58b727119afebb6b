#include "base/tree_syntax.h"

#include <stdio.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/utf8.h"

static const char *line_find(const char *text, size_t lines_passed) {
  for (; lines_passed > 0 && *text; text++) {
    lines_passed -= *text == '\n';
  }
  return text;
}

static Excerpt line_excerpt(const char *line) {
  char head[2 * EXCERPT_SIZE];
  snprintf(head, sizeof head, "%.*s", (int)strcspn(line, "\n"), line);
  return utf8_excerpt(head);
}

bool syntax_fail(const yaml_parser_t *parser, const Text *text, Place start, Error *error) {
  if (parser->error == YAML_MEMORY_ERROR || !parser->problem) {
    return error_memory(error);
  }
  const size_t lines_passed = parser->error == YAML_READER_ERROR
                                  ? (size_t)text_line_at(text, parser->problem_offset) - 1
                                  : parser->problem_mark.line;
  const Origin origin = place_origin(place_below(start, lines_passed));
  const char *line = line_find(text->bytes, lines_passed);
  line += strspn(line, " ");
  if (line[0] == '\t') {
    return error_input(error, &origin, "bad YAML: indent with spaces, not tabs");
  }
  /* A bracket or quote that was never closed shows only further down. */
  if (parser->context && parser->context_mark.line != lines_passed && start.line > 0) {
    return error_input(error, &origin, "bad YAML: %s %s that starts at %s", parser->problem,
                       parser->context,
                       place_origin(place_below(start, parser->context_mark.line)).text);
  }
  if (line[0] == '\0') {
    return error_input(error, &origin, "bad YAML: %s at the end", parser->problem);
  }
  return error_input(error, &origin, "bad YAML: %s in '%s'", parser->problem,
                     line_excerpt(line).text);
}

/* YAML also ends a line at U+2028 and U+2029, whose last bytes are not ASCII. */
bool syntax_check_directives(const Text *text, Place start, Error *error) {
  for (const char *at = text->bytes; (at = strstr(at, "%TAG")); at++) {
    if (at == text->bytes || at[-1] == '\n' || utf8_is_continuation(at[-1])) {
      const int line = text_line_at(text, (size_t)(at - text->bytes));
      const Origin origin = place_origin(place_below(start, (size_t)line - 1));
      return error_input(error, &origin, "YAML's %%TAG directive is not read");
    }
  }
  return true;
}
