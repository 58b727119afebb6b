/* A YAML document as a tree of maps, lists and scalars, each with its file and line. */
#pragma once

#include "base/error.h"

typedef enum { NODE_NULL, NODE_TEXT, NODE_LIST, NODE_MAP } YamlKind;

typedef struct {
  const char *file; /* or "--set fps"; lives as long as the tree */
  int line;         /* from 1; 0 if not in a file */
} FileLine;

typedef struct YamlNode YamlNode;

typedef struct {
  const YamlNode *key; /* a text; NULL in a list */
  const YamlNode *value;
} YamlEntry;

/* An alias gives a node several parents, so a finished node is never changed. */
struct YamlNode {
  YamlKind kind;
  FileLine place;
  YamlEntry *entries; /* [count], of a list or a map */
  size_t count, capacity;
  YamlNode *older; /* the node that the tree made before this one */
  char text[];     /* empty unless NODE_TEXT */
};

/* Owns the nodes of any number of documents. Start with `{0}`. */
typedef struct {
  YamlNode *newest;
} YamlTree;

/* These three return NULL when memory runs out. */
YamlNode *tree_add(YamlTree *tree, YamlKind kind, FileLine place, Error *error);
YamlNode *tree_add_text(YamlTree *tree, const char *text, size_t length, FileLine place,
                        Error *error);
/* A list or map with the same children, free to be changed. */
YamlNode *tree_add_copy(YamlTree *tree, const YamlNode *node, Error *error);
void tree_free(YamlTree *tree);

bool node_append(YamlNode *node, YamlEntry entry, Error *error);
void node_remove(YamlNode *node, size_t index);
/* The index of a map's entry, or its count if it has no such key. */
size_t node_index(const YamlNode *map, const char *key);
/* NULL unless `node` is a map with this key. */
const YamlNode *node_find(const YamlNode *node, const char *key);
Origin node_origin(const YamlNode *node);
