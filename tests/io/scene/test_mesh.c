/* Mesh obstacles, from files that are written here. Areas are known from their shapes. */
#include <stdio.h>

#include "base/array.h"
#include "config.h"
#include "io/mesh/mesh_file.h"
#include "io/scene/load.h"

#define SQUARE_POINTS "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
#define SQUARE SQUARE_POINTS "f 1 2 3 4\n"
#define MESH(keys) "obstacles=[{shape: mesh, " keys "}]"

static const Obstacle *mesh_with(const char *override) {
  return &scene_with(override)->obstacles[0];
}

static const ObstacleMesh *shell_from(const char *obj) {
  scratch_text("m.obj", obj);
  return &mesh_with(MESH("file: m.obj"))->mesh;
}

static double shell_area(const ObstacleMesh *mesh) {
  double area = 0;
  for (size_t t = 0; t < mesh->triangle_count; t++) {
    const uint32_t *k = mesh->triangles[t].corner;
    area += vec_length(vec_cross(vec_sub(mesh->points[k[1]], mesh->points[k[0]]),
                                 vec_sub(mesh->points[k[2]], mesh->points[k[0]])));
  }
  return area / 2;
}

static void assert_mesh(const ObstacleMesh *mesh, size_t points, size_t triangles, double area) {
  assert_int_equal(mesh->point_count, points);
  assert_int_equal(mesh->triangle_count, triangles);
  assert_near(shell_area(mesh), area, 1e-12);
}

static void dialects_of_obj_give_the_same_square(void **state) {
  (void)state;
  const char *const texts[] = {
      SQUARE,
      SQUARE_POINTS "f -4 -3 -2 -1\nv 9 9 9",
      "f 1 2 3 4\n" SQUARE_POINTS,
      SQUARE_POINTS "vt 0 0\nvt nan nan\nvn 0 0 1\nf 1/1/1 2//1 3/2 4/7/\n",
      "\xEF\xBB\xBFv 0 0 0\r\nv 1 \\\r\n0 0\r\nv 1 1 0\r\nv 0 1 0\r\nf 1 2\\ \r\n 3 4\r\n",
      "v 0 0 0 1\rv 1. 0 0 0.5 0.5 0.5\r\tv\t+1 1E0 -0\rv .0 1 0#top\rf 1 2 3 4 # face",
      "# W\xFCrfel, C:\\\nv 0 0 0\nmtllib no.mtl\no a\\\nv 1 0 0\nv 1 1 0\nv 0 1 0\ns off\nl 1 "
      "2\nf 1 2 3 4\n",
  };
  for (size_t i = 0; i < COUNT_OF(texts); i++) {
    assert_mesh(shell_from(texts[i]), 4, 2, 1);
  }
  char utf16[2 * sizeof SQUARE] = "\xFF\xFE";
  for (size_t i = 0; SQUARE[i]; i++) {
    utf16[2 * i + 2] = SQUARE[i];
  }
  scratch_bytes("M.OBJ", utf16, sizeof utf16);
  assert_mesh(&mesh_with(MESH("file: M.OBJ"))->mesh, 4, 2, 1);
}

static void texture_coordinates_stay_with_their_corners(void **state) {
  (void)state;
  const char *path = scratch_text("m.obj", SQUARE_POINTS "vt 0.1 0.2\nvt 0.3\nf 1/2 2/-2 3\n");
  Polygons mesh;
  Error error;
  assert_ok(mesh_file_read_polygons(&mesh, path, NULL, &error), &error);
  assert_near(mesh.uvs[mesh.corners[0].uv].u, 0.3, 0);
  assert_near(mesh.uvs[mesh.corners[1].uv].v, 0.2, 0);
  assert_int_equal(mesh.corners[2].uv, NO_UV);
  polygons_free(&mesh);
}

static void untidy_meshes_keep_their_area(void **state) {
  (void)state;
  /* Duplicate and unused vertices, with mixed winding. */
  assert_mesh(shell_from("v 50 0 0\n" SQUARE_POINTS "v -0 0 0\nv 1 1 0\nf 2 3 4\nf 6 5 7\n"), 4, 2,
              1);
  /* Faces that are a point, a line, and the back of another. */
  assert_mesh(shell_from(SQUARE "v 2 0 0\nf 1 1 1\nf 1 2 2\nf 1 2 5\nf 3 2 1\n"), 4, 2, 1);
  /* A sliver, and three faces at one edge. */
  assert_mesh(shell_from(SQUARE "v 0.5 -1e-6 0\nv 0 0 1\nf 1 5 2\nf 1 2 6\n"), 6, 4, 1.5 + 5e-7);
  /* A corner that is repeated, and one in the middle of a side. */
  assert_mesh(shell_from(SQUARE_POINTS "v 0.5 0 0\nf 1 5 2 2 3 4 1\n"), 5, 3, 1);
}

