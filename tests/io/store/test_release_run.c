/* A stored run of format 1, with every kind of record in it: all of it is read, and can be drawn.
 * format-1-run/scene.yaml says how it was written. */
#include <stdlib.h>
#include <sys/stat.h>

#include "apps/cli/command.h"
#include "io/export/forces_csv.h"
#include "io/export/obj.h"
#include "io/store/manifest.h"
#include "io/store/store.h"
#include "support/sample_surfaces.h"

#define RUN SOURCE_DIR "/tests/io/store/format-1-run/run"

enum { FRAMES = 3 };

static void assert_same_bytes(const char *path, const char *other) {
  FILE *a = fopen(path, "rb"), *b = fopen(other, "rb");
  assert_true(a && b);
  for (int byte = 0; byte != EOF;) {
    byte = fgetc(a);
    assert_int_equal(fgetc(b), byte);
  }
  fclose(a);
  fclose(b);
}

static void assert_same_sheet(const Sheet *a, const Sheet *b) {
  assert_string_equal(a->name, b->name);
  assert_true(a->thickness == b->thickness && a->vertex_count == b->vertex_count &&
              a->triangle_count == b->triangle_count);
  assert_memory_equal(a->triangles, b->triangles, a->triangle_count * sizeof(Triangle));
  assert_memory_equal(a->vertices, b->vertices, a->vertex_count * sizeof(Vertex));
}

static void surfaces_pass_whole_into_the_present_format(void **state) {
  (void)state;
  for (size_t frame = 0; frame <= FRAMES; frame++) {
    const Path path =
        output_file_path(RUN, frame < FRAMES ? OUTPUT_FRAME_SURFACE : OUTPUT_FINAL_SURFACE, frame);
    Error error;
    Surface surface;
    assert_ok(stored_surface_read(path.text, &surface, &error), &error);
    assert_near(surface.time, fmin(0.1 * (double)frame, 0.2), 1e-12);
    assert_ok(stored_surface_write(scratch_path("surface"), &surface, true, &error), &error);
    Surface again;
    assert_ok(stored_surface_read(scratch_path("surface"), &again, &error), &error);
    assert_true(again.time == surface.time && again.sheet_count == surface.sheet_count);
    for (size_t s = 0; s < surface.sheet_count; s++) {
      assert_same_sheet(&again.sheets[s], &surface.sheets[s]);
    }
    surface_free(&again);
    surface_free(&surface);
  }
}

/* Writing back would not notice two fields that had changed places in both reader and writer. */
static void the_final_surface_gives_the_runs_own_mesh_and_forces(void **state) {
  (void)state;
  Error error;
  Surface surface;
  assert_ok(stored_surface_read(RUN "/store/final.surface", &surface, &error), &error);
  assert_ok(obj_write(scratch_path("final.obj"), &surface, &error), &error);
  assert_same_bytes(scratch_path("final.obj"), RUN "/final.obj");
  assert_ok(forces_csv_write(scratch_path("forces.csv"), &surface, &error), &error);
  assert_same_bytes(scratch_path("forces.csv"), RUN "/forces.csv");

  const Sheet *base = &surface.sheets[0];
  size_t coarse = 0, in_other_blocks = 0;
  for (size_t v = 0; v < base->vertex_count; v++) {
    coarse += base->vertices[v].level == 1;
    in_other_blocks += base->vertices[v].block != base->vertices[0].block;
    assert_int_equal(base->vertices[v].thread, 0);
  }
  assert_in_range(coarse, 1, base->vertex_count - 1);
  assert_true(in_other_blocks > 0);
  assert_between(base->thickness, 1e-4, 2e-3);
  surface_free(&surface);
}

