#include "base/tree_override.h"

#include <stdlib.h>
#include <string.h>

#include "base/nearest.h"
#include "base/number.h"
#include "base/tree_yaml.h"
#include "base/utf8.h"

typedef struct {
  Tree *tree;
  Diagnostics *diagnostics;
  Origin origin; /* "--set PATH" */
  const Node *value;
  const Node *steps[TREE_MAX_DEPTH]; /* the names and indices of the path */
  size_t step_count;
} Override;

static bool step_is_index(const Node *step) {
  return step->text[strspn(step->text, "0123456789")] == '\0';
}

static bool override_split(Override *override, const char *path, const char *end) {
  Error *error = override->diagnostics->error;
  for (const char *start = path; start <= end;) {
    const size_t length = strcspn(start, ".=");
    if (length == 0 || override->step_count == TREE_MAX_DEPTH) {
      return error_input(error, &override->origin,
                         "expected a path of at most %d names, such as cloths.0.size",
                         TREE_MAX_DEPTH);
    }
    const Node *step = tree_add_text(override->tree, start, length, override->value->place, error);
    if (!step) {
      return false;
    }
    override->steps[override->step_count++] = step;
    start += length + 1;
  }
  return true;
}

/* A copy of `node` that step number `depth` may change, or a new list or map if there is none. */
static Node *override_open(Override *override, const Node *node, size_t depth) {
  Error *error = override->diagnostics->error;
  const Node *step = override->steps[depth];
  if (!node || node->kind == NODE_NULL) {
    return tree_add(override->tree, step_is_index(step) ? NODE_LIST : NODE_MAP, step->place, error);
  }
  if (node->kind == NODE_TEXT) {
    error_input(error, &override->origin,
                "'%s' is a single value and has no part '%s'; set it as a whole",
                utf8_excerpt(node->text).text, utf8_excerpt(step->text).text);
    return NULL;
  }
  return tree_add_copy(override->tree, node, error);
}

/* The entry that `step` names, which is `parent->count` for a new one. */
static bool override_locate(Override *override, const Node *parent, const Node *step,
                            size_t *index) {
  if (parent->kind == NODE_MAP) {
    *index = node_index(parent, step->text);
    return true;
  }
  *index = strtoul(step->text, NULL, DECIMAL);
  return (step_is_index(step) && *index <= parent->count) ||
         error_input(override->diagnostics->error, &override->origin,
                     "'%s' is not an index of this list; its items count from 0, and %zu adds one",
                     utf8_excerpt(step->text).text, parent->count);
}

/* Harmless in a script that serves many scenes, but it may be a misspelling. */
static void override_warn_absent(Override *override, const Node *parent, const Node *step) {
  Nearest nearest = {.word = step->text};
  for (size_t i = 0; parent->kind == NODE_MAP && i < parent->count; i++) {
    nearest_offer(&nearest, parent->entries[i].key->text);
  }
  diagnostics_warn(override->diagnostics, &override->origin, "there is no '%s' to remove%s",
                   utf8_excerpt(step->text).text, nearest_hint(&nearest).text);
}

static bool override_put(Override *override, Node *parent, size_t index, const Node *step,
                         const Node *value) {
  if (index < parent->count) {
    parent->entries[index].value = value;
    return true;
  }
  const Entry entry = {parent->kind == NODE_MAP ? step : NULL, value};
  return node_append(parent, entry, override->diagnostics->error);
}

/* Goes down from a copy of the root, putting a copy in the place of each node on the way. */
static bool override_apply(Override *override, Node *parent) {
  const bool removing = override->value->kind == NODE_NULL;
  for (size_t depth = 0; parent; depth++) {
    const Node *step = override->steps[depth];
    size_t index;
    if (!override_locate(override, parent, step, &index)) {
      return false;
    }
    const Node *old = index < parent->count ? parent->entries[index].value : NULL;
    const bool last = depth + 1 == override->step_count;
    if (removing && !old) {
      override_warn_absent(override, parent, step);
      return true;
    }
    if (removing && last) {
      node_remove(parent, index);
      return true;
    }
    if (last) {
      return override_put(override, parent, index, step, override->value);
    }
    Node *child = override_open(override, old, depth + 1);
    parent = child && override_put(override, parent, index, step, child) ? child : NULL;
  }
  return false;
}

const Node *tree_override(Tree *tree, const Node *root, const char *assignment,
                          Diagnostics *diagnostics) {
  const char *equals = strchrnul(assignment, '=');
  Override override = {.tree = tree,
                       .diagnostics = diagnostics,
                       .origin = label_of("--set %.*s", (int)(equals - assignment), assignment)};
  if (!*equals) {
    error_input(diagnostics->error, &override.origin, "expected KEY=VALUE");
    return NULL;
  }
  override.value =
      tree_read_string(tree, equals + 1, (Place){override.origin.text, 0}, diagnostics);
  if (!override.value || !override_split(&override, assignment, equals)) {
    return NULL;
  }
  Node *copy = override_open(&override, root, 0);
  return override_apply(&override, copy) ? copy : NULL;
}
