/* What .ci/clang links into each test program. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>

void cmocka_set_test_filter(const char *pattern);

/* Only the cases that match TEST_FILTER run, if that is set. */
__attribute__((constructor)) static void filter_set(void) {
  cmocka_set_test_filter(getenv("TEST_FILTER"));
}

#if __has_feature(thread_sanitizer)
typedef struct {
  void *shared; /* the addresses of its shared variables. Its private ones follow this struct */
} Task;

typedef Task *TaskAllocate(void *site, int32_t thread, int32_t flags, size_t size,
                           size_t shared_size, void *entry);

void AnnotateBenignRaceSized(const char *file, int line, void *start, size_t size, const char *why);

/* libomp gives a finished task's record to a new task, and Archer 14 does not tell ThreadSanitizer.
 * So filling in the new one seems to race with the old one's reads. Only the record is exempted:
 * a suppression would hide the races in all that a task calls. */
Task *__kmpc_omp_task_alloc(void *site, int32_t thread, int32_t flags, size_t size,
                            size_t shared_size, void *entry) {
  static _Thread_local TaskAllocate *allocate;
  if (!allocate) {
    allocate = (TaskAllocate *)dlsym(RTLD_NEXT, __func__);
  }
  Task *task = allocate(site, thread, flags, size, shared_size, entry);
  AnnotateBenignRaceSized(__FILE__, __LINE__, task, size, "a task's record");
  if (shared_size > 0) {
    AnnotateBenignRaceSized(__FILE__, __LINE__, task->shared, shared_size, "a task's record");
  }
  return task;
}
#endif
