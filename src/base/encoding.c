#include "base/encoding.h"

#include "base/array.h"

/* The first bytes of a wide encoding: a byte-order mark, or the zeros around an ASCII character,
 * for which ? stands (YAML 1.2, section 5.2). */
typedef struct {
  const char *pattern;
  size_t size;
  const char *encoding;
} EncodingSignature;

static const EncodingSignature SIGNATURES[] = {
    {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\0\0\0?", 4, "UTF-32BE"},  {"\xFF\xFE\0\0", 4, "UTF-32LE"},
    {"?\0\0\0", 4, "UTF-32LE"},      {"\xFE\xFF", 2, "UTF-16BE"}, {"\0?", 2, "UTF-16BE"},
    {"\xFF\xFE", 2, "UTF-16LE"},     {"?\0", 2, "UTF-16LE"},
};

static bool signature_matches(const EncodingSignature *signature, const char *bytes, size_t size) {
  for (size_t i = 0; i < signature->size; i++) {
    if (i == size || (signature->pattern[i] != '?' && signature->pattern[i] != bytes[i])) {
      return false;
    }
  }
  return true;
}

const char *encoding_detect_wide(const char *bytes, size_t size) {
  for (size_t i = 0; i < COUNT_OF(SIGNATURES); i++) {
    if (signature_matches(&SIGNATURES[i], bytes, size)) {
      return SIGNATURES[i].encoding;
    }
  }
  return NULL;
}

static bool byte_is_within(char byte, char least, char most) {
  return (unsigned char)byte >= (unsigned char)least && (unsigned char)byte <= (unsigned char)most;
}

/* An accented letter and the one after it also spell a kanji, though a rare one, and so do curly
 * quotes. Kana and signs, or two of the common kanji in a row, are hardly ever Western text. */
bool encoding_looks_japanese(const char *bytes, size_t size) {
  bool evidence = false, after_kanji = false;
  for (size_t i = 0; i < size; i++) {
    const char first = bytes[i];
    const bool kanji = byte_is_within(first, '\x88', '\x9F');
    if (byte_is_within(first, '\x81', '\x9F') || byte_is_within(first, '\xE0', '\xFC')) {
      if (++i == size || !byte_is_within(bytes[i], '\x40', '\xFC')) {
        return false;
      }
      evidence |= byte_is_within(first, '\x81', '\x83') || first == '\x87' ||
                  (kanji && (after_kanji || byte_is_within(bytes[i], '\xA1', '\xFC')));
    }
    after_kanji = kanji;
  }
  return evidence;
}
