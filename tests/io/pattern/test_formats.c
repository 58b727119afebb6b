/* Pattern files, against shapes whose measures are known. */
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "io/pattern/pattern_file.h"
#include "io/scene/scene.h"
#include "support/check.h"

typedef struct {
  PatternFile file;
  Diagnostics diagnostics;
  Error error;
} Reading;

static Reading reading;

static int reading_end(void **state) {
  (void)state;
  pattern_file_free(&reading.file);
  reading = (Reading){0};
  return 0;
}

static bool file_try(const char *text) {
  reading_end(NULL);
  reading.diagnostics.error = &reading.error;
  return pattern_file_read(&reading.file, scratch_text("p", text), NULL, &reading.diagnostics);
}

static const PatternPiece *pieces_of(const char *text) {
  assert_ok(file_try(text), &reading.error);
  return reading.file.pieces.items;
}

static void assert_refused(const char *text, const char *message) {
  assert_false(file_try(text));
  assert_int_equal(reading.error.status, DRAPE_BAD_INPUT);
  assert_contains(reading.error.message, message);
}

/* Less its holes. */
static double area_of(const PatternPiece *piece) {
  double total = 0;
  for (size_t r = 0; r < piece->pattern.rings.count; r++) {
    const PatternRing *ring = &piece->pattern.rings.items[r];
    double area = 0;
    for (size_t m = 1; m < ring->vertices.count; m++) {
      area += flat_cross(ring->vertices.items[m - 1].at, ring->vertices.items[m].at) / 2;
    }
    total += r == 0 ? fabs(area) : -fabs(area);
  }
  return total;
}

static Flat size_of(const PatternPiece *piece) {
  const FlatBox box = pattern_bounds(&piece->pattern);
  return flat_sub(box.high, box.low);
}

/* A square of 10 units, whose first edge has this curvature. */
static Label square_json(const char *curvature, const char *placing) {
  return label_of(
      "{\"vertices\":[[0,0],[10,0],[10,10],[0,10]],%s\n\"edges\":[{\"endpoints\":[0,1]%s},"
      "{\"endpoints\":[1,2]},{\"endpoints\":[2,3]},{\"endpoints\":[3,0]}]}",
      placing, curvature);
}

static const char *pattern_json(const char *properties, Label a, const char *stitches) {
  static char text[4 * sizeof(Label)];
  snprintf(
      text, sizeof text,
      "{\"properties\":{%s},\n\"pattern\":{\"panels\":{\"a\":%s,\n\"b\":%s},\n\"stitches\":[%s]}}",
      properties, a.text, square_json("", "").text, stitches);
  return text;
}

/* A parabola holds 2/3 of its box, and this cubic 0.6 of its controls'. */
static void garmentcode_curves_add_their_known_areas(void **state) {
  (void)state;
  static const struct {
    const char *properties, *curvature;
    double added; /* cm2 */
  } CASES[] = {
      {"", ",\"curvature\":[0.5,-0.6]", 20},
      {"", ",\"curvature\":{\"type\":\"quadratic\",\"params\":[[0.5,0.6]]}", -20},
      {"", ",\"curvature\":{\"type\":\"cubic\",\"params\":[[0,-0.5],[1,-0.5]]}", 30},
      {"", ",\"curvature\":{\"type\":\"circle\",\"params\":[5,0,1]}", 12.5 * M_PI},
      {"", ",\"curvature\":{\"type\":\"circle\",\"params\":[7.0710678,false,false]}",
       25 - 12.5 * M_PI},
      {"", ",\"curvature\":{\"type\":\"circle\",\"params\":[7.0710678,1,1]}", 25 + 37.5 * M_PI},
      {"\"curvature_coords\":\"absolute\"", ",\"curvature\":[5,-6]", 20},
      {"\"units_in_meter\":200", "", -75}};
  for (size_t k = 0; k < COUNT_OF(CASES); k++) {
    const PatternPiece *piece =
        pieces_of(pattern_json(CASES[k].properties, square_json(CASES[k].curvature, ""), ""));
    assert_near(1e4 * area_of(piece), 100 + CASES[k].added, 0.01);
  }
}

