#include "io/mesh/gltf_document.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/number.h"
#include "base/path.h"
#include "base/text.h"
#include "base/utf8.h"

enum { GLB_MAGIC = 0x46546C67, CHUNK_JSON = 0x4E4F534A, CHUNK_BINARY = 0x004E4942, WORD = 4 };
enum { MAX_MEBIBYTES = 1024, HEXADECIMAL = 16, BASE64_BITS = 6 };
static const double LEAST_ALLOWANCE = 2e7, ALLOWANCE_PER_BYTE = 64;

bool gltf_fail(const GltfDocument *document, const char *format, ...) {
  char cause[DRAPE_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  number_format(cause, sizeof cause, format, arguments);
  va_end(arguments);
  return error_in_file(document->error, document->path, 0, "%s", cause);
}

bool gltf_spend(GltfDocument *document, double numbers) {
  document->allowance -= numbers;
  return document->allowance >= 0 ||
         gltf_fail(document,
                   "its copies and sparse arrays unpack to far more than its size; export "
                   "it as one mesh");
}

static bool json_parse(GltfDocument *document, Bytes json, bool has_lines) {
  json_error_t fault;
  errno = 0;
  document->root =
      json_loadb(json.size > 0 ? (const char *)json.start : "", json.size,
                 JSON_DECODE_INT_AS_REAL | JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL, &fault);
  if (!document->root) {
    return errno == ENOMEM
               ? error_memory(document->error)
               : error_in_file(document->error, document->path, has_lines ? fault.line : 0,
                               "its JSON is damaged: %s", utf8_excerpt(fault.text).text);
  }
  const size_t buffers = json_array_size(json_object_get(document->root, "buffers"));
  return (document->buffers = calloc(buffers + 1, sizeof *document->buffers)) ||
         error_memory(document->error);
}

static bool chunks_read(GltfDocument *document, Bytes rest) {
  const uint64_t version = bytes_at(rest, WORD, WORD);
  Bytes json = {0};
  for (rest = bytes_from(rest, (size_t)3 * WORD); version > 1 && rest.size >= (size_t)2 * WORD;) {
    const size_t size = bytes_take(&rest, WORD);
    const uint64_t type = bytes_take(&rest, WORD);
    const Bytes chunk = bytes_cut(&rest, size);
    json = type == CHUNK_JSON && !json.start ? chunk : json;
    document->binary = type == CHUNK_BINARY && !document->binary.start ? chunk : document->binary;
  }
  return version == 1 || json_parse(document, json, false);
}

bool gltf_document_open(GltfDocument *document, Bytes content, const char *path, Error *error) {
  *document =
      (GltfDocument){.allowance = LEAST_ALLOWANCE + ALLOWANCE_PER_BYTE * (double)content.size,
                     .path = path,
                     .error = error};
  if (bytes_at(content, 0, WORD) == GLB_MAGIC) {
    return chunks_read(document, content);
  }
  Text text = {0};
  const bool ok = text_decode(&text, (const char *)content.start, content.size, path, error) &&
                  json_parse(document, (Bytes){(const uint8_t *)text.bytes, text.size}, true);
  text_free(&text);
  return ok;
}

void gltf_document_close(GltfDocument *document) {
  const size_t buffers = json_array_size(json_object_get(document->root, "buffers"));
  for (size_t k = 0; document->buffers && k < buffers; k++) {
    free(document->buffers[k].bytes);
  }
  free(document->buffers);
  json_decref(document->root);
}

size_t gltf_count(const json_t *value, size_t otherwise) {
  const double number = json_number_value(value);
  return !value ? otherwise
         : json_is_number(value) && number >= 0 && number <= UINT32_MAX && number == floor(number)
             ? (size_t)number
             : SIZE_MAX;
}

const json_t *gltf_item(const GltfDocument *document, const char *list, const json_t *index) {
  const json_t *items = json_object_get(document->root, list);
  const json_t *item = json_array_get(items, gltf_count(index, SIZE_MAX));
  if (!json_is_object(item)) {
    gltf_fail(document, "an index into '%s' is missing, or is not one of its %zu", list,
              json_array_size(items));
    return NULL;
  }
  return item;
}

bool gltf_numbers(const GltfDocument *document, const json_t *object, const char *key, size_t count,
                  double *values) {
  const json_t *list = json_object_get(object, key);
  bool ok = !list || json_array_size(list) == count;
  for (size_t k = 0; ok && list && k < count; k++) {
    ok = json_is_number(json_array_get(list, k));
    values[k] = json_number_value(json_array_get(list, k));
  }
  return ok || gltf_fail(document, "'%s' should be a list of %zu numbers", key, count);
}

static bool data_decode(const GltfDocument *document, const char *uri, FileBytes *content) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const char *text = strstr(uri, ";base64,");
  if (!text) {
    return gltf_fail(document, "a buffer's data is not in base64");
  }
  text = strchr(text, ',') + 1;
  if (!(content->bytes = malloc(strlen(text) + 1))) {
    return error_memory(document->error);
  }
  unsigned bits = 0, held = 0;
  for (const char *digit; *text && (digit = strchr(DIGITS, *text)); text++) {
    bits = bits << BASE64_BITS | (unsigned)(digit - DIGITS);
    if ((held += BASE64_BITS) >= CHAR_BIT) {
      content->bytes[content->size++] = (uint8_t)(bits >> (held -= CHAR_BIT));
    }
  }
  return !*text || *text == '=' || gltf_fail(document, "a buffer's base64 is damaged");
}

/* A URI has %20 for a space, though not every exporter knows. */
static bool linked_load(const GltfDocument *document, const char *uri, FileBytes *content) {
  Path name = {""}, path;
  size_t length = 0;
  for (const char *at = uri; *at && length < PATH_MAX; at++) {
    const bool escaped = *at == '%' && strspn(at + 1, "0123456789ABCDEFabcdef") >= 2;
    name.text[length++] =
        (char)(escaped ? strtol((char[]){at[1], at[2], '\0'}, NULL, HEXADECIMAL) : *at);
    at += escaped ? 2 : 0;
  }
  path_beside(path.text, sizeof path.text, document->path, name.text);
  if (!path_is_file(path.text)) {
    path_beside(path.text, sizeof path.text, document->path, uri);
  }
  const Origin cited_at = origin_at(document->path, 0);
  return file_load(content, path.text, MAX_MEBIBYTES, &cited_at, document->error);
}

bool gltf_buffer(GltfDocument *document, const json_t *index, Bytes *bytes) {
  const json_t *buffer = gltf_item(document, "buffers", index);
  if (!buffer) {
    return false;
  }
  const char *uri = json_string_value(json_object_get(buffer, "uri")), *rest = uri;
  FileBytes *content = &document->buffers[gltf_count(index, 0)];
  if (uri && !content->bytes) {
    if (!(utf8_skip_nocase(&rest, "data:") ? data_decode : linked_load)(document, uri, content)) {
      return false;
    }
    document->allowance += ALLOWANCE_PER_BYTE * (double)content->size;
  }
  *bytes = uri ? (Bytes){content->bytes, content->size} : document->binary;
  return true;
}
