#include "limits/allocator.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/types.h>

/* Each stand-in takes the C library's name, and passes on to ASan if that is there, or to glibc.
 * They are called before a sanitizer has started. */
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))
#define STAND_IN(name, glibc_name, ...)                                                            \
  void *stand_in_##name(__VA_ARGS__) __asm__(#name) UNCHECKED;                                     \
  void *asan_##name(__VA_ARGS__) __asm__("__interceptor_" #name) __attribute__((weak));            \
  void *glibc_##name(__VA_ARGS__) __asm__(glibc_name)
#define REAL(name) (asan_##name ? asan_##name : glibc_##name)
#define FAILS() request_fails(__builtin_return_address(0))

STAND_IN(malloc, "__libc_malloc", size_t size);
STAND_IN(calloc, "__libc_calloc", size_t count, size_t size);
STAND_IN(realloc, "__libc_realloc", void *old, size_t size);
STAND_IN(aligned_alloc, "__libc_memalign", size_t alignment, size_t size);
STAND_IN(mmap, "mmap64", void *at, size_t size, int access, int flags, int file, off_t offset);

static bool starving;
static size_t first_failure, last_failure;
static atomic_size_t requests;

void allocator_starve(size_t first, size_t last) {
  first_failure = first;
  last_failure = last;
  requests = 0;
  starving = true;
}

size_t allocator_relent(void) {
  starving = false;
  return requests;
}

static bool caller_is_openmp(const void *caller) {
  Dl_info library;
  return dladdr(caller, &library) && strstr(library.dli_fname, "omp.so");
}

UNCHECKED static bool request_fails(const void *caller) {
  if (!starving) {
    return false;
  }
  const size_t number = requests++;
  if (number < first_failure || number > last_failure || caller_is_openmp(caller)) {
    return false;
  }
  errno = ENOMEM;
  return true;
}

void *stand_in_malloc(size_t size) {
  return FAILS() ? NULL : REAL(malloc)(size);
}

void *stand_in_calloc(size_t count, size_t size) {
  return FAILS() ? NULL : REAL(calloc)(count, size);
}

void *stand_in_realloc(void *old, size_t size) {
  return FAILS() ? NULL : REAL(realloc)(old, size);
}

void *stand_in_aligned_alloc(size_t alignment, size_t size) {
  return FAILS() ? NULL : REAL(aligned_alloc)(alignment, size);
}

/* A request for no bytes fails as any other would. */
void *stand_in_mmap(void *at, size_t size, int access, int flags, int file, off_t offset) {
  return REAL(mmap)(at, FAILS() ? 0 : size, access, flags, file, offset);
}
