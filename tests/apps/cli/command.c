#include "apps/cli/command.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 32, NOT_STARTED = 127 };
/* So that no command outlives a test that has failed. */
enum { LONGEST_LIFE = 600 /* s */ };

static void become_command(const char *const *arguments, const char *folder, int err) {
  char *copies[MOST_ARGUMENTS + 1] = {0};
  for (int k = 0; k < MOST_ARGUMENTS && arguments[k]; k++) {
    copies[k] = strdup(arguments[k]);
  }
  if (chdir(folder) == 0 && freopen("stdout.txt", "w", stdout) && dup2(err, STDERR_FILENO) >= 0) {
    setenv("OMP_NUM_THREADS", "1", true);
    alarm(LONGEST_LIFE);
    execv(DRAPE_COMMAND, copies);
  }
  _exit(NOT_STARTED);
}

Process process_start(const char *const *arguments) {
  const char *folder = scratch_path(".");
  int ends[2];
  assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
  fflush(stdout);
  const pid_t id = fork();
  assert_true(id >= 0);
  if (id == 0) {
    become_command(arguments, folder, ends[1]);
  }
  close(ends[1]);
  return (Process){id, fdopen(ends[0], "r")};
}

static void stream_read(FILE *stream, char text[STREAM_SIZE]) {
  text[fread(text, 1, STREAM_SIZE - 1, stream)] = '\0';
  fclose(stream);
}

const Outcome *process_finish(Process process) {
  static Outcome outcome;
  stream_read(process.err, outcome.err);
  int status = 0;
  assert_int_equal(waitpid(process.id, &status, 0), process.id);
  if (!WIFEXITED(status)) {
    fail_msg("signal %d ended the command: %s", WTERMSIG(status), outcome.err);
  }
  outcome.status = WEXITSTATUS(status);
  stream_read(output_open("stdout.txt"), outcome.out);
  return &outcome;
}

void assert_status(const Outcome *outcome, drape_status status) {
  if (outcome->status != (int)status) {
    fail_msg("the exit status is %d, not %d: %s", outcome->status, status, outcome->err);
  }
}

const char *command_path(void) {
  return DRAPE_COMMAND;
}

bool output_exists(const char *name) {
  return access(scratch_path(name), F_OK) == 0;
}

FILE *output_open(const char *name) {
  FILE *file = fopen(scratch_path(name), "rb");
  if (!file) {
    fail_msg("%s was not written", name);
  }
  return file;
}

const json_t *report_read(const char *name) {
  static json_t *report;
  json_decref(report);
  json_error_t error;
  report = json_load_file(scratch_path(name), JSON_REJECT_DUPLICATES, &error);
  if (!report) {
    fail_msg("%s", error.text);
  }
  return report;
}

static double number_of(const json_t *value, const char *key) {
  if (!json_is_number(value)) {
    fail_msg("there is no number at '%s'", key);
  }
  return json_number_value(value);
}

double number_at(const json_t *object, const char *key) {
  return number_of(json_object_get(object, key), key);
}

double component_at(const json_t *object, const char *key, size_t axis) {
  const json_t *vector = json_object_get(object, key);
  assert_int_equal(json_array_size(vector), 3);
  return number_of(json_array_get(vector, axis), key);
}

const char *text_at(const json_t *object, const char *key) {
  const char *text = json_string_value(json_object_get(object, key));
  if (!text) {
    fail_msg("there is no text at '%s'", key);
  }
  return text;
}

size_t frame_count(const json_t *report) {
  return json_array_size(json_object_get(report, "frames"));
}

const json_t *frame_at(const json_t *report, int index) {
  const size_t place = index < 0 ? frame_count(report) - (size_t)-index : (size_t)index;
  const json_t *frame = json_array_get(json_object_get(report, "frames"), place);
  assert_non_null(frame);
  return frame;
}
