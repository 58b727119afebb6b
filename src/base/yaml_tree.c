#include "base/yaml_tree.h"

#include <stdlib.h>
#include <string.h>

#include "base/diagnostics.h"

enum { FIRST_CAPACITY = 4 };

YamlNode *tree_add_text(YamlTree *tree, const char *text, size_t length, FileLine place,
                        Error *error) {
  YamlNode *node = calloc(1, sizeof *node + length + 1);
  if (!node) {
    error_memory(error);
    return NULL;
  }
  node->kind = NODE_TEXT;
  node->place = place;
  node->older = tree->newest;
  memcpy(node->text, text, length);
  tree->newest = node;
  return node;
}

YamlNode *tree_add(YamlTree *tree, YamlKind kind, FileLine place, Error *error) {
  YamlNode *node = tree_add_text(tree, "", 0, place, error);
  if (node) {
    node->kind = kind;
  }
  return node;
}

YamlNode *tree_add_copy(YamlTree *tree, const YamlNode *node, Error *error) {
  YamlNode *copy = tree_add(tree, node->kind, node->place, error);
  for (size_t i = 0; copy && i < node->count; i++) {
    if (!node_append(copy, node->entries[i], error)) {
      return NULL;
    }
  }
  return copy;
}

void tree_free(YamlTree *tree) {
  while (tree->newest) {
    YamlNode *node = tree->newest;
    tree->newest = node->older;
    free(node->entries);
    free(node);
  }
}

bool node_append(YamlNode *node, YamlEntry entry, Error *error) {
  if (node->count == node->capacity) {
    const size_t capacity = node->capacity ? 2 * node->capacity : FIRST_CAPACITY;
    YamlEntry *entries = realloc(node->entries, capacity * sizeof *entries);
    if (!entries) {
      return error_memory(error);
    }
    node->entries = entries;
    node->capacity = capacity;
  }
  node->entries[node->count++] = entry;
  return true;
}

void node_remove(YamlNode *node, size_t index) {
  node->count--;
  memmove(&node->entries[index], &node->entries[index + 1],
          (node->count - index) * sizeof(YamlEntry));
}

size_t node_index(const YamlNode *map, const char *key) {
  size_t index = 0;
  while (index < map->count && strcmp(map->entries[index].key->text, key) != 0) {
    index++;
  }
  return index;
}

const YamlNode *node_find(const YamlNode *node, const char *key) {
  if (!node || node->kind != NODE_MAP) {
    return NULL;
  }
  const size_t index = node_index(node, key);
  return index < node->count ? node->entries[index].value : NULL;
}

Origin node_origin(const YamlNode *node) {
  return origin_at(node->place.file, node->place.line);
}
