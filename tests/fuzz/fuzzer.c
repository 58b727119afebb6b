/* The entry point for libFuzzer. FUZZ_TARGET in the environment names the target. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const Target *target_choose(void) {
  const char *name = getenv("FUZZ_TARGET");
  for (const Target *target = TARGETS; name && target->name; target++) {
    if (strcmp(target->name, name) == 0) {
      return target;
    }
  }
  fputs("Set FUZZ_TARGET to the name of a folder in tests/fuzz/inputs.\n", stderr);
  _Exit(EXIT_FAILURE);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  Error error;
  target_try(target_choose(), (Input){(const char *)bytes, size}, &error);
  return 0;
}
