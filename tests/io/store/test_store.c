/* Stored surfaces and scenes: exact, lasting, and refused when damaged. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "io/store/store.h"
#include "render/picture/picture.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

#define KEPT_1 SOURCE_DIR "/tests/io/store/format-1/"
#define KEPT SOURCE_DIR "/tests/io/store/format-2/"

enum { VERSION_AT = 12, CHECKSUM_SIZE = 4 };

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
    vertex->load = (float)v - 7.5F;
    vertex->on_seam = v % 3 == 0;
    vertex->level = (uint8_t)v;
    vertex->thread = (uint16_t)v;
    vertex->block = v * v * v % 100003;
  }
  Error error;
  Surface loaded;
  assert_ok(stored_surface_write(scratch_path("s"), &(Surface){0.1, sheets, 2}, true, &error),
            &error);
  assert_ok(stored_surface_read(scratch_path("s"), &loaded, &error), &error);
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
      assert_true(x->level == y->level && x->thread == y->thread && x->block == y->block &&
                  x->load == y->load && x->on_seam == y->on_seam);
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
  StoredScene stored_scene;
  assert_ok(stored_surface_read(KEPT_1 "final.surface", &surface, &error), &error);
  assert_ok(stored_scene_read(KEPT_1 "scenery", &stored_scene, &error), &error);
  assert_string_equal(surface.sheets[0].name, "patch");
  assert_int_equal(surface.sheets[0].triangle_count, 4);
  assert_near(surface.time, 0.1, 0);
  assert_near(surface.sheets[0].vertices[5].flat[WARP], 0.2, 1e-7);
  assert_near(surface.sheets[0].vertices[5].position.z, 1 - 9.81 * 0.1 * 0.1 / 2, 1e-3);
  assert_int_equal(stored_scene.view.height, 24);
  assert_int_equal(stored_scene.view.colouring, COLOUR_BY_STRAIN);
  assert_near(stored_scene.view.colours[0].blue, 0.2, 1e-9);
  assert_near(stored_scene.fps, 10, 0);
  assert_int_equal(stored_scene.obstacle_count, 2);
  assert_int_equal(stored_scene.obstacles[0].shape, SHAPE_CAPSULE);
  assert_near(stored_scene.obstacles[0].pose.rotation.z.x, 1, 1e-9);
  assert_near(stored_scene.obstacles[0].motion.keys[0].move.y, 0.5, 0);
  assert_int_equal(stored_scene.obstacles[1].shape, SHAPE_MESH);
  assert_int_equal(stored_scene.obstacles[1].mesh.point_count, 3);
  surface_free(&surface);
  stored_scene_free(&stored_scene);
}

static void format_2_still_opens(void **state) {
  (void)state;
  Error error;
  Surface surface;
  StoredScene stored_scene;
  assert_ok(stored_surface_read(KEPT "final.surface", &surface, &error), &error);
  assert_ok(stored_scene_read(KEPT "scenery", &stored_scene, &error), &error);
  assert_string_equal(surface.sheets[1].name, "right");
  for (size_t v = 0; v < surface.sheets[0].vertex_count; v++) {
    const Vertex *vertex = &surface.sheets[0].vertices[v];
    assert_int_equal(vertex->on_seam, vertex->flat[WARP] > 0.19);
  }
  const View *view = &stored_scene.view;
  assert_true(view->aimed && view->shows_seams);
  assert_near(view->target.z, 0.9, 0);
  assert_near(view->sheen, 0.25, 0);
  assert_int_equal(view->looks[1].kind, LOOK_HIDDEN);
  assert_near(view->looks[0].colour.blue, 0.2, 1e-9);
  assert_int_equal(view->texture_count, 1);
  assert_true(view->textures[0].width == 2 && view->textures[0].height == 2);
  assert_int_equal(view->textures[0].pixels[0], 200);
  assert_near(view->textures[0].repeat[0], 0.05, 0);
  assert_int_equal(stored_scene.obstacles[1].mesh.point_count, 3);
  surface_free(&surface);
  stored_scene_free(&stored_scene);
}

static bool pair_load(const char *const paths[2], bool draws, Error *error) {
  Surface surface = {0};
  StoredScene stored_scene;
  const bool ok = stored_scene_read(paths[0], &stored_scene, error) &&
                  stored_surface_read(paths[1], &surface, error);
  if (ok && draws) {
    stored_scene.view.width = stored_scene.view.height = VIEW_MIN_PIXELS;
    const PictureSpec spec = {
        &surface, stored_scene.obstacles, stored_scene.obstacle_count, &stored_scene.view, NULL, 1};
    assert_ok(picture_write(scratch_path("forged.png"), &spec, error), error);
  }
  surface_free(&surface);
  stored_scene_free(&stored_scene);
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
    kept.bytes[VERSION_AT] = 3;
    contents_seal(&kept);
    assert_false(changed_load(which, &kept, kept.size, false, &error));
    assert_contains(error.message, "format 3 needs a later release");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_surface_comes_back_exactly),
      cmocka_unit_test(format_1_still_opens),
      cmocka_unit_test(format_2_still_opens),
      cmocka_unit_test(damage_is_refused_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
