#include "io/fabric/u3m_value.h"

#include <math.h>

#include "base/number.h"
#include "base/utf8.h"

U3mValue u3m_root(json_t *json, const char *path) {
  return (U3mValue){json, label_of("%s:", origin_at(path, 0).text), ' '};
}

U3mValue u3m_member(const U3mValue *object, const char *key) {
  U3mValue member = {NULL, label_of("%s%c%s", object->origin.text, object->joint, key), '.'};
  const char *name;
  json_t *value;
  json_object_foreach(object->json, name, value) {
    if (utf8_is_same_word(name, key) && !json_is_null(value)) {
      member.json = value;
    }
  }
  return member;
}

bool u3m_number(const json_t *json, double *number) {
  const char *text = json_string_value(json);
  *number = json_number_value(json);
  return text ? number_scan(&text, number) && !*text && isfinite(*number) : json_is_number(json);
}
