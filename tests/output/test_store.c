/* The store, a recorder that is taken up again, and what is made of stored frames. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "output/csv.h"
#include "output/picture.h"
#include "output/props.h"
#include "output/recorder.h"
#include "output/resample.h"
#include "support/check.h"

#define KEPT SOURCE_DIR "/tests/output/format-1/"

enum { MOST_BYTES = 1 << 16, VERSION_AT = 12, CHECKSUM_SIZE = 4 };

typedef struct {
  size_t size;
  char bytes[MOST_BYTES];
} Contents;

static void contents_read(Contents *contents, const char *path) {
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  contents->size = fread(contents->bytes, 1, MOST_BYTES - 1, file);
  contents->bytes[contents->size] = '\0';
  assert_true(feof(file));
  fclose(file);
}

static void contents_seal(Contents *contents) {
  const size_t size = contents->size - CHECKSUM_SIZE;
  const uLong checksum = crc32_z(0, (const uint8_t *)contents->bytes, size);
  for (size_t k = 0; k < CHECKSUM_SIZE; k++) {
    contents->bytes[size + k] = (char)(checksum >> CHAR_BIT * k);
  }
}

static void a_surface_comes_back_exactly(void **state) {
  (void)state;
  Sheet sheets[] = {sheet_square((Vec3){1e4, -1, 0.1}, 0.3, 40), sheet_square((Vec3){0}, 1, 2)};
  sheets[1].name = "布";
  for (uint32_t v = 0; v < sheets[0].vertex_count; v++) {
    Vertex *vertex = &sheets[0].vertices[v];
    vertex->strain[WEFT] = vertex->tension[WARP] = vertex->moment[WEFT] = 1 / (1.F + (float)v);
    vertex->shear = -1e-30F;
    vertex->level = (uint8_t)v;
    vertex->thread = (uint16_t)v;
    vertex->block = v * v * v % 100003;
  }
  Error error;
  Surface loaded;
  assert_ok(store_surface(scratch_path("s"), &(Surface){0.1, sheets, 2}, true, &error), &error);
  assert_ok(store_load_surface(scratch_path("s"), &loaded, &error), &error);
  assert_true(loaded.time == 0.1 && loaded.sheet_count == 2);
  for (size_t s = 0; s < 2; s++) {
    const Sheet *a = &sheets[s], *b = &loaded.sheets[s];
    assert_string_equal(a->name, b->name);
    assert_true(a->thickness == b->thickness && a->vertex_count == b->vertex_count &&
                a->triangle_count == b->triangle_count);
    assert_memory_equal(a->triangles, b->triangles, a->triangle_count * sizeof(Triangle));
    for (size_t v = 0; v < a->vertex_count; v++) {
      const Vertex *x = &a->vertices[v], *y = &b->vertices[v];
      assert_memory_equal(x, y, offsetof(Vertex, level));
      assert_true(x->level == y->level && x->thread == y->thread && x->block == y->block);
    }
    sheet_free(&sheets[s]);
  }
  surface_free(&loaded);
}

/* The files were written from scene.yaml beside them. Never write them again. */
static void format_1_still_opens(void **state) {
  (void)state;
  Error error;
  Surface surface;
  Scenery scenery;
  assert_ok(store_load_surface(KEPT "final.surface", &surface, &error), &error);
  assert_ok(store_load_scenery(KEPT "scenery", &scenery, &error), &error);
  assert_string_equal(surface.sheets[0].name, "patch");
  assert_int_equal(surface.sheets[0].triangle_count, 4);
  assert_near(surface.time, 0.1, 0);
  assert_near(surface.sheets[0].vertices[5].flat[WARP], 0.2, 1e-7);
  assert_near(surface.sheets[0].vertices[5].position.z, 1 - 9.81 * 0.1 * 0.1 / 2, 1e-3);
  assert_int_equal(scenery.view.height, 24);
  assert_int_equal(scenery.view.colouring, COLOUR_BY_STRAIN);
  assert_near(scenery.view.colours[0].blue, 0.2, 1e-9);
  assert_near(scenery.fps, 10, 0);
  assert_int_equal(scenery.obstacle_count, 2);
  assert_int_equal(scenery.obstacles[0].shape, SHAPE_CAPSULE);
  assert_near(scenery.obstacles[0].pose.rotation.z.x, 1, 1e-9);
  assert_near(scenery.obstacles[0].motion.keys[0].move.y, 0.5, 0);
  assert_int_equal(scenery.obstacles[1].shape, SHAPE_MESH);
  assert_int_equal(scenery.obstacles[1].shell.point_count, 3);
  surface_free(&surface);
  scenery_free(&scenery);
}