/* Turning 90 degrees about x and then about y takes the panel's x to -z and its y to x. */
static void a_panel_is_placed_with_y_up(void **state) {
  (void)state;
  const PatternPiece *piece = pieces_of(
      pattern_json("", square_json("", "\"rotation\":[90,90,0],\"translation\":[1,200,3],"), ""));
  const Vec3 place = pose_to_world(&piece->pose, (Vec3){0.1, 0.2, 0});
  assert_near(vec_length(vec_sub(place, (Vec3){0.21, 0.07, 2})), 0, 1e-12);
}

static void a_clockwise_panel_faces_the_other_way_and_stays_in_its_place(void **state) {
  (void)state;
  const PatternPiece *piece =
      pieces_of("{\"pattern\":{\"panels\":{\"a\":{\"vertices\":[[0,0],[0,10],[20,0]],\"edges\":"
                "[{\"endpoints\":[0,1]},{\"endpoints\":[1,2]},{\"endpoints\":[2,0]}]}}}}");
  const Flat corner = piece->pattern.rings.items->vertices.items[2].at;
  assert_false(piece->pattern.rings.items->backward);
  assert_near(piece->pose.rotation.z.y, 1, 1e-12);
  assert_near(pose_to_world(&piece->pose, (Vec3){corner.x, corner.y, 0}).x, 0.2, 1e-12);
}

#define SIDES "{\"panel\":\"a\",\"edge\":1},{\"panel\":\"b\",\"edge\":3}"

static void a_stitch_joins_start_to_end_unless_it_is_marked(void **state) {
  (void)state;
  pieces_of(pattern_json("", square_json("", ""), "[" SIDES "],[" SIDES ",\"right_wrong\"]"));
  const Seam *seams = reading.file.seams.items;
  assert_near(seams[0].sides[0].from, 0.1, 1e-12);
  assert_near(seams[0].sides[1].from, 0.4, 1e-12);
  assert_near(seams[1].sides[1].from, 0.3, 1e-12);
}

static void faults_of_garmentcode_have_their_lines(void **state) {
  (void)state;
  assert_refused(pattern_json("", square_json("", ""), "[{\"panel\":\"c\",\"edge\":1},{}]"),
                 ":6: panel: there is no panel called 'c'");
  assert_refused(pattern_json("", square_json("", ""), "[{\"panel\":\"a\",\"edge\":4},{}]"),
                 ":6: edge:");
  assert_refused(
      pattern_json("", square_json(",\"curvature\":{\"type\":\"spiral\",\"params\":[]}", ""), ""),
      ":3: type:");
  assert_refused("{\"asset\": 1}", "no 'pattern' with 'panels'");
  assert_refused("AutoCAD Binary DXF", "this is not");
}

/* Words are lines. An underscore is a space. */
static const char *dxf_of(const char *words) {
  static char text[4096];
  snprintf(text, sizeof text, "%s", words);
  for (char *c = text; *c; c++) {
    *c = (char)(*c == ' ' ? '\n' : *c == '_' ? ' ' : *c);
  }
  return text;
}

#define BLOCK(name, size, body)                                                                    \
  "0 BLOCK 2 B 0 TEXT 8 1 1 Piece_Name:_" name " 0 TEXT 8 1 1 SIZE:_" size " " body "0 ENDBLK "
#define STYLE(blocks, units)                                                                       \
  "0 SECTION 2 BLOCKS " blocks                                                                     \
  "0 ENDSEC 0 SECTION 2 ENTITIES 0 TEXT 1 Sample_Size:_L 0 TEXT 1 Units:_" units " 0 ENDSEC 0 EOF"
#define BOX(layer, low, wide, high)                                                                \
  "0 LWPOLYLINE 8 " layer " 70 1 10 " low " 20 " low " 10 " wide " 20 " low " 10 " wide            \
  " 20 " high " 10 " low " 20 " high " "

