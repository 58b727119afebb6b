#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/diagnostics.h"
#include "base/encoding.h"
#include "base/file_load.h"
#include "base/unit_factors.h"
#include "base/utf8.h"

enum {
  MAX_FILE_SIZE = TEXT_MAX_MEBIBYTES * MEBIBYTE,
  FIRST_READ_SIZE = 4096,
  MAX_GROWTH = 3, /* bytes of UTF-8 for one byte of any encoding read here */
};

static const char UTF8[] = "UTF-8";
static const char FALLBACK[] = "Windows-1252";
static const char JAPANESE[] = "CP932"; /* Shift-JIS as Windows writes it */

/* No replacement is longer than what it replaces, so they can be made in place. */
typedef struct {
  const char *from, *to;
} Replacement;

static const Replacement REPLACEMENTS[] = {
    {"\r\n", "\n"},    /* Windows */
    {"\r", "\n"},      /* classic Mac OS */
    {"\x1A", ""},      /* end-of-file mark of DOS */
    {u8"\uFEFF", ""},  /* byte-order mark */
    {u8"\u200B", ""},  /* zero-width space */
    {u8"\u00A0", " "}, /* no-break space */
    {u8"\u2009", " "}, /* thin space */
    {u8"\u202F", " "}, /* narrow no-break space */
    {u8"\u3000", " "}, /* ideographic space */
    {u8"\u2212", "-"}, /* minus sign */
};

typedef struct {
  union {
    char *next;
    const char *source; /* iconv takes its input as writable, though it only reads it */
  };
  size_t left;
} ByteSpan;

/* Converts as much as is valid. True if that was all. */
static bool span_convert(iconv_t converter, ByteSpan *in, ByteSpan *out) {
  return iconv(converter, &in->next, &in->left, &out->next, &out->left) != (size_t)-1;
}

static bool converter_open(iconv_t *converter, const char *encoding, Error *error) {
  *converter = iconv_open(UTF8, encoding);
  return (intptr_t)*converter != -1 ||
         error_fail(error, "cannot convert text from %s: %s", encoding, strerror(errno));
}

/* Takes each byte that is not UTF-8 for Windows-1252, or for ? where that has a gap. Going byte by
 * byte also suits a UTF-8 file with one line pasted in from an older program. */
static bool span_convert_mixed(iconv_t utf8, ByteSpan *in, ByteSpan *out, Error *error) {
  iconv_t fallback;
  if (!converter_open(&fallback, FALLBACK, error)) {
    return false;
  }
  while (!span_convert(utf8, in, out)) {
    ByteSpan byte = {{in->next++}, 1};
    in->left--;
    if (!span_convert(fallback, &byte, out)) {
      *out->next++ = '?';
      out->left--;
    }
  }
  iconv_close(fallback);
  return true;
}

/* Converts all of the input or none. */
static bool span_convert_japanese(ByteSpan *in, ByteSpan *out) {
  Error unused;
  iconv_t converter;
  if (!encoding_looks_japanese(in->next, in->left) ||
      !converter_open(&converter, JAPANESE, &unused)) {
    return false;
  }
  ByteSpan from = *in, to = *out;
  const bool valid = span_convert(converter, &from, &to);
  iconv_close(converter);
  if (valid) {
    *in = from;
    *out = to;
  }
  return valid;
}

/* `text` has room for MAX_GROWTH times the input. */
static bool text_convert(Text *text, ByteSpan in, const char *name, Error *error) {
  const char *wide = encoding_detect_wide(in.next, in.left), *encoding = wide ? wide : UTF8;
  iconv_t converter;
  if (!converter_open(&converter, encoding, error)) {
    return false;
  }
  const ByteSpan whole = in, room = {{text->bytes}, MAX_GROWTH * in.left};
  ByteSpan out = room;
  bool ok = true;
  if (!span_convert(converter, &in, &out) && !wide) { /* not UTF-8 after all: start again */
    in = whole;
    out = room;
    const bool japanese = span_convert_japanese(&in, &out);
    text->guessed = japanese ? "Shift-JIS" : FALLBACK;
    ok = japanese || span_convert_mixed(converter, &in, &out, error);
  }
  iconv_close(converter);
  *out.next = '\0';
  text->size = (size_t)(out.next - text->bytes);

  const size_t length = strlen(text->bytes);
  if (ok && (in.left > 0 || length < text->size)) {
    return error_in_file(error, name, text_line_at(text, length),
                         "this is not a text file, or its %s is damaged", encoding);
  }
  return ok;
}

