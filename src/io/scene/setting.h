/* Typed, checked reading of the values in a YAML tree.
 *
 * A reader leaves its result untouched when the setting is absent, so a default is simply the
 * value that was there before. A failure reads "file:line: name: cause". */
#pragma once

#include <limits.h>

#include "base/diagnostics.h"
#include "base/quantity.h"
#include "base/vec.h"
#include "base/yaml_tree.h"

typedef struct {
  const YamlNode *node; /* NULL if absent */
  const char *name;     /* its key; for an item of a list, the list's key */
  Diagnostics *diagnostics;
} Setting;

/* Keys or choices, ending in NULL. Letter case matters in a key, but not in a choice. */
typedef const char *const Names[];

/* In any letter case; -1 if `word` is not among the names. */
int names_find(Names names, const char *word);

Setting setting_member(Setting map, const char *key);
Setting setting_item(Setting list, size_t index);
bool setting_is(Setting setting, YamlKind kind);
bool setting_says(Setting setting, const char *text);

/* These three are for settings that are present. */
Origin setting_origin(Setting setting); /* "file:line: name" */
bool setting_fail(Setting setting, const char *format, ...) PRINTF_LIKE(2, 3);
void setting_warn(Setting setting, const char *format, ...) PRINTF_LIKE(2, 3);

/* A map with no keys but these. A key with nothing after it counts as an empty map. */
bool setting_map(Setting map, Names keys);
bool setting_require(Setting map, const char *key);
/* Fails if the map has both. */
bool setting_exclude(Setting map, const char *key, const char *other_key);

/* A list of at most `most` items. A key with nothing after it counts as an empty list. */
bool setting_list(Setting list, size_t most, size_t *count);
/* A list of exactly `count` items. `form` shows it in messages: "[x, y, z]". */
bool setting_tuple(Setting list, size_t count, const char *form);

bool setting_number(Setting setting, const QuantitySpec *quantity, double *si);
bool setting_pair(Setting setting, const QuantitySpec *quantity, const char *form, double si[2]);
bool setting_vector(Setting setting, const QuantitySpec *quantity, Vec3 *si);
bool setting_integer(Setting setting, int least, int most, int *value);
bool setting_flag(Setting setting, bool *value);
/* Gives the index of the name that was chosen. */
bool setting_choice(Setting setting, Names choices, int *index);
/* Any single value. `expected` describes it in messages. */
bool setting_expect_text(Setting setting, const char *expected);
/* One line of text, which must fit in `size` bytes. */
bool setting_line(Setting setting, char *text, size_t size);

/* The file beside which a path in this text is to be found. That is `scene_path`, unless the path
 * came from an override and leads somewhere only from the current folder; then it is "". */
const char *setting_neighbour(Setting setting, const char *scene_path,
                              bool (*exists)(const char *path));
/* The path that a setting names, as seen from the current folder. */
bool setting_path(Setting setting, const char *scene_path, bool (*exists)(const char *path),
                  char path[PATH_MAX]);
