/* A cloth that is a pattern file, and so becomes one cloth for each of its pieces. */
#include <stdio.h>
#include <string.h>

#include "base/nearest_name.h"
#include "base/path.h"
#include "io/pattern/pattern_file.h"
#include "io/scene/read.h"

/* Between pieces that the scene does not place, in metres. */
static const double LAYOUT_GAP = 0.05;

typedef struct {
  Setting map;
  PatternFile file;
  Label size; /* that is used */
  Scene *scene;
  size_t first;    /* cloth */
  Cloth prototype; /* as the entry gives it */
  double next_x;   /* m: where the next piece that is not placed begins */
} PatternImport;

static bool piece_is_of_size(const PatternImport *import, const PatternPiece *piece) {
  return !piece->size.text[0] || strcmp(piece->size.text, import->size.text) == 0;
}

static bool size_choose(PatternImport *import) {
  const Setting size = setting_member(import->map, "size");
  Label known = {""};
  bool found = false;
  import->size = import->file.sample_size;
  if (!setting_line(size, import->size.text, sizeof import->size.text)) {
    return false;
  }
  const PatternPiece *pieces = import->file.pieces.items;
  for (size_t p = 0; p < import->file.pieces.count; p++) {
    found |= strcmp(pieces[p].size.text, import->size.text) == 0;
    if (pieces[p].size.text[0] && strcmp(pieces[p].name.text, pieces->name.text) == 0) {
      known = label_of("%s%s%s", known.text, known.text[0] ? ", " : "", pieces[p].size.text);
    }
  }
  import->size = found || size.node ? import->size : pieces->size;
  return found || !size.node ||
         setting_fail(size, "the pattern has no size '%s'; it has %s", import->size.text,
                      known.text[0] ? known.text : "no sizes");
}

static const PatternPiece *piece_find(const PatternImport *import, Setting entry) {
  const Setting setting = setting_member(entry, "piece");
  if (setting.node && !setting_expect_text(setting, "a piece's name")) {
    return NULL;
  }
  Nearest nearest = {.word = setting.node ? setting.node->text : entry.name};
  for (size_t p = 0; p < import->file.pieces.count; p++) {
    const PatternPiece *piece = &import->file.pieces.items[p];
    if (piece_is_of_size(import, piece) && strcmp(piece->name.text, nearest.word) == 0) {
      return piece;
    }
    nearest_offer(&nearest, piece->name.text);
  }
  setting_fail(setting.node ? setting : entry, "the pattern has no piece called '%s'%s",
               nearest.word, nearest_hint(&nearest).text);
  return NULL;
}

static bool entry_check(const PatternImport *import, Setting entry) {
  static Names PLACED = {"fabric", "grain", "lines", "position", "rotate", "pins", NULL};
  static Names LOOSE = {"piece",    "mirror", "turn", "fabric", "grain", "lines",
                        "position", "rotate", "wrap", "pins",   NULL};
  return setting_map(entry, import->file.placed ? PLACED : LOOSE) && piece_find(import, entry);
}

/* A piece that the file places is turned about its own middle, and then moved. */
static bool piece_place(PatternImport *import, Setting entry, const PatternPiece *piece,
                        Cloth *cloth) {
  const FlatBox box = pattern_bounds(&cloth->pattern);
  const Flat centre = flat_mix(box.low, box.high, 0.5);
  Pose own;
  if (!pose_read(entry, &own) ||
      !wrap_read(setting_member(entry, "wrap"), &cloth->arrangement.wrap)) {
    return false;
  }
  if (import->file.placed) {
    const Vec3 middle = pose_to_world(&piece->pose, (Vec3){centre.x, centre.y, 0});
    own = (Pose){rotation_compose(&own.rotation, &piece->pose.rotation),
                 vec_add(middle, pose_to_world(&own, vec_sub(piece->pose.position, middle)))};
  } else if (!setting_member(entry, "position").node && cloth->arrangement.wrap.radius == 0) {
    own.position.x = import->next_x - box.low.x;
    import->next_x += box.high.x - box.low.x + LAYOUT_GAP;
  }
  const Pose *whole = &import->prototype.pose;
  cloth->pose =
      (Pose){rotation_compose(&whole->rotation, &own.rotation), pose_to_world(whole, own.position)};
  return true;
}

