#include "io/scene/setting.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/nearest_name.h"
#include "base/number.h"
#include "base/path.h"
#include "base/utf8.h"

static Names TRUE_SPELLINGS = {"true", "yes", "on", NULL};
static Names FALSE_SPELLINGS = {"false", "no", "off", NULL};

int names_find(Names names, const char *word) {
  for (int i = 0; names[i]; i++) {
    if (utf8_equal_nocase(names[i], word)) {
      return i;
    }
  }
  return -1;
}

static Label names_join(Names names) {
  Label joined = {""};
  for (size_t i = 0; names[i]; i++) {
    joined = label_of("%s%s%s", joined.text, i > 0 ? ", " : "", names[i]);
  }
  return joined;
}

static Hint names_hint(Names names, const char *word) {
  Nearest nearest = {.word = word};
  for (size_t i = 0; names[i]; i++) {
    nearest_offer(&nearest, names[i]);
  }
  return nearest_hint(&nearest);
}

Setting setting_member(Setting map, const char *key) {
  return (Setting){node_find(map.node, key), key, map.diagnostics};
}

Setting setting_item(Setting list, size_t index) {
  const bool present = setting_is(list, NODE_LIST) && index < list.node->count;
  return (Setting){present ? list.node->entries[index].value : NULL, list.name, list.diagnostics};
}

bool setting_is(Setting setting, YamlKind kind) {
  return setting.node && setting.node->kind == kind;
}

bool setting_says(Setting setting, const char *text) {
  return setting_is(setting, NODE_TEXT) && utf8_equal_nocase(setting.node->text, text);
}

Origin setting_origin(Setting setting) {
  return label_of("%s: %s", node_origin(setting.node).text, setting.name);
}