/* Tries each first corner, in both directions. */
static void assert_face_area(const char *points, const int *corners, int count, double area) {
  for (int first = 0; first < 2 * count; first++) {
    char text[512];
    int length = snprintf(text, sizeof text, "%sf", points);
    for (int k = 0; k < count; k++) {
      const int corner = corners[(first + (first < count ? k : count - k)) % count];
      length += snprintf(text + length, sizeof text - (size_t)length, " %d", corner);
    }
    assert_near(shell_area(shell_from(text)), area, 1e-12);
  }
}

static void concave_faces_and_rings_are_cut_within_their_outlines(void **state) {
  (void)state;
  assert_face_area("v 0 0 0\nv 2 0 1\nv 0 0 2\nv 1 0 1\n", (const int[]){1, 2, 3, 4}, 4, 1);
  assert_face_area("v 0 0 0\nv 3 0 0\nv 3 2 0\nv 2 2 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\n",
                   (const int[]){1, 2, 3, 4, 5, 6, 7, 8}, 8, 5);
  assert_face_area(SQUARE_POINTS "v -1 -1 0\nv 2 -1 0\nv 2 2 0\nv -1 2 0\n",
                   (const int[]){5, 6, 7, 8, 5, 1, 4, 3, 2, 1}, 10, 8);
}

