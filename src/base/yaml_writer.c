#include "base/yaml_writer.h"

#include <ctype.h>
#include <string.h>

void yaml_quote(FILE *stream, const char *text) {
  fputc('"', stream);
  for (const char *c = text; *c; c++) {
    if ((unsigned char)*c < ' ' || *c == '"' || *c == '\\') {
      fprintf(stream, "\\x%02x", (unsigned)*c);
    } else {
      fputc(*c, stream);
    }
  }
  fputc('"', stream);
}

static bool text_is_plain(const char *text) {
  bool plain = *text && strcmp(text, "-") != 0 && strcasecmp(text, "null") != 0;
  for (; *text; text++) {
    plain &= isalnum((unsigned char)*text) || strchr("._-/", *text);
  }
  return plain;
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than TREE_MAX_DEPTH
static void node_write(FILE *stream, const YamlNode *node) {
  if (node->kind == NODE_TEXT && !text_is_plain(node->text)) {
    yaml_quote(stream, node->text);
    return;
  }
  fputs(node->kind == NODE_MAP    ? "{"
        : node->kind == NODE_LIST ? "["
        : node->kind == NODE_NULL ? "null"
                                  : node->text,
        stream);
  for (size_t k = 0; k < node->count; k++) {
    fputs(k > 0 ? ", " : "", stream);
    if (node->entries[k].key) {
      node_write(stream, node->entries[k].key);
      fputs(": ", stream);
    }
    node_write(stream, node->entries[k].value);
  }
  fputs(node->kind == NODE_MAP ? "}" : node->kind == NODE_LIST ? "]" : "", stream);
}

void yaml_write(FILE *stream, const YamlNode *map) {
  for (size_t k = 0; k < map->count; k++) {
    node_write(stream, map->entries[k].key);
    fputs(": ", stream);
    node_write(stream, map->entries[k].value);
    fputc('\n', stream);
  }
}