/* Nobody types the control characters U+0080 to U+009F, but the bytes of a comment in Shift-JIS or
 * another code page can spell them, and YAML refuses them or ends the comment there. */
static const char FIRST_CONTROL[] = "\xC2\x80", PAST_CONTROLS[] = "\xC2\xA0";

/* If a character to be replaced is at the cursor, steps over it and returns its replacement. */
static const char *replacement_take(const char **cursor) {
  if (**cursor >= ' ' && **cursor <= '~') {
    return NULL;
  }
  if (**cursor == FIRST_CONTROL[0] && strncmp(*cursor, PAST_CONTROLS, 2) < 0) {
    *cursor += 2;
    return "?";
  }
  for (size_t i = 0; i < COUNT_OF(REPLACEMENTS); i++) {
    if (**cursor == REPLACEMENTS[i].from[0] && utf8_skip(cursor, REPLACEMENTS[i].from)) {
      return REPLACEMENTS[i].to;
    }
  }
  return NULL;
}

void text_tidy(Text *text) {
  const char *in = text->bytes;
  char *out = text->bytes;
  while (*in) {
    const char *replacement = replacement_take(&in);
    if (replacement) {
      out = mempcpy(out, replacement, strlen(replacement));
    } else {
      *out++ = *in++;
    }
  }
  *out = '\0';
  text->size = (size_t)(out - text->bytes);
}

bool text_decode(Text *text, const char *bytes, size_t size, const char *name, Error *error) {
  *text = (Text){.bytes = calloc(MAX_GROWTH * size + 1, 1)};
  if (!text->bytes) {
    return error_memory(error);
  }
  if (!text_convert(text, (ByteSpan){.source = bytes, .left = size}, name, error)) {
    text_free(text);
    return false;
  }
  text_tidy(text);
  return true;
}

/* Reads to the end, since a pipe has no size to ask for. Returns 0 or an errno value. */
static int stream_read(FILE *stream, ByteSpan *content) {
  for (size_t capacity = FIRST_READ_SIZE; content->left <= MAX_FILE_SIZE; capacity *= 2) {
    char *grown = realloc(content->next, capacity);
    if (!grown) {
      return ENOMEM;
    }
    content->next = grown;
    content->left += fread(grown + content->left, 1, capacity - content->left, stream);
    if (content->left < capacity && content->left <= MAX_FILE_SIZE) {
      return ferror(stream) ? errno : 0;
    }
  }
  return EFBIG;
}

bool text_read(Text *text, const char *path, const Origin *cited_at, Error *error) {
  *text = (Text){0};
  FILE *stream = fopen(path, "rb");
  if (!stream) {
    return file_fail_read(path, errno, TEXT_MAX_MEBIBYTES, cited_at, error);
  }
  ByteSpan content = {0};
  const int cause = stream_read(stream, &content);
  fclose(stream);
  const bool ok = cause == 0 ? text_decode(text, content.next, content.left, path, error)
                             : file_fail_read(path, cause, TEXT_MAX_MEBIBYTES, cited_at, error);
  free(content.next);
  return ok;
}

void text_free(Text *text) {
  free(text->bytes);
  *text = (Text){0};
}

int text_line_at(const Text *text, size_t offset) {
  int line = 1;
  for (size_t i = 0; i < offset && i < text->size; i++) {
    line += text->bytes[i] == '\n';
  }
  return line;
}
