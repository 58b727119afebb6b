/* Nested maps, lists and texts, each knowing where it was written. */
#ifndef DRAPE_BASE_TREE_H
#define DRAPE_BASE_TREE_H

#include "base/error.h"

typedef enum { NODE_NULL, NODE_TEXT, NODE_LIST, NODE_MAP } NodeKind;

typedef struct {
  const char *file; /* or "--set fps"; lives as long as the tree */
  int line;         /* from 1; 0 if not in a file */
} Place;

typedef struct Node Node;

typedef struct {
  const Node *key; /* a text; NULL in a list */
  const Node *value;
} Entry;

/* An alias gives a node several parents, so a finished node is never changed. */
struct Node {
  NodeKind kind;
  Place place;
  Entry *entries; /* [count], of a list or a map */
  size_t count, capacity;
  Node *older; /* the node that the tree made before this one */
  char text[]; /* empty unless NODE_TEXT */
};

/* Owns the nodes of any number of documents. Start with `{0}`. */
typedef struct {
  Node *newest;
} Tree;

/* These three return NULL when memory runs out. */
Node *tree_add(Tree *tree, NodeKind kind, Place place, Error *error);
Node *tree_add_text(Tree *tree, const char *text, size_t length, Place place, Error *error);
/* A list or map with the same children, free to be changed. */
Node *tree_add_copy(Tree *tree, const Node *node, Error *error);
void tree_free(Tree *tree);

bool node_append(Node *node, Entry entry, Error *error);
void node_remove(Node *node, size_t index);
/* The index of a map's entry, or its count if it has no such key. */
size_t node_index(const Node *map, const char *key);
/* NULL unless `node` is a map with this key. */
const Node *node_find(const Node *node, const char *key);
Origin node_origin(const Node *node);

#endif
