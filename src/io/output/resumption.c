#include "io/output/resumption.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

bool resumption_open(Resumption *resumption, const RunIdentity *identity, const char *folder,
                     bool resume, Error *error) {
  *resumption =
      (Resumption){.path = path_join(folder, "checkpoint.drape"), .scene = *identity->scene};
  const char *path = resumption->path.text;
  resumption->found = access(path, F_OK) == 0;
  resumption->resumes = resume && resumption->found;
  if (!resumption->resumes) {
    return !resumption->found || checkpoint_is_at(path) ||
           error_input(error, NULL, "%s: this is not a checkpoint, and is in the way of one",
                       origin_at(path, 0).text);
  }
  if (!checkpoint_read(&resumption->checkpoint, path, identity, error)) {
    return false;
  }
  if (resumption->scene.solver.simd == ISA_AUTO) {
    resumption->scene.solver.simd = resumption->checkpoint.simd;
  }
  return true;
}

bool resumption_claim(const Resumption *resumption, Recorder *recorder, size_t kept_frames,
                      Error *error) {
  const char *path = resumption->path.text;
  return recorder_claim(recorder, kept_frames, error) &&
         (resumption->resumes || !resumption->found || unlink(path) == 0 ||
          error_input(error, NULL, "%s: cannot remove it: %s", origin_at(path, 0).text,
                      strerror(errno)));
}

void resumption_finish(const Resumption *resumption) {
  if (checkpoint_is_at(resumption->path.text)) {
    unlink(resumption->path.text);
  }
}

static void seconds_keep(Sim *sim, Timing *timing, const Section *parent) {
  const Section section = section_open(parent, "seconds");
  section_double(&section, "total", &timing->total, ANY_AMOUNT);
  section_double(&section, "setup", &timing->setup, ANY_AMOUNT);
  section_double(&section, "simulate", &timing->simulate, ANY_AMOUNT);
  section_double(&section, "output", &timing->output, ANY_AMOUNT);
  section_double(&section, "adapt", &sim->adapt_seconds, ANY_AMOUNT);
  section_double(&section, "collide", &sim->collider.seconds, ANY_AMOUNT);
  section_close(&section);
}

static bool recorder_keep(Recorder *recorder, const Section *section, Error *error) {
  char *text =
      section->reading ? section_get_text(section, "recorder") : recorder_save(recorder, error);
  if (section->reading) {
    section_check(section, "recorder", text != NULL);
  } else if (text) {
    section_put_text(section, "recorder", text);
  }
  const bool ok = section_is_sound(section, error) && text &&
                  (!section->reading || recorder_restore(recorder, text, strlen(text), error));
  free(text);
  return ok;
}

bool recording_serialize(Sim *sim, Recorder *recorder, Timing *timing, const Section *section,
                         Error *error) {
  const Section state = section_open(section, "state");
  if (!sim_serialize(sim, &state, error)) {
    return false;
  }
  section_close(&state);
  seconds_keep(sim, timing, section);
  return recorder_keep(recorder, section, error);
}