bool setting_fail(Setting setting, const char *format, ...) {
  char cause[DRAPE_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  const Origin origin = setting_origin(setting);
  return error_input(setting.diagnostics->error, &origin, "%s", cause);
}

void setting_warn(Setting setting, const char *format, ...) {
  char cause[DRAPE_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  const Origin origin = setting_origin(setting);
  diagnostics_warn(setting.diagnostics, &origin, "%s", cause);
}

static bool setting_fail_kind(Setting setting, const char *expected) {
  switch (setting.node->kind) {
  case NODE_TEXT:
    return setting_fail(setting, "expected %s, not '%s'", expected,
                        utf8_excerpt(setting.node->text).text);
  case NODE_LIST:
    return setting_fail(setting, "expected %s, not a list", expected);
  case NODE_MAP:
    return setting_fail(setting, "expected %s, not a map", expected);
  default:
    return setting_fail(setting, "expected %s, but the value is missing", expected);
  }
}

static bool setting_is_blank(Setting setting) {
  return !setting.node || setting.node->kind == NODE_NULL;
}

static bool key_fail_unknown(Setting key, Names keys) {
  const char *word = key.node->text;
  const Hint nearest = names_hint(keys, word);
  const char *hint = number_is_decimal_tail(word) ? DECIMAL_COMMA_HINT : nearest.text;
  if (strchr(word, ':')) {
    hint = "; put a space after the colon";
  }
  if (hint[0]) {
    return setting_fail(key, "unknown key '%s'%s", utf8_excerpt(word).text, hint);
  }
  return setting_fail(key, "unknown key '%s'; the keys are %s", utf8_excerpt(word).text,
                      names_join(keys).text);
}

bool setting_map(Setting map, Names keys) {
  if (setting_is_blank(map)) {
    return true;
  }
  if (map.node->kind != NODE_MAP) {
    return setting_fail_kind(map, "a map of 'key: value' pairs");
  }
  for (size_t i = 0; i < map.node->count; i++) {
    const Setting key = {map.node->entries[i].key, map.name, map.diagnostics};
    const int found = names_find(keys, key.node->text);
    if (found < 0 || strcmp(keys[found], key.node->text) != 0) {
      return key_fail_unknown(key, keys);
    }
  }
  return true;
}

bool setting_require(Setting map, const char *key) {
  return node_find(map.node, key) || setting_fail(map, "'%s' is missing", key);
}

bool setting_exclude(Setting map, const char *key, const char *other_key) {
  if (!node_find(map.node, key) || !node_find(map.node, other_key)) {
    return true;
  }
  const size_t one = node_index(map.node, key), other = node_index(map.node, other_key);
  const YamlNode *first = map.node->entries[one < other ? one : other].key;
  const YamlNode *second = map.node->entries[one < other ? other : one].key;
  return setting_fail((Setting){second, second->text, map.diagnostics},
                      "conflicts with '%s' at %s; give only one of them", first->text,
                      node_origin(first).text);
}

bool setting_list(Setting list, size_t most, size_t *count) {
  *count = 0;
  if (setting_is_blank(list)) {
    return true;
  }
  if (list.node->kind != NODE_LIST) {
    return setting_fail_kind(list, "a list, each item after a '- ' or all in [ ]");
  }
  if (list.node->count > most) {
    return setting_fail(list, "over the limit of %zu items", most);
  }
  *count = list.node->count;
  return true;
}

bool setting_tuple(Setting list, size_t count, const char *form) {
  if (!list.node) {
    return true;
  }
  if (list.node->kind != NODE_LIST) {
    return setting_fail_kind(list, form);
  }
  /* A decimal comma splits an item in two, and may leave a leading zero on the second. */
  if (list.node->count != count) {
    return setting_fail(list, "expected %s, not a list of %zu%s", form, list.node->count,
                        list.node->count > count ? DECIMAL_COMMA_HINT : "");
  }
  for (size_t i = 1; i < count; i++) {
    const char *text = list.node->entries[i].value->text;
    if (text[0] == '0' && utf8_is_digit(text[1])) {
      return setting_fail(list, "'%s' looks like the end of a number%s", utf8_excerpt(text).text,
                          DECIMAL_COMMA_HINT);
    }
  }
  return true;
}

bool setting_expect_text(Setting setting, const char *expected) {
  return setting.node->kind == NODE_TEXT || setting_fail_kind(setting, expected);
}

bool setting_number(Setting setting, const QuantitySpec *quantity, double *si) {
  if (!setting.node) {
    return true;
  }
  const Origin origin = setting_origin(setting);
  return setting_expect_text(setting, quantity->kind) &&
         quantity_parse(quantity, setting.node->text, si, &origin, setting.diagnostics->error);
}

bool setting_pair(Setting setting, const QuantitySpec *quantity, const char *form, double si[2]) {
  return setting_tuple(setting, 2, form) &&
         setting_number(setting_item(setting, 0), quantity, &si[0]) &&
         setting_number(setting_item(setting, 1), quantity, &si[1]);
}

bool setting_vector(Setting setting, const QuantitySpec *quantity, Vec3 *si) {
  return setting_tuple(setting, 3, "[x, y, z]") &&
         setting_number(setting_item(setting, 0), quantity, &si->x) &&
         setting_number(setting_item(setting, 1), quantity, &si->y) &&
         setting_number(setting_item(setting, 2), quantity, &si->z);
}

/* Whether 1.000 is one or a thousand depends on the country. */
static bool text_may_group_thousands(const char *text) {
  const char *point = strchr(text, '.');
  return point && strcmp(point, ".000") == 0;
}

bool setting_integer(Setting setting, int least, int most, int *value) {
  if (!setting.node) {
    return true;
  }
  const char *rest = setting.node->text;
  double number;
  if (!number_scan(&rest, &number) || *rest || number != floor(number) || number < least ||
      number > most || text_may_group_thousands(setting.node->text)) {
    return setting_fail_kind(setting, label_of("a whole number from %d to %d", least, most).text);
  }
  *value = (int)number;
  return true;
}

bool setting_flag(Setting setting, bool *value) {
  if (!setting.node) {
    return true;
  }
  *value = names_find(TRUE_SPELLINGS, setting.node->text) >= 0;
  return *value || names_find(FALSE_SPELLINGS, setting.node->text) >= 0 ||
         setting_fail_kind(setting, "true or false");
}

bool setting_choice(Setting setting, Names choices, int *index) {
  if (!setting.node) {
    return true;
  }
  if (!setting_expect_text(setting, "a name")) {
    return false;
  }
  const char *word = setting.node->text;
  const int found = names_find(choices, word);
  if (found < 0) {
    return setting_fail(setting, "'%s' is not one of %s%s", utf8_excerpt(word).text,
                        names_join(choices).text, names_hint(choices, word).text);
  }
  *index = found;
  return true;
}

bool setting_line(Setting setting, char *text, size_t size) {
  if (!setting.node) {
    return true;
  }
  const char *written = setting.node->text;
  size_t length = 0;
  while (!utf8_is_control(written[length])) {
    length++;
  }
  const char *rest = written + length; /* a folded block, "key: >", ends in a line break */
  if (length == 0 || rest[strspn(rest, "\n")] != '\0') {
    return setting_fail_kind(setting, "one line of text");
  }
  if (length >= size) {
    return setting_fail(setting, "over the limit of %zu bytes", size - 1);
  }
  memcpy(text, written, length);
  text[length] = '\0';
  return true;
}

const char *setting_neighbour(Setting setting, const char *scene_path,
                              bool (*exists)(const char *path)) {
  const char *name = setting.node->text;
  Path beside;
  if (setting.node->place.line > 0 || name[0] == '/' || !exists(name) ||
      path_is_in_current_folder(scene_path)) {
    return scene_path;
  }
  if (!path_beside(beside.text, sizeof beside.text, scene_path, name) || !exists(beside.text)) {
    return "";
  }
  setting_warn(setting, "'%s' is in the current folder too, but the one beside the scene is used",
               utf8_excerpt(name).text);
  return scene_path;
}

bool setting_path(Setting setting, const char *scene_path, bool (*exists)(const char *path),
                  char path[PATH_MAX]) {
  char name[PATH_MAX];
  return setting_line(setting, name, sizeof name) &&
         (path_beside(path, PATH_MAX, setting_neighbour(setting, scene_path, exists), name) ||
          setting_fail(setting, "the path is too long"));
}