static void a_boundary_in_parts_is_chained_and_stood_on_its_grain(void **state) {
  (void)state;
  const PatternPiece *piece = pieces_of(dxf_of(STYLE(
      BLOCK("front", "L",
            "0 POLYLINE 8 1 70 0 0 VERTEX 10 0 20 0 0 VERTEX 10 20 20 0 42 1 0 VERTEX 10 20 20 10 "
            "0 SEQEND "
            "0 LINE 8 1 10 0 20 0 11 0 21 10 0 LINE 8 1 10 0 20 10 11 20 21 10 "
            "0 LINE 8 7 10 2 20 5 11 9 21 5 0 POINT 8 4 10 5 20 0 0 CIRCLE 8 11 10 9 20 7 40 1 "
            "0 LINE 8 8 10 1 20 1 11 4 21 1 " BOX("84", "-5", "50", "50")),
      "ENGLISH")));
  assert_string_equal(piece->name.text, "front");
  assert_near(area_of(piece) / (0.0254 * 0.0254), 200 + 12.5 * M_PI - M_PI, 0.01);
  assert_near(size_of(piece).y, 25 * 0.0254, 1e-5);
  assert_near(piece->pattern.grain, M_PI / 2, 1e-12);
  assert_int_equal(piece->pattern.names.count, 5); /* two corners, a notch, the hole and the line */
  assert_string_equal(piece->pattern.names.items[4], "line0");
}

static void a_half_is_unfolded_and_a_sewing_line_replaces_the_cut(void **state) {
  (void)state;
  const PatternPiece *pieces = pieces_of(
      dxf_of(STYLE(BLOCK("half", "L",
                         BOX("1", "0", "100",
                             "300") "0 LINE 8 6 10 0 20 0 11 0 21 300 0 POINT 8 4 10 100 20 50 ")
                       BLOCK("whole", "L",
                             BOX("1", "0", "100", "300") "0 LINE 8 6 10 50 20 0 11 50 21 300 " BOX(
                                 "14", "10", "90", "290")),
                   "METRIC")));
  assert_near(area_of(&pieces[0]), 0.06, 1e-12);
  assert_int_equal(pieces[0].pattern.notches.count, 2);
  assert_near(area_of(&pieces[1]), 0.08 * 0.28, 1e-12);
}

static void a_scene_takes_the_sample_size_or_the_one_it_names(void **state) {
  (void)state;
  static const char *const SIZES[] = {"", "size: S,", "size: XL,"};
  scratch_text("graded.dxf", dxf_of(STYLE(BLOCK("a", "S", BOX("1", "0", "100", "300"))
                                              BLOCK("a", "L", BOX("1", "0", "100", "400")),
                                          "METRIC")));
  for (size_t k = 0; k < COUNT_OF(SIZES); k++) {
    Error error;
    Scene *scene = scene_load_text(
        scratch_path("s.yaml"),
        label_of(
            "{duration: 0, cloths: [{pattern: graded.dxf, %s fabric: wool-plain,"
            " pieces: {left: {piece: a}, right: {piece: a, mirror: true, fabric: silk-twill}}}]}",
            SIZES[k])
            .text,
        NULL, &error);
    if (k < 2) {
      assert_ok(scene, &error);
      assert_near(scene->cloths[1].outline.size[WARP], k ? 0.3 : 0.4, 1e-9);
      assert_string_equal(scene->cloths[0].fabric.name, "wool-plain");
      assert_string_equal(scene->cloths[1].fabric.name, "silk-twill");
    } else {
      assert_contains(error.message, "no size 'XL'; it has S, L");
    }
    drape_scene_destroy(scene);
  }
}

static void what_a_dxf_lacks_is_said(void **state) {
  (void)state;
  pieces_of(dxf_of("0 SECTION 2 ENTITIES " BOX("0", "0", "100", "300") "0 ENDSEC 0 EOF"));
  assert_contains(reading.diagnostics.warnings[0].text, "no units");
  assert_refused(dxf_of("0 SECTION 2 ENTITIES " BOX("1", "0", "100", "300")), "cut short");
  assert_refused(dxf_of(STYLE(BLOCK("a", "L", "0 SPLINE 8 1 "), "METRIC")),
                 ":22: a SPLINE cannot be read");
  assert_refused(dxf_of(STYLE(BLOCK("a", "L", BOX("1", "0", "1,5", "3")), "METRIC")),
                 "expected a number, not '1,5'");
}