/* `entry` is the piece's in 'pieces', if it has one. */
static bool piece_adopt(PatternImport *import, Setting entry, const PatternPiece *piece,
                        const char *name) {
  Scene *scene = import->scene;
  if (scene->cloths[import->first].pattern.rings.count > 0 && !cloth_append(import->map, scene)) {
    return false;
  }
  Cloth *cloth = &scene->cloths[scene->cloth_count - 1];
  const bool named = setting_member(import->map, "name").node != NULL;
  *cloth = import->prototype;
  cloth->origin = entry.node ? node_origin(entry.node) : origin_at(import->file.path, piece->line);
  if (snprintf(cloth->name, sizeof cloth->name, "%s%s%s", named ? import->prototype.name : "",
               named ? "-" : "", name) >= FABRIC_NAME_SIZE) {
    return error_input(import->map.diagnostics->error, &cloth->origin, "the name '%s' is too long",
                       name);
  }
  const Setting grain = setting_member(entry, "grain");
  double turn = 0, bias = 0;
  bool mirror = false;
  if (!(pattern_copy(&cloth->pattern, &piece->pattern) || error_memory(entry.diagnostics->error)) ||
      !setting_flag(setting_member(entry, "mirror"), &mirror) ||
      !setting_number(setting_member(entry, "turn"), &QUANTITY_ANGLE, &turn) ||
      !setting_number(grain.node ? grain : setting_member(import->map, "grain"), &QUANTITY_ANGLE,
                      &bias)) {
    return false;
  }
  pattern_move(&cloth->pattern, mirror, turn, (Flat){0});
  cloth->pattern.grain += bias;
  return piece_place(import, entry, piece, cloth) &&
         pattern_check(cloth, import->file.path, entry.diagnostics->error) &&
         lines_read(setting_member(entry, "lines"), scene, cloth);
}

static bool pieces_adopt(PatternImport *import) {
  const Setting pieces = setting_member(import->map, "pieces");
  const size_t count = setting_is(pieces, NODE_MAP) ? pieces.node->count : 0;
  bool ok = !pieces.node || count > 0 || setting_fail(pieces, "expected pieces by their names");
  for (size_t k = 0; ok && k < count; k++) {
    const Setting entry = setting_member(pieces, pieces.node->entries[k].key->text);
    ok = entry_check(import, entry) &&
         (import->file.placed || piece_adopt(import, entry, piece_find(import, entry), entry.name));
  }
  for (size_t p = 0; ok && (count == 0 || import->file.placed) && p < import->file.pieces.count;
       p++) {
    const PatternPiece *piece = &import->file.pieces.items[p];
    ok = !piece_is_of_size(import, piece) ||
         piece_adopt(import, setting_member(pieces, piece->name.text), piece, piece->name.text);
  }
  for (size_t s = 0; ok && s < import->file.seams.count; s++) {
    Seam seam = import->file.seams.items[s];
    const Origin origin = origin_at(import->file.path, (int)seam.source);
    seam.sides[0].piece += import->first;
    seam.sides[1].piece += import->first;
    ok = seams_add(&origin, &seam, 1, import->scene, pieces.diagnostics->error);
  }
  return ok;
}

bool pattern_file_adopt(Setting map, const char *scene_path, Scene *scene) {
  const Setting file = setting_member(map, "pattern");
  const Origin cited_at = setting_origin(file);
  char path[PATH_MAX];
  PatternImport import = {map, .scene = scene, .first = scene->cloth_count - 1,
                          .prototype = scene->cloths[scene->cloth_count - 1]};
  scene->dresses = true;
  const bool ok = setting_path(file, scene_path, path_is_file, path) &&
                  pattern_file_read(&import.file, path, &cited_at, map.diagnostics) &&
                  size_choose(&import) && pieces_adopt(&import);
  pattern_file_free(&import.file);
  return ok;
}

Setting piece_settings(Setting map, const Cloth *cloth) {
  const Setting name = setting_member(map, "name");
  return setting_member(setting_member(map, "pieces"),
                        cloth->name + (name.node && setting_member(map, "pattern").node
                                           ? MIN(strlen(name.node->text) + 1, strlen(cloth->name))
                                           : 0));
}