static bool pair_load(const char *const paths[2], bool draws, Error *error) {
  Surface surface = {0};
  Scenery scenery;
  const bool ok = store_load_scenery(paths[0], &scenery, error) &&
                  store_load_surface(paths[1], &surface, error);
  if (ok && draws) {
    scenery.view.width = scenery.view.height = VIEW_MIN_PIXELS;
    const Shot shot = {&surface, scenery.obstacles, scenery.obstacle_count, &scenery.view, NULL, 1};
    assert_ok(picture_write(scratch_path("forged.png"), &shot, error), error);
  }
  surface_free(&surface);
  scenery_free(&scenery);
  return ok;
}

static bool changed_load(int which, const Contents *contents, size_t size, bool draws,
                         Error *error) {
  const char *paths[] = {KEPT "scenery", KEPT "final.surface"};
  unlink(scratch_path("changed"));
  paths[which] = scratch_bytes("changed", contents->bytes, size);
  const bool ok = pair_load(paths, draws, error);
  assert_true(ok || (error->status == DRAPE_BAD_INPUT && strstr(error->message, "/changed: ")));
  return ok;
}

/* With its checksum put right a changed file may open, and must then be safe to draw. */
static void damage_is_refused_by_name(void **state) {
  (void)state;
  const size_t stride = getenv("QUICK") ? 13 : 1, drawn = getenv("QUICK") ? 400 : 11;
  static Contents kept, changed;
  Error error;
  for (int which = 0; which < 2; which++) {
    contents_read(&kept, which ? KEPT "final.surface" : KEPT "scenery");
    for (size_t at = 0; at < kept.size; at += stride) {
      changed = kept;
      assert_false(changed_load(which, &changed, at, false, &error));
      changed.bytes[at] = (char)(changed.bytes[at] ^ (at % 2 ? 0x01 : 0xc3));
      assert_false(changed_load(which, &changed, kept.size, false, &error));
      contents_seal(&changed);
      changed_load(which, &changed, kept.size, at % drawn == 0, &error);
    }
    kept.bytes[VERSION_AT] = 2;
    contents_seal(&kept);
    assert_false(changed_load(which, &kept, kept.size, false, &error));
    assert_contains(error.message, "format 2 needs a later release");
  }
}

static void frame_make(Recorder *recorder, Sim *sim) {
  Error error;
  const double time = frame_time(sim->scene, recorder->frames);
  while (drape_sim_time(sim) < time) {
    assert_ok(sim_step(sim, time, 0, &error), &error);
  }
  assert_ok(recorder_frame(recorder, &error), &error);
}

/* As if the process had written one frame more after its checkpoint, and then died. */
static void recorder_reopen(Recorder *recorder) {
  Error error;
  const Recorder old = *recorder;
  char *saved = recorder_save(recorder, &error);
  assert_non_null(saved);
  assert_ok(recorder_frame(recorder, &error) && recorder_final(recorder, &error), &error);
  recorder_close(recorder);
  assert_ok(recorder_join(recorder, old.sim, old.folder, &error), &error);
  assert_false(recorder_restore(recorder, saved, strlen(saved) / 2, &error));
  assert_ok(recorder_restore(recorder, saved, strlen(saved), &error), &error);
  assert_ok(recorder_claim(recorder, recorder->frames, &error), &error);
  assert_false(product_exists(old.folder, PRODUCT_FRAME_OBJ, old.frames));
  assert_false(product_exists(old.folder, PRODUCT_FINAL_OBJ, 0));
  free(saved);
}

