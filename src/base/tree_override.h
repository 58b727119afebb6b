/* Changing one value of a document, as the option --set does. */
#ifndef DRAPE_BASE_TREE_OVERRIDE_H
#define DRAPE_BASE_TREE_OVERRIDE_H

#include "base/diagnostics.h"
#include "base/tree.h"

/* Applies "dotted.path=YAML value" and returns the new root, or NULL on failure. A number in the
 * path is a list index, and one past the end appends. Missing maps and lists are made. The value
 * null removes. What `root` leads to is left as it was, so other uses of an alias keep theirs. */
const Node *tree_override(Tree *tree, const Node *root, const char *assignment,
                          Diagnostics *diagnostics);

#endif
