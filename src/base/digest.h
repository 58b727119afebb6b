/* A 64-bit hash of a series of numbers, the same on every machine. It is not cryptographic.
 * Checkpoints store these hashes, so it must never change. */
#pragma once

#include <stdint.h>
#include <string.h>

typedef uint64_t Digest;

static const Digest DIGEST_START = 1;

static inline Digest digest_add(Digest digest, uint64_t word) {
  static const uint64_t GOLDEN = 0x9E3779B97F4A7C15U; /* 2^64 over the golden ratio */
  enum { HALF = 32 };
  digest = (digest + word) * GOLDEN;
  digest = (digest ^ digest >> HALF) * GOLDEN;
  return digest ^ digest >> HALF;
}

/* To the precision of a float. */
static inline Digest digest_real(Digest digest, float value) {
  uint32_t word;
  memcpy(&word, &value, sizeof word);
  return digest_add(digest, word);
}
