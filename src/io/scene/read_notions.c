/* The scene's elastic, hems, folds and buttons. */
#include <stdlib.h>

#include "base/unit_factors.h"
#include "io/scene/read.h"

enum { MAX_ENTRIES = 1000, MAX_NOTIONS = 100000 };

static const QuantitySpec FORCE = {"a force", "N", {1e-4, 1e4}},
                          FOLD_ANGLE = {"an angle", "deg", {-M_PI, M_PI}};
const QuantitySpec QUANTITY_STIFFENING = {"a factor", "", {1, 1e4}};
/* A fold is left this far open, so that its two sides have room for their thickness. */
static const double SHARPEST_FOLD = 172 * DEGREE;
static const double USUAL_ELASTIC = 10; /* N */

bool notion_add(Setting setting, Notion notion, Scene *scene) {
  notion.source = scene->seam_origins.count;
  return scene->notions.count < MAX_NOTIONS
             ? (LIST_ADD(scene->notions, notion) &&
                LIST_ADD(scene->seam_origins, setting_origin(setting))) ||
                   error_memory(setting.diagnostics->error)
             : setting_fail(setting, "over the limit of %d notions", MAX_NOTIONS);
}

static bool elastic_read(Setting map, const RingSpans *spans, Notion *notion) {
  const Setting length = setting_member(map, "length");
  double own = 0, whole = 0;
  for (size_t s = 0; s < spans->count; s++) {
    whole += span_length(&spans->items[s]);
  }
  const bool ok = setting_require(map, "length") &&
                  setting_number(length, &QUANTITY_EXTENT, &own) &&
                  setting_number(setting_member(map, "stiffness"), &FORCE, &notion->stiffness);
  notion->slack = own / whole;
  return ok &&
         (notion->slack > 1.0 / 4 ||
          setting_fail(length,
                       "the edge is %s m long, and elastic can gather it to no less than a quarter",
                       number_text(whole).text));
}

static bool fold_read(Setting map, const Scene *scene, const RingSpans *spans, Notion *notion) {
  for (size_t s = 0; s < spans->count; s++) {
    if (spans->items[s].ring < scene->cloths[spans->items[s].piece].pattern.rings.count) {
      return setting_fail(map,
                          "a fold lies along one of a cloth's 'lines', and not at its outline");
    }
  }
  const bool ok = setting_require(map, "angle") &&
                  setting_number(setting_member(map, "angle"), &FOLD_ANGLE, &notion->angle);
  notion->angle = clamp(notion->angle, -SHARPEST_FOLD, SHARPEST_FOLD);
  return ok;
}

static bool entry_read(Setting map, NotionKind kind, Scene *scene) {
  static Names ELASTIC = {"edge", "length", "stiffness", NULL}, HEM = {"edge", "stiffness", NULL},
               FOLD = {"edge", "angle", NULL};
  Notion notion = {kind, .stiffness = USUAL_ELASTIC};
  RingSpans spans = {0};
  bool ok = setting_map(map, kind == NOTION_ELASTIC ? ELASTIC
                             : kind == NOTION_HEM   ? HEM
                                                    : FOLD) &&
            setting_require(map, "edge") &&
            edges_read(setting_member(map, "edge"), scene, &spans) &&
            (kind == NOTION_ELASTIC ? elastic_read(map, &spans, &notion)
             : kind == NOTION_FOLD  ? fold_read(map, scene, &spans, &notion)
                                    : setting_require(map, "stiffness") &&
                                         setting_number(setting_member(map, "stiffness"),
                                                        &QUANTITY_STIFFENING, &notion.stiffness));
  for (size_t s = 0; ok && s < spans.count; s++) {
    notion.sides[0] = notion.sides[1] = spans.items[s];
    ok = notion_add(map, notion, scene);
  }
  free(spans.items);
  return ok;
}

static bool button_read(Setting pair, Scene *scene) {
  static Names KEYS = {"cloth", "at", NULL};
  Notion notion = {.kind = NOTION_BUTTON};
  bool ok = setting_tuple(pair, 2, "[{cloth: NAME, at: [x, y]}, {cloth: NAME, at: [x, y]}]");
  for (size_t side = 0; ok && side < 2; side++) {
    const Setting map = setting_item(pair, side), name = setting_member(map, "cloth"),
                  at = setting_member(map, "at");
    const Cloth *cloth = NULL;
    double place[2] = {0};
    ok = setting_map(map, KEYS) && setting_require(map, "cloth") && setting_require(map, "at") &&
         setting_expect_text(name, "a cloth's name") &&
         (cloth = cloth_find(name, scene, name.node->text)) &&
         setting_pair(at, &QUANTITY_COORDINATE, "[x, y]", place);
    notion.places[side] = (Flat){place[0], place[1]};
    notion.sides[side].piece = ok ? (size_t)(cloth - scene->cloths) : 0;
    ok = ok && (pattern_contains(&cloth->pattern, notion.places[side]) ||
                setting_fail(at, "%s is off the piece", flat_text(notion.places[side]).text));
  }
  return ok && notion_add(pair, notion, scene);
}

bool notions_read(Setting root, Scene *scene) {
  static const char *const KEYS[] = {[NOTION_BUTTON] = "buttons",
                                     [NOTION_ELASTIC] = "elastic",
                                     [NOTION_HEM] = "hems",
                                     [NOTION_FOLD] = "folds"};
  bool ok = true;
  for (NotionKind kind = NOTION_BUTTON; ok && kind <= NOTION_FOLD; kind++) {
    const Setting list = setting_member(root, KEYS[kind]);
    size_t count = 0;
    ok = setting_list(list, MAX_ENTRIES, &count);
    for (size_t k = 0; ok && k < count; k++) {
      ok = kind == NOTION_BUTTON ? button_read(setting_item(list, k), scene)
                                 : entry_read(setting_item(list, k), kind, scene);
    }
  }
  return ok;
}
