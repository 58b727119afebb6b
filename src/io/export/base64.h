/* Bytes as text (RFC 4648), written as they come. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { BASE64_GROUPS = 4096 }; /* of three bytes, in the buffer */

/* Start with only the stream set. */
typedef struct {
  FILE *stream;
  size_t filled;
  uint8_t bytes[3 * BASE64_GROUPS];
} Base64;

#define BASE64_PUT(code, items, count)                                                             \
  base64_put(code, (const uint8_t *)(items), (count) * sizeof *(items))

/* Writes the buffer. That ends the text, with padding, unless the buffer is full. */
void base64_flush(Base64 *code);
void base64_put_long(Base64 *code, const uint8_t *bytes, size_t size);

static inline void base64_put(Base64 *code, const uint8_t *bytes, size_t size) {
  if (size < sizeof code->bytes - code->filled) {
    memcpy(code->bytes + code->filled, bytes, size);
    code->filled += size;
  } else {
    base64_put_long(code, bytes, size);
  }
}
