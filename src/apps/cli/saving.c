#include "apps/cli/saving.h"

#include <stdio.h>

#include "apps/cli/signals.h"
#include "base/stopwatch.h"

Saver saver_begin(double interval) {
  return (Saver){.interval = interval, .last = stopwatch_now()};
}

bool saver_is_due(Saver *saver) {
  const double now = stopwatch_now();
  const bool asked = signals_take_wish();
  saver->asked |= asked;
  if (!asked && !(saver->interval > 0 && now - saver->last >= saver->interval)) {
    return false;
  }
  saver->last = now;
  return true;
}

/* The timer starts anew, so that a slow disk cannot keep a run from its work. */
void saver_note(Saver *saver, Progress *progress, const Resumption *resumption,
                const Error *failure) {
  if (failure) {
    progress_end(progress);
    warning_print(label_of("no checkpoint was saved: %s", failure->message).text);
  } else if (saver->asked && !progress->quiet) {
    progress_end(progress);
    fprintf(stderr, "saved %s\n", resumption->path.text);
  }
  *saver = saver_begin(saver->interval);
}

void resumption_tell(const Resumption *resumption, const Options *options) {
  const Origin path = origin_at(resumption->path.text, 0);
  const char *caveat = resumption->checkpoint.caveat.text;
  if (resumption->resumes && caveat[0]) {
    warning_print(
        label_of("%s: %s, so the result may differ from an unbroken run's", path.text, caveat)
            .text);
  } else if (resumption->found && !resumption->resumes) {
    warning_print(
        label_of("%s was removed, as this run starts anew; --resume would have used it", path.text)
            .text);
  }
  if (options->resume && !options->quiet) {
    fprintf(stderr,
            resumption->resumes ? "resuming from %s\n" : "there is no %s, so the run starts anew\n",
            path.text);
  }
}

const char *resumption_hint(const Resumption *resumption) {
  return checkpoint_is_at(resumption->path.text) ? "; add --resume to go on" : "";
}
