/* Runs the drape command as a user does, in the folder of scratch files. */
#pragma once

#include <jansson.h>
#include <stdio.h>
#include <sys/types.h>

#include "support/check.h"

enum { STREAM_SIZE = 8192 };

typedef struct {
  int status;
  char out[STREAM_SIZE], err[STREAM_SIZE];
} Outcome;

typedef struct {
  pid_t id;
  FILE *err; /* its standard error, as it is written */
} Process;

#define command_start(...) process_start((const char *const[]){"drape", __VA_ARGS__, NULL})
#define command_run(...) process_finish(command_start(__VA_ARGS__))

Process process_start(const char *const *arguments);
/* Waits for the process, which must exit by itself. The outcome lasts until the next call. */
const Outcome *process_finish(Process process);
void assert_status(const Outcome *outcome, drape_status status);

/* The path of the program that is run. */
const char *command_path(void);

/* Names are relative to the scratch folder. */
bool output_exists(const char *name);
FILE *output_open(const char *name);
/* It lasts until the next call. */
const json_t *report_read(const char *name);

/* Each fails the test unless the key is there, with that type. */
double number_at(const json_t *object, const char *key);
const char *text_at(const json_t *object, const char *key);
double component_at(const json_t *object, const char *key, size_t axis);
/* Counts from the end if `index` is negative. */
const json_t *frame_at(const json_t *report, int index);
size_t frame_count(const json_t *report);