static void a_malformed_file_gets_its_line_and_cause(void **state) {
  (void)state;
  const char *const cases[][2] = {
      {SQUARE_POINTS "f 1 2 \\\n 5\n", "m.obj:6: there is no vertex 5; the file has 4"},
      {SQUARE_POINTS "f 0 1 2\n", "m.obj:5: there is no vertex 0; they are counted from 1"},
      {"v 0 0 0\nf -1 -2 -3\n" SQUARE, "m.obj:2: there is no vertex -2; the file has 1 up to here"},
      {SQUARE "f 1 2 99999999999999999999\n", "m.obj:6: there is no vertex"},
      {SQUARE "f 1 2", "m.obj:6: a face needs at least 3 corners, not 2"},
      {SQUARE "f 1 2 3.5\n", "m.obj:6: expected a corner such as 7, 7/2 or 7/2/5, not '3.5'"},
      {"v 0 0\n", "m.obj:1: a vertex needs 3 coordinates, not 2"},
      {"\nv 0 nan 0\n", "m.obj:2: expected a coordinate, not 'nan'"},
      {"v 0 1e999 0\n", "m.obj:1: expected a coordinate, not '1e999'"},
      {"v 0,5 0 0\n", "not '0,5'; write numbers with a decimal point"},
      {SQUARE_POINTS, "m.obj has no faces, only points or curves"},
      {"", "m.obj has no faces or vertices"},
      {SQUARE_POINTS "f 1 2 1\n", "m.obj: no face has any area"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    scratch_text("m.obj", cases[i][0]);
    assert_override_refused(MESH("file: m.obj"), cases[i][1]);
  }
}

static void bad_settings_are_refused(void **state) {
  (void)state;
  scratch_text("m.obj", SQUARE);
  assert_override_refused(MESH("scale: 2"), "a mesh needs 'file'");
  assert_override_refused(MESH("file: absent.obj"), "absent.obj: cannot read: No such file");
  assert_override_refused(MESH("file: ."), "not a plain file");
  assert_override_refused(MESH("file: m.obj, scale: 0"), "scale: must be above 0");
  assert_override_refused(MESH("file: m.obj, scale: kg"), "a unit of length such as mm");
  assert_override_refused(MESH("file: m.obj, fps: 24"), "only a numbered sequence");
  assert_override_refused("obstacles=[{shape: plane, scale: 2}]", "a plane takes no 'scale'");
}

static void a_mesh_is_placed_by_its_origin_and_turns_about_its_centre(void **state) {
  (void)state;
  scratch_text("m.obj", SQUARE);
  const Obstacle *mesh =
      mesh_with(MESH("file: m.obj, scale: 2, position: [5, 0, 0], "
                     "rotate: [0, 0, 90], motion: [{time: 1, turn: [0, 0, 180]}]"));
  assert_vec(pose_to_world(&mesh->pose, mesh->mesh.points[0]), 5, 0, 0);
  assert_vec(pose_to_world(&mesh->pose, mesh->mesh.points[2]), 3, 2, 0);
  const Pose turned = motion_pose(&mesh->motion, &mesh->pose, 1);
  assert_vec(pose_to_world(&turned, mesh->mesh.points[0]), 3, 2, 0);
}

static void a_mesh_in_millimetres_gets_a_hint(void **state) {
  (void)state;
  scratch_text("m.obj", "v 0 0 0\nv 600 0 0\nv 0 400 0\nf 1 2 3\n");
  assert_contains(scene_with(MESH("file: m.obj"))->warnings[0].text,
                  "write 'scale: mm' to make it 0.6 m");
  const Scene *scene = scene_with(MESH("file: m.obj, scale: mm"));
  assert_int_equal(scene->warning_count, 0);
  assert_mesh(&scene->obstacles[0].mesh, 3, 1, 0.12);
  assert_override_refused(MESH("file: m.obj, scale: km"), "the mesh is 600000 m across");
  scratch_text("m.obj", SQUARE);
  assert_contains(scene_with(MESH("file: m.obj, scale: 1 mm"))->warnings[0].text, "'scale: m'");
}

/* Of the two doubled vertices, the second parts in the last shape. */
static void a_sequence_deforms_and_is_welded_alike_in_every_shape(void **state) {
  (void)state;
  scratch_text("s_09.obj", SQUARE_POINTS "v 0 0 0\nv 1 1 0\nf 1 2 3\nf 5 6 4\n");
  scratch_text("s_10.obj", SQUARE_POINTS "v 0 0 0\nv 1 1 0\nf 1 2 3\nf 5 6 4\n");
  scratch_text("s_11.obj", SQUARE_POINTS "v 0 0 0\nv 1 1 2\nf 1 2 3\nf 5 6 4\n");
  scratch_text("s_12.mtl", "");
  assert_near(mesh_with(MESH("file: s_##.obj"))->mesh.rate, 30, 0);
  const Obstacle *mesh = mesh_with(MESH("file: s_##.obj, fps: 4"));
  assert_mesh(&mesh->mesh, 5, 2, 1);
  assert_near(obstacle_mesh_end(&mesh->mesh), 0.5, 0);
  assert_vec(pose_to_world(&mesh->pose, obstacle_mesh_point(&mesh->mesh, 4, 0.375)), 1, 1, 1);
  assert_vec(pose_to_world(&mesh->pose, obstacle_mesh_point(&mesh->mesh, 2, 9)), 1, 1, 0);
}

static void a_broken_sequence_is_refused(void **state) {
  (void)state;
  assert_override_refused(MESH("file: b#.obj"), "b#.obj: no file has such a name");
  scratch_text("b8.obj", SQUARE);
  scratch_text("b10.obj", SQUARE);
  assert_override_refused(MESH("file: b#.obj"), "b9.obj is missing from the sequence of 8 to 10");
  scratch_text("b9.obj", SQUARE "v 0 0 1\n");
  assert_override_refused(MESH("file: b#.obj"), "b9.obj: 5 vertices and 1 faces, where the first");
  scratch_text("b9.obj", SQUARE_POINTS "f 1 2 4 3\n");
  assert_override_refused(MESH("file: b#.obj"), "b9.obj:5: face 1 has other corners");
  scratch_text("b#.obj", SQUARE);
  assert_int_equal(mesh_with(MESH("file: b#.obj"))->mesh.shape_count, 1);
}

#define FACET(corners) "facet normal 0 0 1\nouter loop\n" corners "endloop\nendfacet\n"

static void other_formats_are_read_if_there_is_assimp(void **state) {
  (void)state;
  scratch_text("m.stl", "solid s\n" FACET("vertex 0 0 0\nvertex 1 0 0\nvertex 1 1 0\n")
                            FACET("vertex 0 0 0\nvertex 1 1 0\nvertex 0 1 0\n") "endsolid s\n");
#ifdef HAVE_ASSIMP
  assert_mesh(&mesh_with(MESH("file: m.stl"))->mesh, 4, 2, 1);
#else
  assert_override_refused(MESH("file: m.stl"), "this build reads only OBJ, PLY and uncompressed");
#endif
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(dialects_of_obj_give_the_same_square),
      cmocka_unit_test(texture_coordinates_stay_with_their_corners),
      cmocka_unit_test(untidy_meshes_keep_their_area),
      cmocka_unit_test(concave_faces_and_rings_are_cut_within_their_outlines),
      cmocka_unit_test(a_malformed_file_gets_its_line_and_cause),
      cmocka_unit_test(bad_settings_are_refused),
      cmocka_unit_test(a_mesh_is_placed_by_its_origin_and_turns_about_its_centre),
      cmocka_unit_test(a_mesh_in_millimetres_gets_a_hint),
      cmocka_unit_test(a_sequence_deforms_and_is_welded_alike_in_every_shape),
      cmocka_unit_test(a_broken_sequence_is_refused),
      cmocka_unit_test(other_formats_are_read_if_there_is_assimp),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
