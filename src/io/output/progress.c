#include "io/output/progress.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/scalar.h"
#include "base/stopwatch.h"
#include "base/unit_factors.h"

enum { BAR_CELLS = 20, USUAL_COLUMNS = 80, MINUTE = 60, HOUR = 60 * MINUTE };

/* Seconds between updates. Plain lines thin out as a run goes on, to keep its log short. */
static const double BAR_INTERVAL = 0.1, LEAST_LINE_INTERVAL = 2, MOST_LINE_INTERVAL = 60;
static const double LINE_INTERVAL_SHARE = 0.2;
static const double LEAST_TO_ESTIMATE = 0.005;

Progress progress_begin(const char *activity, bool quiet) {
  const char *kind = getenv("TERM");
  const double now = stopwatch_now();
  return (Progress){.activity = quiet ? NULL : activity,
                    .terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0),
                    .to = 1,
                    .start = now,
                    .shown = now};
}

void progress_set_stage(Progress *progress, double from, double to) {
  if (progress) {
    progress->from = from;
    progress->to = to;
  }
}

static bool progress_is_due(const Progress *progress) {
  const double age = progress->shown - progress->start;
  const double interval = progress->terminal ? BAR_INTERVAL
                                             : clamp(LINE_INTERVAL_SHARE * age, LEAST_LINE_INTERVAL,
                                                     MOST_LINE_INTERVAL);
  return progress->activity && stopwatch_now() - progress->shown >= interval;
}

static Label time_left(double elapsed, double done, double to_do) {
  const double left = !(done > LEAST_TO_ESTIMATE * to_do) ? NAN : ceil(elapsed * to_do / done);
  return isnan(left)         ? label_of("time left unknown")
         : left < 2 * MINUTE ? label_of("%.0f s left", left)
         : left < 2 * HOUR   ? label_of("%.0f min left", left / MINUTE)
                             : label_of("%.1f h left", left / HOUR);
}

static int terminal_columns(void) {
  struct winsize size;
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col
                                                                         : USUAL_COLUMNS;
}

static void progress_show(Progress *progress, double done, const char *detail) {
  char bar[BAR_CELLS + 1] = "";
  progress->shown = stopwatch_now();
  const Label left = time_left(progress->shown - progress->start, done - progress->first, 1 - done);
  const double percent = floor(PERCENT * done);
  if (!progress->terminal) {
    fprintf(stderr, "%s %3.0f %%, %s, %s\n", progress->activity, percent, left.text, detail);
    return;
  }
  for (int cell = 0; cell < BAR_CELLS; cell++) {
    bar[cell] = cell < done * BAR_CELLS ? '#' : '-';
  }
  const Label line =
      label_of("%s [%s] %3.0f %%, %s, %s", progress->activity, bar, percent, left.text, detail);
  fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, line.text);
  progress->drawn = true;
}

void progress_update(Progress *progress, double done, const char *format, ...) {
  if (progress && progress_is_due(progress)) {
    Label detail;
    va_list values;
    va_start(values, format);
    vsnprintf(detail.text, sizeof detail.text, format, values);
    va_end(values);
    progress_show(progress, progress->from + done * (progress->to - progress->from), detail.text);
  }
}

void progress_end(Progress *progress) {
  if (progress->drawn) {
    fputs("\r\033[K", stderr);
    progress->drawn = false;
  }
}

void error_print(const Error *error) {
  fprintf(stderr, "drape: %s\n", error->message);
}

void warning_print(const char *format, ...) {
  char text[DRAPE_MESSAGE_SIZE];
  va_list values;
  va_start(values, format);
  vsnprintf(text, sizeof text, format, values);
  va_end(values);
  fprintf(stderr, "drape: warning: %s\n", text);
}

void warnings_print(const Warning *warnings, size_t count) {
  for (size_t w = 0; w < count; w++) {
    warning_print("%s", warnings[w].text);
  }
}
