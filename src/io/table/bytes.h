/* Reading little-endian binary data. Whatever lies past the end reads as zero. */
#pragma once

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  const uint8_t *start;
  size_t size;
} Bytes;

/* Cuts off the first `size` bytes, or as many as there are, and returns them. */
static inline Bytes bytes_cut(Bytes *bytes, size_t size) {
  const Bytes head = {bytes->start, size < bytes->size ? size : bytes->size};
  if (head.size > 0) {
    *bytes = (Bytes){bytes->start + head.size, bytes->size - head.size};
  }
  return head;
}

static inline Bytes bytes_from(Bytes bytes, size_t offset) {
  bytes_cut(&bytes, offset);
  return bytes;
}

/* Cuts off a whole number of 1 to 8 bytes. */
static inline uint64_t bytes_take(Bytes *bytes, size_t size) {
  const Bytes head = bytes_cut(bytes, size);
  uint64_t value = 0;
  for (size_t i = head.size; i-- > 0;) {
    value = value << CHAR_BIT | head.start[i];
  }
  return value;
}

static inline uint64_t bytes_at(Bytes bytes, size_t offset, size_t size) {
  bytes_cut(&bytes, offset);
  return bytes_take(&bytes, size);
}