static const char *svg_of(const char *size, const char *body) {
  static char text[2048];
  snprintf(text, sizeof text, "<svg %s>\n%s</svg>", size, body);
  return text;
}

#define MILLIMETRES "width='1000mm' height='100cm' viewBox='0 0 1000 1000'"

static void svg_shapes_have_their_known_areas(void **state) {
  (void)state;
  static const struct {
    const char *size, *body;
    double area; /* mm2 */
  } CASES[] = {
      {MILLIMETRES, "<rect width='1000' height='1000'/><rect width='30' height='20' rx='5'/>",
       500 + 25 * M_PI},
      {"width='2in' height='2in' viewBox='5 5 20 20'", "<polygon points='0,0 10,0 0,10'/>",
       25.4 * 25.4 / 2},
      {"", "<polygon points='0,0 96,0 0,96'/>", 25.4 * 25.4 / 2},
      {MILLIMETRES,
       "<g transform='scale(2,3) rotate(20 4 4)'><ellipse rx='10' ry='5' "
       "transform='skewX(30)'/></g>",
       300 * M_PI},
      {MILLIMETRES, "<path d='m10 10h20v20H10zM15 15l5 0 0 5-5 0z'/>", 375},
      {MILLIMETRES, "<path d='M0 0A10 10 0 1110 10L10 0z'/>", 75 * M_PI},
      {MILLIMETRES, "<path d='M0 0a10 10 0 0 0 10 10V0z'/>", 25 * M_PI},
      {MILLIMETRES, "<path d='M0 0Q5-6 10 0T20 0V20H0Z'/>", 400},
      {MILLIMETRES, "<path d='M0 0C0-5 10-5 10 0s10 5 10 0V2e1H0Z'/>", 400},
      {MILLIMETRES,
       "<g style='display: none'><rect width='90' height='90'/></g><path id='armhole' d='M0 "
       "0H20V20'/><line x2='20' y2='20'/>",
       200},
      {MILLIMETRES,
       "<rect width='40' height='40'/><rect class='seam-line' x='5' y='5' width='30' height='30'/>",
       900}};
  for (size_t k = 0; k < COUNT_OF(CASES); k++) {
    assert_near(1e6 * area_of(pieces_of(svg_of(CASES[k].size, CASES[k].body))), CASES[k].area,
                0.06);
    assert_int_equal(reading.file.pieces.count, 1);
    assert_int_equal(reading.diagnostics.warning_count, CASES[k].size[0] == '\0');
  }
}

/* The right angle of this triangle is at the top left of the page. */
static void an_svg_is_read_as_it_is_seen(void **state) {
  (void)state;
  const PatternPiece *piece = pieces_of(
      svg_of(MILLIMETRES, "<g inkscape:label='yoke'><path id='path12' d='M0 0H40L0 20Z'/></g>"));
  const Flat corner = piece->pattern.rings.items->vertices.items->at;
  assert_string_equal(piece->name.text, "yoke");
  assert_near(flat_distance(corner, (Flat){-0.02, 0.01}), 0, 1e-9);
  assert_refused(svg_of(MILLIMETRES, "<path d='M0 0 L5'/>"), ":2: this path goes wrong at 'L5'");
  assert_refused(svg_of(MILLIMETRES, "<g>"), ":2: the XML is damaged");
}

#define TEST(name) cmocka_unit_test_teardown(name, reading_end)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(garmentcode_curves_add_their_known_areas),
      TEST(a_panel_is_placed_with_y_up),
      TEST(a_clockwise_panel_faces_the_other_way_and_stays_in_its_place),
      TEST(a_stitch_joins_start_to_end_unless_it_is_marked),
      TEST(faults_of_garmentcode_have_their_lines),
      TEST(a_boundary_in_parts_is_chained_and_stood_on_its_grain),
      TEST(a_half_is_unfolded_and_a_sewing_line_replaces_the_cut),
      TEST(a_scene_takes_the_sample_size_or_the_one_it_names),
      TEST(what_a_dxf_lacks_is_said),
      TEST(svg_shapes_have_their_known_areas),
      TEST(an_svg_is_read_as_it_is_seen),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