static void the_stored_scene_has_the_values_of_the_scene_file(void **state) {
  (void)state;
  Error error;
  StoredScene scene;
  assert_ok(stored_scene_read(RUN "/store/scenery", &scene, &error), &error);
  assert_ok(stored_scene_write(scratch_path("scene"), &scene, &error), &error);
  stored_scene_free(&scene);
  assert_ok(stored_scene_read(scratch_path("scene"), &scene, &error), &error);

  const View *view = &scene.view;
  assert_true(view->width == 96 && view->height == 64 && view->colouring == COLOUR_BY_LEVEL);
  assert_near(view->azimuth, 40 * M_PI / 180, 1e-12);
  assert_near(view->elevation, 30 * M_PI / 180, 1e-12);
  assert_near(view->zoom, 1.1, 1e-12);
  assert_near(view->colours[1].green, 0x6a / 255.0, 1e-12);
  assert_near(scene.fps, 10, 0);
  assert_int_equal(scene.obstacle_count, 5);
  const Obstacle *wedge = &scene.obstacles[1], *box = &scene.obstacles[3];
  const Obstacle *capsule = &scene.obstacles[4];
  assert_true(wedge->mesh.point_count == 4 && wedge->mesh.triangle_count == 4);
  assert_near(wedge->motion.keys[0].time, 0.2, 1e-12);
  assert_near(wedge->motion.keys[0].move.x, 0.01, 1e-12);
  assert_near(wedge->motion.keys[0].turn.z, 30 * M_PI / 180, 1e-12);
  assert_near(box->size.y, 0.03, 1e-12);
  assert_near(box->pose.position.y, 0.15, 1e-12);
  assert_near(box->pose.rotation.x.y, sin(20 * M_PI / 180), 1e-12);
  assert_near(capsule->radius, 0.01, 1e-12);
  assert_near(capsule->length, 0.05, 1e-12);
  stored_scene_free(&scene);
}

static void the_manifest_is_written_back_to_the_same_bytes(void **state) {
  (void)state;
  Error error;
  Manifest manifest;
  assert_ok(manifest_read(&manifest, RUN, &error), &error);
  assert_int_equal(manifest.frames, FRAMES);
  assert_ok(manifest_claim(&manifest, scratch_path("claimed"), 0, &error), &error);
  assert_same_bytes(scratch_path("claimed/store/manifest.json"), RUN "/store/manifest.json");
}

/* Another maths library may round a few pixels differently. */
static void render_draws_the_runs_own_picture_and_every_frame(void **state) {
  (void)state;
  const char *run = RUN;
  assert_status(command_run("render", run, "-o", "drawn", "--set", "output.frames=png"), DRAPE_OK);
  assert_true(output_exists("drawn/frames/0000.png") && output_exists("drawn/frames/0002.png"));
  Canvas drawn = canvas_read(scratch_path("drawn/final.png"));
  Canvas kept = canvas_read(RUN "/final.png");
  assert_true(drawn.width == kept.width && drawn.height == kept.height);
  const int size = kept.width * kept.height * CANVAS_CHANNELS;
  int difference = 0;
  for (int k = 0; k < size; k++) {
    difference += abs(drawn.pixels[k] - kept.pixels[k]);
  }
  assert_between((double)difference / size, 0, 0.05);
  canvas_destroy(&drawn);
  canvas_destroy(&kept);
}

static void a_stored_run_with_an_incomplete_manifest_is_refused_by_name(void **state) {
  (void)state;
  static const struct {
    const char *text, *cause;
  } CASES[] = {
      {NULL, "it is missing or damaged"},
      {"{\n \"drape_manifest\": 2, \"frames\": 3, \"files\": []}", "from a later release"},
      {"{\n \"drape_manifest\": 1, \"fra", "it is missing or damaged"},
      {"{\n \"drape_manifest\": 1, \"files\": []}", "no count of 'frames'"},
      {"{\n \"drape_manifest\": 1, \"frames\": 3}", "no list of 'files'"},
      {"{\n \"drape_manifest\": 1, \"frames\": 3, \"files\": 7}", "no list of 'files'"},
  };
  static Contents contents;
  assert_int_equal(mkdir(scratch_path("copy"), S_IRWXU), 0);
  assert_int_equal(mkdir(scratch_path("copy/store"), S_IRWXU), 0);
  contents_read(&contents, RUN "/store/scenery");
  scratch_bytes("copy/store/scenery", contents.bytes, contents.size);
  contents_read(&contents, RUN "/store/final.surface");
  scratch_bytes("copy/store/final.surface", contents.bytes, contents.size);
  for (size_t k = 0; k < COUNT_OF(CASES); k++) {
    if (CASES[k].text) {
      scratch_text("copy/store/manifest.json", CASES[k].text);
    }
    const Outcome *outcome = command_run("render", "copy");
    assert_status(outcome, DRAPE_BAD_INPUT);
    assert_contains(outcome->err, "copy/store/manifest.json: ");
    assert_contains(outcome->err, CASES[k].cause);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(surfaces_pass_whole_into_the_present_format),
      cmocka_unit_test(the_final_surface_gives_the_runs_own_mesh_and_forces),
      cmocka_unit_test(the_stored_scene_has_the_values_of_the_scene_file),
      cmocka_unit_test(the_manifest_is_written_back_to_the_same_bytes),
      cmocka_unit_test(render_draws_the_runs_own_picture_and_every_frame),
      cmocka_unit_test(a_stored_run_with_an_incomplete_manifest_is_refused_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
