/* Saving and restoring a recorder. Checkpoints hold this text, so its keys must not change. */
#include "base/array.h"
#include "io/output/recorder.h"

static json_t *framing_json(const Framing *framing) {
  if (!framing->filled) {
    return json_null();
  }
  json_t *extremes = json_array();
  for (const Vec3 *p = framing->extremes; p < framing->extremes + FRAMING_DIRECTIONS; p++) {
    extremes = json_list_append(extremes, json_pack("[fff]", p->x, p->y, p->z));
  }
  const FieldRange *field = &framing->field;
  return json_pack("{so sf s[ffff]}", "extremes", extremes, "floor", framing->floor, "field",
                   field->low, field->high, field->percentile_low, field->percentile_high);
}

static bool framing_unpack(json_t *json, Framing *framing) {
  *framing = framing_empty();
  if (json_is_null(json)) {
    return true;
  }
  FieldRange *field = &framing->field;
  json_t *extremes = NULL;
  framing->filled =
      json_unpack(json, "{so sf s[ffff]}", "extremes", &extremes, "floor", &framing->floor, "field",
                  &field->low, &field->high, &field->percentile_low, &field->percentile_high) == 0;
  for (size_t k = 0; framing->filled && k < FRAMING_DIRECTIONS; k++) {
    Vec3 *p = &framing->extremes[k];
    framing->filled = json_unpack(json_array_get(extremes, k), "[fff]", &p->x, &p->y, &p->z) == 0;
  }
  return framing->filled;
}

char *recorder_save(const Recorder *recorder, Error *error) {
  const StepCounts *counts = &recorder->report.counts;
  // clang-format off
  json_t *root = json_pack("{sI s[III] so sO}",
      "next", (json_int_t)recorder->frames,
      "effort", (json_int_t)counts->steps, (json_int_t)counts->retries,
                (json_int_t)counts->iterations,
      "framing", framing_json(&recorder->framing),
      "frames", recorder->report.frames);
  // clang-format on
  char *text = root ? json_dumps(root, JSON_COMPACT) : NULL;
  json_decref(root);
  if (!text) {
    error_memory(error);
  }
  return text;
}

static bool state_unpack(json_t *root, Recorder *recorder) {
  json_int_t next, steps, retries, iterations;
  json_t *framing, *frames;
  if (json_unpack(root, "{sI s[III] so so}", "next", &next, "effort", &steps, &retries, &iterations,
                  "framing", &framing, "frames", &frames) != 0 ||
      !framing_unpack(framing, &recorder->framing) || !json_is_array(frames) ||
      next < (json_int_t)json_array_size(frames) || (size_t)next > recorder->manifest.frames) {
    return false;
  }
  recorder->frames = (size_t)next;
  recorder->report.counts =
      (StepCounts){.steps = steps, .retries = retries, .iterations = iterations};
  json_decref(recorder->report.frames);
  recorder->report.frames = json_incref(frames);
  return true;
}

static bool frames_remain(const Recorder *recorder, size_t first, Error *error) {
  static const OutputFile WRITTEN[] = {OUTPUT_FRAME_OBJ, OUTPUT_FRAME_VTK, OUTPUT_FRAME_SURFACE};
  for (size_t k = 0; k < COUNT_OF(WRITTEN); k++) {
    for (size_t frame = first; recorder->manifest.has[WRITTEN[k]] && frame < recorder->frames;
         frame++) {
      if (!output_file_exists(recorder->folder, WRITTEN[k], frame)) {
        const Path path = output_file_path(recorder->folder, WRITTEN[k], frame);
        return error_input(error, NULL, "%s: this frame is missing, so the run cannot go on",
                           path.text);
      }
    }
  }
  return true;
}

bool recorder_restore(Recorder *recorder, const char *text, size_t size, Error *error) {
  json_t *root = json_loadb(text, size, 0, NULL);
  const bool ok = root && state_unpack(root, recorder);
  json_decref(root);
  if (!ok) {
    return error_input(error, NULL, "%s: the saved state of the output is damaged",
                       recorder->folder);
  }
  const size_t count = json_array_size(recorder->report.frames);
  recorder->first_picture = recorder->frames - count;
  recorder->pictures = output_draws_frames(&recorder->sim->model.scene->output) ? count : 0;
  return frames_remain(recorder, recorder->first_picture, error);
}
