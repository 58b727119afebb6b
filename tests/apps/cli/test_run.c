/* What `drape run` writes and says, however the run ends. */
#include <math.h>
#include <png.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "apps/cli/command.h"

enum { X, Y, Z, PARTICLES = 11 * 3, TRIANGLES = 2 * 10 * 2, LINE_SIZE = 512 };

static const double MASS = 0.2 * 0.5 * 0.1; /* kg */
static const double GRAVITY = 9.81;         /* m/s2 */

/* A strip that hangs from z = 0.25 m to -0.25 m. */
static const char STRIP[] = "duration: 0.1\n"
                            "adapt: false\n"
                            "self_collision: false\n"
                            "cloths:\n"
                            "  - fabric: {weight: 0.2, stretch: 1000}\n"
                            "    size: [0.5, 0.1]\n"
                            "    particles: [11, 3]\n"
                            "    rotate: [0, 90, 0]\n"
                            "    pins: [{edge: left}]\n"
                            "output: {picture: false, size: [64, 48]}\n";

#define strip_start(...) command_start("run", scratch_text("strip.yaml", STRIP), __VA_ARGS__)
#define strip_run(...) process_finish(strip_start(__VA_ARGS__))

static size_t lines_starting(const char *name, const char *start) {
  FILE *file = output_open(name);
  size_t count = 0;
  for (char line[LINE_SIZE]; fgets(line, sizeof line, file);) {
    count += strncmp(line, start, strlen(start)) == 0;
  }
  fclose(file);
  return count;
}

static void assert_whole_mesh(const char *name) {
  assert_int_equal(lines_starting(name, "o "), 1);
  assert_int_equal(lines_starting(name, "v "), PARTICLES);
  assert_int_equal(lines_starting(name, "vt "), PARTICLES);
  assert_int_equal(lines_starting(name, "f "), TRIANGLES);
}

static void assert_whole_picture(const char *name) {
  enum { WIDTH = 64, HEIGHT = 48 };
  png_image image = {.version = PNG_IMAGE_VERSION};
  assert_true(png_image_begin_read_from_file(&image, scratch_path(name)));
  assert_int_equal(image.width, WIDTH);
  assert_int_equal(image.height, HEIGHT);
  png_byte pixels[WIDTH * HEIGHT];
  image.format = PNG_FORMAT_GRAY;
  assert_true(png_image_finish_read(&image, NULL, pixels, 0, NULL));
}

static void a_report_says_what_ran_and_for_how_long(void **state) {
  (void)state;
  const Outcome *outcome = strip_run("--threads", "2", "--set", "solver.simd=baseline");
  assert_status(outcome, DRAPE_OK);
  assert_string_equal(outcome->out, "");
  assert_contains(outcome->err, "results in drape-out");
  assert_whole_mesh("drape-out/final.obj");
  assert_false(output_exists("drape-out/final.png") || output_exists("drape-out/frames"));

  const json_t *report = report_read("drape-out/report.json");
  assert_string_equal(text_at(report, "status"), "finished");
  assert_string_equal(text_at(report, "simd"), "baseline");
  assert_near(number_at(report, "particles"), PARTICLES, 0);
  assert_near(number_at(report, "threads"), 2, 0);
  const json_t *seconds = json_object_get(report, "seconds");
  const double phases =
      number_at(seconds, "setup") + number_at(seconds, "simulate") + number_at(seconds, "output");
  assert_between(phases, 0, 1.001 * number_at(seconds, "total"));
}

static void frames_report_a_free_fall(void **state) {
  (void)state;
  assert_status(strip_run("-o", "fall", "--set", "cloths.0.pins=null", "--set", "air.drag=0"),
                DRAPE_OK);
  const json_t *report = report_read("fall/report.json");
  assert_int_equal(frame_count(report), 4);
  for (int k = 0; k < 4; k++) {
    const json_t *frame = frame_at(report, k);
    const double time = k / 30.0, drop = GRAVITY * time * time / 2;
    assert_near(number_at(frame, "time"), time, 1e-8);
    assert_near(number_at(frame, "mass"), MASS, 1e-8);
    assert_near(component_at(frame, "centre", Z), -drop, 1e-6);
    assert_near(number_at(frame, "kinetic_energy"), MASS * GRAVITY * drop, 1e-7);
    assert_near(number_at(frame, "active_particles"), PARTICLES, 0);
    assert_int_equal(number_at(frame, "iterations") > 0, k > 0);
    assert_near(number_at(frame, "strain_max"), 0, 1e-5);
    assert_near(component_at(frame, "pin_force", Z), 0, 0);
    assert_near(component_at(frame, "obstacle_force", Z), 0, 0);
  }
}

static void a_run_to_rest_reports_its_start_its_end_and_its_reactions(void **state) {
  (void)state;
  assert_status(strip_run("-o", "rest", "--set", "duration=rest", "--set", "cloths.0.rotate=null",
                          "--set", "obstacles=[{shape: plane, position: [0, 0, -0.1]}]"),
                DRAPE_OK);
  const json_t *report = report_read("rest/report.json"), *end = frame_at(report, -1);
  const double pin = component_at(end, "pin_force", Z);
  const double floor = component_at(end, "obstacle_force", Z);
  assert_string_equal(text_at(report, "status"), "at_rest");
  assert_int_equal(frame_count(report), 2);
  assert_true(pin > 0 && floor > 0);
  assert_near((pin + floor) / (MASS * GRAVITY), 1, 0.01);
}