static void run_record(const Scene *scene, const char *folder, bool broken) {
  Error error;
  Recorder recorder = {0};
  Sim *sim = drape_sim_create(scene, 1, &error);
  assert_ok(sim && recorder_open(&recorder, sim, folder, &error), &error);
  while (recorder.frames <= frame_last(scene)) {
    if (broken && recorder.frames == 2) {
      recorder_reopen(&recorder);
    }
    frame_make(&recorder, sim);
  }
  while (recorder.drawn < recorder.pictures) {
    assert_ok(recorder_draw(&recorder, &error), &error);
  }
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
  for (Product product = PRODUCT_REPORT + 1; product < PRODUCT_COUNT; product++) {
    for (size_t frame = 0; frame < (product_is_per_frame(product) ? 4 : 1); frame++) {
      const Path whole = product_path(folders[0].text, product, frame);
      const Path broken = product_path(folders[1].text, product, frame);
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

/* Two squares side by side on the flat, which the world has apart: a slit with no width. */
static Sheet sheet_slit(uint32_t side, float inset) {
  Sheet half = sheet_square((Vec3){0}, 1, side), both = sheet_square((Vec3){0}, 1, 2 * side);
  both.vertex_count = both.triangle_count = 0;
  for (uint32_t k = 0; k < 2; k++) {
    for (const Vertex *v = half.vertices; v < half.vertices + half.vertex_count; v++) {
      const float warp = v->flat[WARP] + (float)k, weft = inset + (1 - inset) * v->flat[WEFT];
      both.vertices[both.vertex_count++] =
          (Vertex){.position = {warp - weft, 2.0 * weft, k}, .flat = {warp, weft}};
    }
    for (size_t t = 0; t < half.triangle_count; t++, both.triangle_count++) {
      for (int c = 0; c < 3; c++) {
        both.triangles[both.triangle_count].corner[c] =
            half.triangles[t].corner[c] + k * side * side;
      }
    }
  }
  sheet_free(&half);
  return both;
}

static void resampling_keeps_to_its_side_of_a_slit_and_goes_beyond_an_edge(void **state) {
  (void)state;
  enum { SIDE = 17 };
  Sheet coarse = sheet_slit(4, 0.2F), fine = sheet_slit(SIDE, 0);
  Vec3 positions[2 * SIDE * SIDE];
  Error error;
  assert_ok(sheet_resample(&coarse, &fine, positions, &error), &error);
  for (size_t v = 0; v < fine.vertex_count; v++) {
    assert_near(vec_length(vec_sub(positions[v], fine.vertices[v].position)), 0, 1e-6);
  }
  sheet_free(&coarse);
  sheet_free(&fine);
}

static void a_name_in_a_table_is_never_a_formula(void **state) {
  (void)state;
  static const char *const NAMES[] = {"=1+1", " @SUM(A1)", "-2", "+\"x\"", "a;=b", "a-b", ""};
  static Contents table;
  Csv csv;
  Error error;
  assert_ok(csv_begin(&csv, scratch_path("names.csv"), "head", &error), &error);
  for (size_t k = 0; k < COUNT_OF(NAMES); k++) {
    csv_text(&csv, NAMES[k]);
  }
  csv_number(&csv, -2);
  assert_ok(csv_commit(&csv, &error), &error);
  contents_read(&table, scratch_path("names.csv"));
  assert_string_equal(table.bytes,
                      "head\n\"'=1+1\",\"' @SUM(A1)\",\"'-2\",\"'+\"\"x\"\"\",\"a;=b\",a-b,,-2");
}

static void cloths_take_colours_by_name(void **state) {
  (void)state;
  Error error;
  Scene *scene = scene_load_text(
      "named",
      "{duration: 0, cloths: [&c {name: sleeve-left, fabric: cotton-denim, disc: 1},"
      " {<<: *c, name: front}, {<<: *c, name: sleeve-right}, {<<: *c, name: 'a[1]'}],"
      " output: {colours: {sleeve*: '#ff0000', sleeve-right: '#00ff00', 'a[1]': '#0000ff'}}}",
      NULL, &error);
  assert_ok(scene, &error);
  const View *view = &scene->output.view, plain = view_default();
  assert_near(view_colour(view, 0).red, 1, 0);
  assert_near(view_colour(view, 1).green, view_colour(&plain, 1).green, 0);
  assert_near(view_colour(view, 2).green, 1, 0);
  assert_near(view_colour(view, 3).blue, 1, 0);
  drape_scene_destroy(scene);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_surface_comes_back_exactly),
      cmocka_unit_test(format_1_still_opens),
      cmocka_unit_test(damage_is_refused_by_name),
      cmocka_unit_test(a_restored_recorder_writes_what_an_unbroken_one_does),
      cmocka_unit_test(resampling_keeps_to_its_side_of_a_slit_and_goes_beyond_an_edge),
      cmocka_unit_test(a_name_in_a_table_is_never_a_formula),
      cmocka_unit_test(cloths_take_colours_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
