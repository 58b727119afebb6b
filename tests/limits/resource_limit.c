#include "limits/resource_limit.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/check.h"

enum { LIVE_TEXTS = 3, MEMORY_CAP = 512 * 1024 * 1024, SECONDS_CAP = 10 };

/* There only under ASan, which reserves terabytes. */
void asan_start(void) __asm__("__asan_init") __attribute__((weak));

static char *texts[LIVE_TEXTS];

static void stretch_write(FILE *stream, const IndexRange *stretch) {
  for (size_t i = 0; i < stretch->times; i++) {
    const char *rest = stretch->text;
    for (const char *mark; (mark = strchr(rest, '@')); rest = mark + 1) {
      fprintf(stream, "%.*s%zu", (int)(mark - rest), rest, i);
    }
    fputs(rest, stream);
  }
}

const char *stretches_join(const IndexRange *stretches) {
  static size_t next;
  char **text = &texts[next++ % LIVE_TEXTS];
  free(*text);
  size_t size;
  FILE *stream = open_memstream(text, &size);
  assert_non_null(stream);
  for (const IndexRange *stretch = stretches; stretch->text; stretch++) {
    stretch_write(stream, stretch);
  }
  assert_int_equal(fclose(stream), 0);
  return *text;
}

bool confined_has_caps(void) {
  return !asan_start;
}

static bool process_confine(void) {
  return !confined_has_caps() ||
         (setrlimit(RLIMIT_AS, &(struct rlimit){MEMORY_CAP, MEMORY_CAP}) == 0 &&
          setrlimit(RLIMIT_CPU, &(struct rlimit){SECONDS_CAP, SECONDS_CAP}) == 0);
}

static Error scene_check(const char *path, const char *override) {
  Error error;
  drape_scene *scene = drape_scene_load(path, (const char *const[]){override, NULL}, &error);
  return scene && drape_sim_create(scene, 1, &error) ? (Error){.status = DRAPE_OK} : error;
}

Error confined_check(const char *path, const char *override) {
  int ends[2];
  assert_int_equal(pipe(ends), 0);
  const pid_t child = fork();
  if (child == 0) {
    signal(SIGSEGV, SIG_DFL); /* cmocka would go on with the next test */
    const Error error =
        process_confine() ? scene_check(path, override) : (Error){DRAPE_FAILED, "no caps"};
    _exit(write(ends[1], &error, sizeof error) != sizeof error);
  }
  close(ends[1]);
  Error error = {DRAPE_FAILED, "it crashed, or ran out of time"};
  int status = 0;
  assert_true(read(ends[0], &error, sizeof error) >= 0 && waitpid(child, &status, 0) == child);
  close(ends[0]);
  return error;
}
