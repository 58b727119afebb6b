#include "io/report/page_facts.h"

#include <string.h>

#include "model/kes_standard.h"

enum { CURVE_STEPS = 48 };
/* Curves go as far as the KES tests do; a linear fabric, which has no full load, goes this far. */
static const double LINEAR_STRAIN = 0.05;

/* Rows of deformation, and the force on loading and on unloading. */
static json_t *law_json(const Law *law, double range) {
  json_t *rows = json_array();
  for (int step = 0; step <= CURVE_STEPS; step++) {
    const double at = range * step / CURVE_STEPS;
    const double middle = law_backbone(law, at), friction = law_half_width(law, at);
    rows = json_list_append(rows, json_pack("[fff]", at, middle + friction, middle - friction));
  }
  return rows;
}

static json_t *tension_json(const Fabric *fabric, const Material *material, Yarn yarn) {
  const double full = fabric->value[FABRIC_EMT][yarn];
  return law_json(&material->tension[yarn],
                  fabric->value[FABRIC_STRETCH][yarn] > 0 || full <= 0 ? LINEAR_STRAIN : full);
}

static json_t *fabric_json(const Fabric *fabric, const Material *material) {
  // clang-format off
  return json_pack("{sf sf s[oo] s[oo] s[o]}",
      "weight", material->weight,
      "thickness", material->thickness,
      "tension", tension_json(fabric, material, WARP), tension_json(fabric, material, WEFT),
      "bending", law_json(&material->bending[WARP], KES_MOST_CURVATURE),
                 law_json(&material->bending[WEFT], KES_MOST_CURVATURE),
      "shear", law_json(&material->shear, KES_MOST_SHEAR));
  // clang-format on
}

/* The page shows a fabric once, however many pieces are cut from it. */
static json_t *cloths_json(const Sim *sim) {
  const Scene *scene = sim->model.scene;
  json_t *cloths = json_array();
  for (size_t c = 0; c < scene->cloth_count; c++) {
    const Colour colour = view_colour(&scene->output.view, c);
    const Material *material = sim->state.grid.pieces[c].material;
    cloths = json_list_append(cloths, json_pack("{s[fff] so}", "colour", colour.red, colour.green,
                                                colour.blue, "laws",
                                                fabric_json(&scene->cloths[c].fabric, material)));
  }
  return cloths;
}

static json_t *settings_json(const char *lines) {
  json_t *settings = json_array();
  for (const char *end; lines && (end = strchr(lines, '\n')); lines = end + 1) {
    settings =
        json_list_append(settings, message_json(label_of("%.*s", (int)(end - lines), lines).text));
  }
  return settings;
}

json_t *page_facts(const Page *page) {
  const Scene *scene = page->sim->model.scene;
  json_t *numbers = json_array();
  for (size_t k = 0; k < json_array_size(json_object_get(page->report, "frames")); k++) {
    numbers = json_list_append(numbers, json_integer((json_int_t)page->frame_times[k].frame));
  }
  // clang-format off
  return json_pack("{sO so sb sf s[fff] so so}",
      "report", page->report,
      "numbers", numbers,
      "rest", scene->until_rest,
      "fps", scene->fps,
      "gravity", scene->gravity.x, scene->gravity.y, scene->gravity.z,
      "settings", settings_json(scene->identity),
      "cloths", cloths_json(page->sim));
  // clang-format on
}
