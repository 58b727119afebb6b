#include "io/export/base64.h"

#include "base/scalar.h"

enum { DIGIT_BITS = 6, DIGIT_MASK = 63 };

void base64_flush(Base64 *code) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const size_t groups = (code->filled + 2) / 3, padding = 3 * groups - code->filled;
  char text[4 * BASE64_GROUPS];
  memset(code->bytes + code->filled, 0, padding);
  for (size_t g = 0; g < groups; g++) {
    const uint8_t *in = code->bytes + 3 * g;
    const uint32_t bits = (uint32_t)in[0] << 16 | (uint32_t)in[1] << 8 | in[2];
    char *out = text + 4 * g;
    out[0] = DIGITS[bits >> 3 * DIGIT_BITS];
    out[1] = DIGITS[bits >> 2 * DIGIT_BITS & DIGIT_MASK];
    out[2] = DIGITS[bits >> DIGIT_BITS & DIGIT_MASK];
    out[3] = DIGITS[bits & DIGIT_MASK];
  }
  memset(text + 4 * groups - padding, '=', padding);
  fwrite(text, 4, groups, code->stream);
  code->filled = 0;
}

void base64_put_long(Base64 *code, const uint8_t *bytes, size_t size) {
  while (size > 0) {
    const size_t room = sizeof code->bytes - code->filled, part = MIN(size, room);
    memcpy(code->bytes + code->filled, bytes, part);
    code->filled += part;
    bytes += part;
    size -= part;
    if (part == room) {
      base64_flush(code);
    }
  }
}
