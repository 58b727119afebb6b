#include "base/utf8.h"

#include <string.h>

#include "base/array.h"

enum { HIGH_BIT = 0x80, TWO_HIGH_BITS = 0xC0, ASCII_DELETE = 0x7F };

bool utf8_is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

bool utf8_is_letter(char byte) {
  return utf8_lower(byte) >= 'a' && utf8_lower(byte) <= 'z';
}

bool utf8_is_control(char byte) {
  return (unsigned char)byte < ' ' || byte == ASCII_DELETE;
}

bool utf8_is_continuation(char byte) {
  return ((unsigned char)byte & TWO_HIGH_BITS) == HIGH_BIT;
}

bool utf8_is_ascii(const char *text) {
  while (*text && (unsigned char)*text < HIGH_BIT) {
    text++;
  }
  return *text == '\0';
}

char utf8_lower(char byte) {
  return (char)(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
}

bool utf8_equal_nocase(const char *a, const char *b) {
  return utf8_skip_nocase(&a, b) && !*a;
}

bool utf8_skip(const char **cursor, const char *prefix) {
  const size_t length = strlen(prefix);
  if (strncmp(*cursor, prefix, length) != 0) {
    return false;
  }
  *cursor += length;
  return true;
}

bool utf8_skip_nocase(const char **cursor, const char *prefix) {
  size_t length = 0;
  for (; prefix[length]; length++) {
    if (utf8_lower((*cursor)[length]) != utf8_lower(prefix[length])) {
      return false;
    }
  }
  *cursor += length;
  return true;
}

/* U+FF01 to U+FF5E are ASCII's "!" to "~" again. Returns NUL for any other character. */
static char fullwidth_to_ascii(const char *text) {
  enum { FIRST = 0xF01, LAST = 0xF5E, PAYLOAD_BITS = 6, PAYLOAD = 0x3F };
  if (text[0] != '\xEF' || !text[1] || !text[2]) {
    return '\0';
  }
  const int code = (text[1] & PAYLOAD) << PAYLOAD_BITS | (text[2] & PAYLOAD);
  return (char)(code >= FIRST && code <= LAST ? code - FIRST + '!' : '\0');
}

void utf8_fold_width(char *text) {
  if (utf8_is_ascii(text)) {
    return;
  }
  enum { WIDE_SIZE = 3 };
  static const char *const SIGNS[][2] = {{u8"\u338E", "mg"},
                                         {u8"\u339C", "mm"},
                                         {u8"\u339D", "cm"},
                                         {u8"\u33A0", "cm2"},
                                         {u8"\u33A1", "m2"}};
  for (const char *in = text; *in;) {
    const char narrow = fullwidth_to_ascii(in);
    size_t sign = 0;
    while (sign < COUNT_OF(SIGNS) && !utf8_skip(&in, SIGNS[sign][0])) {
      sign++;
    }
    if (sign < COUNT_OF(SIGNS)) {
      text = mempcpy(text, SIGNS[sign][1], strlen(SIGNS[sign][1]));
    } else {
      *text++ = (char)(narrow ? narrow : *in);
      in += narrow ? WIDE_SIZE : 1;
    }
  }
  *text = '\0';
}

/* The bytes of the character at the start, or 0 if it is ill-formed (Unicode, table 3-7). */
static size_t character_size(const char *text) {
  static const struct {
    unsigned char first[2], second[2]; /* the least and the most */
    size_t size;
  } FORMS[] = {{{0xC2, 0xDF}, {0x80, 0xBF}, 2}, {{0xE0, 0xE0}, {0xA0, 0xBF}, 3},
               {{0xE1, 0xEC}, {0x80, 0xBF}, 3}, {{0xED, 0xED}, {0x80, 0x9F}, 3},
               {{0xEE, 0xEF}, {0x80, 0xBF}, 3}, {{0xF0, 0xF0}, {0x90, 0xBF}, 4},
               {{0xF1, 0xF3}, {0x80, 0xBF}, 4}, {{0xF4, 0xF4}, {0x80, 0x8F}, 4}};
  const unsigned char first = (unsigned char)text[0], second = (unsigned char)text[1];
  for (size_t k = 0; k < COUNT_OF(FORMS); k++) {
    if (first >= FORMS[k].first[0] && first <= FORMS[k].first[1] && second >= FORMS[k].second[0] &&
        second <= FORMS[k].second[1]) {
      size_t size = 2;
      while (size < FORMS[k].size && utf8_is_continuation(text[size])) {
        size++;
      }
      return size == FORMS[k].size ? size : 0;
    }
  }
  return first < HIGH_BIT;
}

void utf8_repair(char *text) {
  while (*text) {
    const size_t size = character_size(text);
    if (size == 0) {
      *text++ = '?';
    }
    text += size;
  }
}

Excerpt utf8_excerpt(const char *text) {
  static const char ELLIPSIS[] = "...";
  Excerpt excerpt = {""};
  size_t length = strnlen(text, EXCERPT_SIZE - sizeof ELLIPSIS);
  while (length > 0 && utf8_is_continuation(text[length])) {
    length--;
  }
  for (size_t i = 0; i < length; i++) {
    excerpt.text[i] = (char)(utf8_is_control(text[i]) ? ' ' : text[i]);
  }
  if (text[length] != '\0') {
    memcpy(excerpt.text + length, ELLIPSIS, sizeof ELLIPSIS);
  }
  return excerpt;
}
