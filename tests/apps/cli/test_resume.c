/* Checkpoints as a user meets them. tests/sim/test_checkpoint has every step and solver. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/cli/interruption.h"

static const char PILE[] = SOURCE_DIR "/tests/apps/cli/kept/pile.yaml";
static const char REST[] = SOURCE_DIR "/tests/apps/cli/kept/rest.yaml";
static const char MPI_SCENE[] = SOURCE_DIR "/tests/apps/cli/kept/legs.yaml";

static const char SWING[] =
    "duration: 0.5\nfps: 100\noutput: {frames: obj, picture: false, forces: true}\n"
    "cloths: [{fabric: wool-plain, size: [0.2, 0.2], particles: 11, position: [0, 0, 0.06],\n"
    "          pins: [{at: [0.1, 0.1]}]}]\n"
    "obstacles: [{shape: sphere, radius: 0.05}]\n";

#define swing_start(folder, ...) command_start("run", "swing.yaml", "-o", folder, __VA_ARGS__)
#define swing_run(folder, ...) process_finish(swing_start(folder, __VA_ARGS__))

static int unbroken_run(void **state) {
  (void)state;
  scratch_text("swing.yaml", SWING);
  return swing_run("unbroken", "--checkpoint=0")->status;
}

/* A run may end before its signal comes, on a busy machine. Returns whether this one did not. */
static bool swing_interrupt(Process process, const char *frame, int number) {
  assert_true(!output_await(process, frame) || kill(process.id, number) == 0);
  const Outcome *outcome = process_finish(process);
  if (outcome->status != DRAPE_OK) {
    assert_status(outcome, DRAPE_FAILED);
    assert_contains(outcome->err, "add --resume to go on");
  }
  return outcome->status != DRAPE_OK;
}

/* The last process may have run on past its frame. A signal sent for a frame that is already there
 * would come before the next is ready to catch it. */
static const char *relay_frame_unwritten(int frame) {
  static char name[sizeof "resumed/frames/-2147483648.obj"];
  do {
    snprintf(name, sizeof name, "resumed/frames/%04d.obj", frame++);
  } while (output_exists(name));
  return name;
}

static void a_run_that_is_stopped_and_killed_ends_as_an_unbroken_one(void **state) {
  (void)state;
  int stops =
      swing_interrupt(swing_start("resumed", "--resume"), "resumed/frames/0002.obj", SIGINT);
  const char *later = relay_frame_unwritten(12);
  stops += swing_interrupt(
      swing_start("resumed", "--resume", "--threads=2", "--set", "solver.schedule=guided"), later,
      SIGTERM);
  assert_true(stops > 0);
  const Process process = swing_start("resumed", "--resume", "--checkpoint=20 ms");
  output_await(process, "resumed/frames/0035.obj");
  process_kill(process);
  assert_status(swing_run("resumed", "--resume"), DRAPE_OK);
  assert_false(output_exists("resumed/checkpoint.drape"));
  assert_same_outputs("unbroken", "resumed");
}

static void sigusr1_saves_and_changes_nothing(void **state) {
  (void)state;
  skip_if_quick();
  const Process process = swing_start("asked", "--checkpoint=0");
  if (output_await(process, "asked/frames/0001.obj")) {
    assert_int_equal(kill(process.id, SIGUSR1), 0);
  }
  const bool in_time = !output_exists("asked/frames/0045.obj");
  const Outcome *outcome = process_finish(process);
  assert_status(outcome, DRAPE_OK);
  assert_true(!in_time || strstr(outcome->err, "saved asked/checkpoint.drape"));
  assert_same_outputs("unbroken", "asked");
}

static void pictures_share_one_camera_across_a_break(void **state) {
  (void)state;
  skip_if_quick();
  static const char PICTURES[] = "--set=output={frames: [obj, png], size: [32, 32]}";
  assert_status(swing_run("whole", PICTURES, "--set=fps=6"), DRAPE_OK);
  swing_interrupt(swing_start("drawn", PICTURES, "--set=fps=6"), "drawn/frames/0001.obj", SIGTERM);
  assert_status(swing_run("drawn", PICTURES, "--set=fps=6", "--resume"), DRAPE_OK);
  assert_same_outputs("whole", "drawn");
}

