/* A recorder that is taken up again. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "io/output/recorder.h"
#include "io/scene/scene.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

static void frame_make(Recorder *recorder, Sim *sim) {
  Error error;
  const double time = frame_time(sim->model.scene, recorder->frames);
  while (drape_sim_time(sim) < time) {
    assert_ok(sim_step(sim, time, &error), &error);
  }
  assert_ok(recorder_frame(recorder, &error), &error);
}

/* As if the process had written one frame more after its checkpoint, and then died. */
static void recorder_reopen(Recorder *recorder) {
  Error error;
  const Recorder old = *recorder;
  assert_ok(recorder_flush(recorder, &error), &error);
  char *saved = recorder_save(recorder, &error);
  assert_non_null(saved);
  assert_ok(recorder_frame(recorder, &error) && recorder_flush(recorder, &error) &&
                recorder_final(recorder, &error),
            &error);
  recorder_close(recorder);
  assert_ok(recorder_join(recorder, old.sim, old.folder, &error), &error);
  assert_false(recorder_restore(recorder, saved, strlen(saved) / 2, &error));
  assert_ok(recorder_restore(recorder, saved, strlen(saved), &error), &error);
  assert_ok(recorder_claim(recorder, recorder->frames, &error), &error);
  assert_false(output_file_exists(old.folder, OUTPUT_FRAME_OBJ, old.frames));
  assert_false(output_file_exists(old.folder, OUTPUT_FINAL_OBJ, 0));
  free(saved);
}

static void run_record(const Scene *scene, const char *folder, bool broken) {
  Error error;
  Recorder recorder = {0};
  Sim *sim = drape_sim_create(scene, 1, &error);
  assert_ok(sim && recorder_join(&recorder, sim, folder, &error) &&
                recorder_claim(&recorder, 0, &error),
            &error);
  while (recorder.frames <= frame_last(scene)) {
    if (broken && recorder.frames == 2) {
      recorder_reopen(&recorder);
    }
    recorder.writes_beside = broken;
    frame_make(&recorder, sim);
  }
  assert_ok(recorder_flush(&recorder, &error), &error);
  assert_ok(recorder_draw(&recorder, NULL, NULL, &error), &error);
  assert_ok(recorder_final(&recorder, &error) && recorder_publish(&recorder, &error) &&
                recorder_report(&recorder, RUN_FINISHED, NULL, &(Timing){0}, &error),
            &error);
  char *frames = json_dumps(recorder.report.frames, JSON_COMPACT);
  scratch_text(broken ? "broken.json" : "whole.json", frames);
  free(frames);
  recorder_close(&recorder);
  drape_sim_destroy(sim);
}

static void assert_same_files(const char *first, const char *second) {
  static Contents a, b;
  contents_read(&a, first);
  contents_read(&b, second);
  assert_int_equal(a.size, b.size);
  assert_memory_equal(a.bytes, b.bytes, a.size);
}

static void a_restored_recorder_writes_what_an_unbroken_one_does(void **state) {
  (void)state;
  Error error;
  Scene *scene = scene_load_text(
      "swing",
      "{duration: 0.1, cloths: [{fabric: cotton-denim, size: [0.2, 0.2], particles: 5,"
      " pins: [{edge: left}]}], output: {frames: [obj, vtk], animation: [glb, apng], picture: no,"
      " size: [32, 24], colour_by: strain}}",
      NULL, &error);
  assert_ok(scene, &error);
  Path folders[2];
  for (int k = 0; k < 2; k++) {
    snprintf(folders[k].text, sizeof folders[k].text, "%s", scratch_path(k ? "broken" : "whole"));
    run_record(scene, folders[k].text, k);
  }
  int compared = 0;
  for (OutputFile output_file = OUTPUT_REPORT_JSON + 1; output_file < OUTPUT_FILE_COUNT;
       output_file++) {
    for (size_t frame = 0; frame < (output_file_is_per_frame(output_file) ? 4 : 1); frame++) {
      const Path whole = output_file_path(folders[0].text, output_file, frame);
      const Path broken = output_file_path(folders[1].text, output_file, frame);
      if (access(whole.text, F_OK) == 0) {
        assert_same_files(whole.text, broken.text);
        compared++;
      }
    }
  }
  assert_int_equal(compared, 3 * 4 + 7);
  assert_same_files(scratch_path("whole.json"), scratch_path("broken.json"));
  drape_scene_destroy(scene);
}

static void a_write_that_fails_on_its_own_thread_is_reported(void **state) {
  (void)state;
  Error error;
  const Path folder = path_join(scratch_path("."), "blocked");
  Scene *scene = scene_load_text(
      "fall",
      "{duration: 0.1, cloths: [{fabric: cotton-denim, size: [0.2, 0.2], particles: 5}],"
      " output: {frames: [obj]}}",
      NULL, &error);
  Sim *sim = scene ? drape_sim_create(scene, 1, &error) : NULL;
  Recorder recorder = {0};
  assert_ok(sim && recorder_join(&recorder, sim, folder.text, &error) &&
                recorder_claim(&recorder, 0, &error),
            &error);
  const Path frame = output_file_path(folder.text, OUTPUT_FRAME_OBJ, 0);
  assert_ok(folder_prepare(frame.text, &error), &error);
  recorder.writes_beside = true;
  assert_ok(recorder_frame(&recorder, &error), &error);
  assert_false(recorder_frame(&recorder, &error));
  assert_contains(error.message, frame.text);
  recorder_close(&recorder);
  drape_sim_destroy(sim);
  drape_scene_destroy(scene);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_restored_recorder_writes_what_an_unbroken_one_does),
      cmocka_unit_test(a_write_that_fails_on_its_own_thread_is_reported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
