/* Little-endian binary data. */
#pragma once

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

#include "base/scalar.h"

/* Unsigned numbers of up to 8 bytes, the least significant first. */
static inline void little_store(uint8_t *bytes, uint64_t word, size_t size) {
  for (size_t k = 0; k < size; k++) {
    bytes[k] = (uint8_t)(word >> CHAR_BIT * k);
  }
}

static inline uint64_t little_load(const uint8_t *bytes, size_t size) {
  uint64_t word = 0;
  for (size_t k = 0; k < size; k++) {
    word |= (uint64_t)bytes[k] << CHAR_BIT * k;
  }
  return word;
}

/* The number in two's complement, or in IEEE 754, that `size` bytes hold. */
static inline int64_t signed_from_bits(uint64_t bits, size_t size) {
  const uint64_t sign = size > 0 ? (uint64_t)1 << (CHAR_BIT * size - 1) : 0;
  return (int64_t)((bits ^ sign) - sign);
}

static inline double real_from_bits(uint64_t bits, size_t size) {
  const union {
    uint32_t bits;
    float value;
  } single = {(uint32_t)bits};
  const union {
    uint64_t bits;
    double value;
  } twice = {bits};
  return size == sizeof(float) ? single.value : twice.value;
}

/* Whatever lies past the end reads as zero. */
typedef struct {
  const uint8_t *start;
  size_t size;
} Bytes;

/* Cuts off the first `size` bytes, or as many as there are, and returns them. */
static inline Bytes bytes_cut(Bytes *bytes, size_t size) {
  const Bytes head = {bytes->start, MIN(size, bytes->size)};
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
  return little_load(head.start, head.size);
}

static inline uint64_t bytes_at(Bytes bytes, size_t offset, size_t size) {
  bytes_cut(&bytes, offset);
  return bytes_take(&bytes, size);
}