static void forces_csv_gives_the_tension_at_each_vertex(void **state) {
  (void)state;
  enum { ALONG_WARP = 1, TENSION_WARP = 9, COLUMNS = 13 };
  assert_status(strip_run("-o", "csv", "--set", "duration=rest", "--set", "output.forces=true"),
                DRAPE_OK);
  assert_int_equal(lines_starting("csv/forces.csv", "0,"), PARTICLES);
  FILE *file = output_open("csv/forces.csv");
  char line[LINE_SIZE];
  assert_non_null(fgets(line, sizeof line, file));
  assert_contains(line, "shear[deg],tension_warp[N/m]");
  while (fgets(line, sizeof line, file)) {
    double row[COLUMNS];
    char *cursor = line;
    for (int column = 0; column < COLUMNS; column++) {
      row[column] = strtod(cursor, &cursor);
      assert_int_equal(*cursor++, column + 1 < COLUMNS ? ',' : '\n');
    }
    /* An end vertex has the tension at the middle of its one edge. */
    const double below = 0.5 - fmin(fmax(row[ALONG_WARP], 0.025), 0.475);
    assert_near(row[TENSION_WARP] / (0.2 * GRAVITY * below), 1, 0.01);
  }
  fclose(file);
}

static void frames_are_written_as_meshes_and_pictures(void **state) {
  (void)state;
  const Outcome *outcome = strip_run("--quiet", "-o", "new/animation", "--set", "fps=10", "--set",
                                     "output.frames=[obj, png]", "--set", "output.picture=true");
  assert_status(outcome, DRAPE_OK);
  assert_string_equal(outcome->err, "");
  assert_whole_mesh("new/animation/frames/0000.obj");
  assert_whole_mesh("new/animation/frames/0001.obj");
  assert_whole_picture("new/animation/frames/0000.png");
  assert_whole_picture("new/animation/frames/0001.png");
  assert_whole_picture("new/animation/final.png");
  assert_false(output_exists("new/animation/frames/0002.obj"));
}

static void assert_frames(const char *setting, size_t count, double last_time) {
  assert_status(strip_run("-o", "timed", "--set", setting), DRAPE_OK);
  const json_t *report = report_read("timed/report.json");
  assert_string_equal(text_at(report, "status"), "finished");
  assert_int_equal(frame_count(report), count);
  assert_near(number_at(frame_at(report, -1), "time"), last_time, 1e-9);
  assert_whole_mesh("timed/final.obj");
}

static void the_last_frame_is_at_the_duration_whatever_it_is(void **state) {
  (void)state;
  assert_frames("duration=0", 1, 0);
  assert_frames("duration=1 ms", 2, 0.001);
  assert_frames("duration=0.11", 5, 0.11);
  assert_frames("duration=0.7", 22, 0.7);
}

static void a_failed_run_exits_with_1_and_keeps_its_frames(void **state) {
  (void)state;
  const char *rising_floor =
      "obstacles=[{shape: plane, position: [0, 0, -0.3], motion: [{time: 1, move: [0, 0, 1]}]}]";
  const Outcome *outcome = strip_run("-o", "failed", "--set", "duration=1", "--set", rising_floor);
  assert_status(outcome, DRAPE_FAILED);
  assert_contains(outcome->err, "forced into this obstacle");
  const json_t *report = report_read("failed/report.json");
  assert_string_equal(text_at(report, "status"), "failed");
  assert_contains(text_at(report, "error"), "forced into this obstacle");
  assert_between(number_at(frame_at(report, -1), "time"), 0.55, 0.6);
  assert_whole_mesh("failed/final.obj");
}

/* The run would take hours. Its first line of progress shows that it is under way. */
static void a_long_run_prints_plain_progress_and_ctrl_c_loses_nothing(void **state) {
  (void)state;
  const Process process = strip_start("-o", "long", "--set", "duration=1000", "--set", "fps=1",
                                      "--set", "solver.max_step=1 us");
  char line[LINE_SIZE] = "";
  const bool has_spoken = fgets(line, sizeof line, process.err) != NULL;
  assert_int_equal(kill(process.id, SIGINT), 0);
  const Outcome *outcome = process_finish(process);
  assert_true(has_spoken);
  assert_contains(line, "simulating");
  assert_contains(line, "left");
  assert_null(strpbrk(line, "\r\033"));

  assert_status(outcome, DRAPE_FAILED);
  assert_contains(outcome->err, "interrupted at");
  const json_t *report = report_read("long/report.json");
  assert_string_equal(text_at(report, "status"), "interrupted");
  assert_between(number_at(frame_at(report, -1), "time"), 1e-9, 999);
  assert_whole_mesh("long/final.obj");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_report_says_what_ran_and_for_how_long),
      cmocka_unit_test(frames_report_a_free_fall),
      cmocka_unit_test(a_run_to_rest_reports_its_start_its_end_and_its_reactions),
      cmocka_unit_test(forces_csv_gives_the_tension_at_each_vertex),
      cmocka_unit_test(frames_are_written_as_meshes_and_pictures),
      cmocka_unit_test(the_last_frame_is_at_the_duration_whatever_it_is),
      cmocka_unit_test(a_failed_run_exits_with_1_and_keeps_its_frames),
      cmocka_unit_test(a_long_run_prints_plain_progress_and_ctrl_c_loses_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