static void assert_refused(const Outcome *outcome, const char *cause) {
  assert_status(outcome, DRAPE_BAD_INPUT);
  assert_contains(outcome->err, "checkpoint.drape: ");
  assert_contains(outcome->err, cause);
}

static void a_refusal_names_the_checkpoint_and_changes_nothing(void **state) {
  (void)state;
  kept_checkpoint_place("legs");
  assert_refused(command_run("run", MPI_SCENE, "-o", "legs", "--resume"), "of drape-mpi");
  kept_checkpoint_place("pile");
  assert_refused(command_run("run", PILE, "-o", "pile", "--resume", "--set=fps=50"),
                 "another scene: 'fps' was 100, and is now 50");
  assert_false(output_exists("pile/report.json"));
  assert_true(output_exists("pile/checkpoint.drape"));

  assert_int_equal(truncate(scratch_path("legs/checkpoint.drape"), 1000), 0);
  assert_refused(swing_run("legs", "--resume"), "damaged: it has 1000 bytes");
  const Outcome *outcome = swing_run("legs", "--set=duration=0");
  assert_status(outcome, DRAPE_OK);
  assert_contains(outcome->err, "legs/checkpoint.drape was removed");

  scratch_text("legs/checkpoint.drape", "my own notes");
  assert_refused(swing_run("legs", "--resume"), "not a checkpoint");
  assert_refused(swing_run("legs", "-q"), "in the way");
  assert_true(output_exists("legs/checkpoint.drape"));
}

static void a_run_goes_on_if_its_checkpoint_cannot_be_written(void **state) {
  (void)state;
  skip_if_quick();
  const Process process = swing_start("blocked", "--checkpoint=0");
  output_await(process, "blocked/frames/0001.obj");
  assert_int_equal(mkdir(scratch_path("blocked/checkpoint.drape"), S_IRWXU), 0);
  kill(process.id, SIGUSR1);
  const bool in_time = !output_exists("blocked/frames/0045.obj");
  const Outcome *outcome = process_finish(process);
  assert_status(outcome, DRAPE_OK);
  assert_true(!in_time ||
              strstr(outcome->err, "no checkpoint was saved: blocked/checkpoint.drape"));
}

/* It must end near where a whole run of this release does. */
static void assert_kept_resumes(const char *name, const char *scene, const char *report_name) {
  assert_status(command_run("run", scene, "-o", "fresh"), DRAPE_OK);
  json_t *fresh = json_deep_copy(report_read("fresh/report.json"));
  const Outcome *outcome = command_run("run", scene, "-o", name, "--resume");
  assert_status(outcome, DRAPE_OK);
  assert_contains(outcome->err, "resuming from");
  const json_t *report = report_read(report_name);
  assert_string_equal(text_at(report, "status"), text_at(fresh, "status"));
  assert_int_equal(frame_count(report), frame_count(fresh));
  for (size_t axis = 0; axis < 3; axis++) {
    assert_near(component_at(frame_at(report, -1), "centre", axis),
                component_at(frame_at(fresh, -1), "centre", axis), 1e-3);
  }
  json_decref(fresh);
}

/* Never replace these checkpoints: users have others like them. */
static void the_checkpoints_of_the_first_release_still_resume(void **state) {
  (void)state;
  if (!output_exists("pile")) {
    kept_checkpoint_place("pile");
  }
  assert_kept_resumes("pile", PILE, "pile/report.json");
  kept_checkpoint_place("rest");
  assert_kept_resumes("rest", REST, "rest/report.json");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_run_that_is_stopped_and_killed_ends_as_an_unbroken_one),
      cmocka_unit_test(sigusr1_saves_and_changes_nothing),
      cmocka_unit_test(pictures_share_one_camera_across_a_break),
      cmocka_unit_test(a_refusal_names_the_checkpoint_and_changes_nothing),
      cmocka_unit_test(a_run_goes_on_if_its_checkpoint_cannot_be_written),
      cmocka_unit_test(the_checkpoints_of_the_first_release_still_resume),
  };
  return cmocka_run_group_tests(tests, unbroken_run, NULL);
}
