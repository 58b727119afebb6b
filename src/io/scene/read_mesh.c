/* An obstacle's mesh: its file, its scale, which way is up, and the frame rate of a sequence. */

#include "base/array.h"
#include "base/number.h"
#include "base/path.h"
#include "base/unit_factors.h"
#include "base/utf8.h"
#include "collide/clefts.h"
#include "io/mesh/file_sequence.h"
#include "io/mesh/mesh_file.h"
#include "io/scene/read.h"

/* Of a whole scene. A file counts each time that it is named. */
enum { MAX_FILES = 100000, MAX_GIBIBYTES = 64 };

/* A mesh this many times larger or smaller than the largest cloth is probably in other units. */
static const double ABSURD_RATIO = 50;

/* For an animation: in seconds, and in metres. */
static const double USUAL_BLEND = 0.5, USUAL_CLEFT = 0.012;

static const QuantitySpec SCALE = {"a factor, or a unit of length such as mm", "m", {1e-9, 1e6}};

typedef struct {
  const char *name;
  double metres;
} LengthUnit;

/* The length of one unit of the file: 0.001, "1 mm" or just "mm". */
static bool scale_read(Setting setting, double *scale) {
  if (!setting_is(setting, NODE_TEXT) || !utf8_is_letter(setting.node->text[0])) {
    return setting_number(setting, &SCALE, scale);
  }
  const Origin origin = setting_origin(setting);
  const Label one_unit = label_of("1 %s", setting.node->text);
  return quantity_parse(&SCALE, one_unit.text, scale, &origin, setting.diagnostics->error);
}

static bool mesh_file_exists(const char *path) {
  FileSequence sequence;
  Error ignored;
  return sequence_find(&sequence, path, NULL, &ignored) &&
         path_is_file(sequence_path(&sequence, 0).text);
}

bool mesh_source_read(Setting file, Setting scale, const char *scene_path, char path[PATH_MAX],
                      double *metres) {
  return setting_path(file, scene_path, mesh_file_exists, path) && scale_read(scale, metres);
}

static bool rate_read(Setting fps, const char *path, double *rate) {
  if (fps.node && !sequence_is_named(path)) {
    return setting_fail(fps, "only a numbered sequence has a frame rate; in 'file', write # for "
                             "each digit, as in body_####.obj");
  }
  return setting_number(fps, &QUANTITY_FRAME_RATE, rate);
}

static bool shapes_read(Setting map, const char *path, const Scene *scene, ObstacleMesh *mesh) {
  const Setting animation = setting_member(map, "animation"), fps = setting_member(map, "fps"),
                blend = setting_member(map, "blend");
  const Origin cited_at = setting_origin(setting_member(map, "file"));
  Error *error = map.diagnostics->error;
  Playback playback = {.rate = scene->fps, .blend = USUAL_BLEND, .duration = scene->duration};
  if (!animation.node) {
    const bool ok = (!blend.node || setting_fail(blend, "only an 'animation' has a blend")) &&
                    rate_read(fps, path, &playback.rate) &&
                    mesh_file_read_obstacle(mesh, path, &cited_at, error);
    mesh->rate = playback.rate;
    return ok;
  }
  playback.animation = animation.node->text;
  return setting_expect_text(animation, "an animation's name or number") &&
         (mesh_file_format(path) == MESH_GLTF || !path_is_file(path) ||
          setting_fail(animation, "only a glTF file has animations")) &&
         setting_number(fps, &QUANTITY_FRAME_RATE, &playback.rate) &&
         setting_number(blend, &QUANTITY_TIME, &playback.blend) &&
         mesh_file_read_animation(mesh, path, &playback, &cited_at, error);
}

static bool clefts_open(Setting map, ObstacleMesh *mesh) {
  static const QuantitySpec WIDTH = {"a length", "m", {0, 1}};
  double width = setting_member(map, "animation").node ? USUAL_CLEFT : 0;
  return setting_number(setting_member(map, "cleft"), &WIDTH, &width) &&
         (width == 0 || mesh_open_clefts(mesh, width) || error_memory(map.diagnostics->error));
}

/* A model stands on its ground, or has its origin somewhere up its height. So it lies round the
 * origin along two axes, and off it along the one that is up. */
static bool mesh_looks_y_up(const ObstacleMesh *mesh) {
  const double CENTRED = 0.25, OFF_CENTRE = 0.1; /* shares of its size */
  const Box bounds = obstacle_mesh_bounds(mesh);
  const Vec3 centre = box_centre(&bounds), size = vec_sub(bounds.high, bounds.low);
  return fabs(centre.x) < CENTRED * size.x && fabs(centre.z) < CENTRED * size.z &&
         fabs(centre.y) > OFF_CENTRE * size.y &&
         fabs(centre.y) * size.z > 2 * fabs(centre.z) * size.y;
}

static bool mesh_orient(Setting map, const char *path, ObstacleMesh *mesh) {
  enum { UP_Y, UP_Z };
  static Names AXES = {[UP_Y] = "y", [UP_Z] = "z", NULL};
  const Setting up = setting_member(map, "up");
  int axis = UP_Z;
  if (!setting_choice(up, AXES, &axis)) {
    return false;
  }
  const bool is_gltf = mesh_file_format(path) == MESH_GLTF;
  if (!up.node && !setting_member(map, "rotate").node && (is_gltf || mesh_looks_y_up(mesh))) {
    setting_warn(setting_member(map, "file"),
                 "%s, but z is up here; write 'up: y' to stand it up, or 'up: z' to leave it",
                 is_gltf ? "glTF has y up" : "this mesh looks as if it has y up");
  }
  for (size_t i = 0; axis == UP_Y && i < mesh->shape_count * mesh->point_count; i++) {
    mesh->points[i] = (Vec3){mesh->points[i].x, -mesh->points[i].z, mesh->points[i].y};
  }
  return true;
}

/* Motion turns an obstacle about the origin of its frame, so that goes to the mesh's centre. */
static void mesh_place(Obstacle *obstacle, double scale) {
  ObstacleMesh *mesh = &obstacle->mesh;
  const Box bounds = obstacle_mesh_bounds(mesh);
  const Vec3 centre = box_centre(&bounds);
  for (size_t i = 0; i < mesh->shape_count * mesh->point_count; i++) {
    mesh->points[i] = vec_scale(vec_sub(mesh->points[i], centre), scale);
  }
  obstacle->size = vec_scale(vec_sub(bounds.high, bounds.low), scale);
  obstacle->pose.position = pose_to_world(&obstacle->pose, vec_scale(centre, scale));
}

/* The unit that would bring a mesh `width` units wide nearest to the size of the cloth. */
static const LengthUnit *unit_guess(double width, double cloth) {
  static const LengthUnit UNITS[] = {{"mm", 1e-3}, {"cm", 1e-2}, {"m", 1}};
  const LengthUnit *best = UNITS;
  for (const LengthUnit *unit = UNITS; unit < UNITS + COUNT_OF(UNITS); unit++) {
    if (fabs(log(width * unit->metres / cloth)) < fabs(log(width * best->metres / cloth))) {
      best = unit;
    }
  }
  return best;
}

static bool size_is_absurd(double width, double cloth) {
  return width > ABSURD_RATIO * cloth || width < cloth / ABSURD_RATIO;
}

static Label units_hint(double width, double scale, double cloth) {
  const LengthUnit *unit = unit_guess(width / scale, cloth);
  const double guessed = width / scale * unit->metres;
  if (size_is_absurd(guessed, cloth)) {
    return label_of("set 'scale' to the length of one unit of the file");
  }
  return label_of("if the file's unit is %s, write 'scale: %s' to make it %s m", unit->name,
                  unit->name, number_text(guessed).text);
}

static bool size_check(Setting file, const Obstacle *obstacle, double scale, double cloth) {
  const double width = fmax(obstacle->size.x, fmax(obstacle->size.y, obstacle->size.z));
  const Label hint = units_hint(width, scale, cloth);
  const Range range = QUANTITY_EXTENT.range;
  if (!range_holds(range, width)) {
    return setting_fail(file, "the mesh is %s m across, but must be from %s to %s m; %s",
                        number_text(width).text, number_text(range.least).text,
                        number_text(range.most).text, hint.text);
  }
  if (size_is_absurd(width, cloth)) {
    setting_warn(file, "the mesh is %s m across, and the cloth %s m; %s", number_text(width).text,
                 number_text(cloth).text, hint.text);
  }
  return true;
}

static bool reach_check(Setting file, const Obstacle *obstacle) {
  const ObstacleMesh *mesh = &obstacle->mesh;
  const double limit = QUANTITY_COORDINATE.range.most;
  for (size_t i = 0; i < mesh->shape_count * mesh->point_count; i++) {
    const Vec3 point = pose_to_world(&obstacle->pose, mesh->points[i]);
    if (fmax(fabs(point.x), fmax(fabs(point.y), fabs(point.z))) > 2 * limit) {
      return setting_fail(file, "the mesh reaches more than %s m from the origin",
                          number_text(limit).text);
    }
  }
  return true;
}

bool mesh_read(Setting map, const char *scene_path, const Scene *scene, Obstacle *obstacle) {
  const Setting file = setting_member(map, "file");
  char path[PATH_MAX];
  double scale = 1;
  if (!mesh_source_read(file, setting_member(map, "scale"), scene_path, path, &scale) ||
      !shapes_read(map, path, scene, &obstacle->mesh) || !mesh_orient(map, path, &obstacle->mesh)) {
    return false;
  }
  mesh_place(obstacle, scale);
  return size_check(file, obstacle, scale, cloths_longest_side(scene, 0)) &&
         reach_check(file, obstacle) && clefts_open(map, &obstacle->mesh) &&
         (obstacle_mesh_find_sharp_edges(&obstacle->mesh) || error_memory(map.diagnostics->error));
}

bool meshes_check_size(Setting list, size_t count, const char *scene_path) {
  MeshTotals totals = {0};
  for (size_t i = 0; i < count; i++) {
    const Setting file = setting_member(setting_item(list, i), "file");
    char path[PATH_MAX];
    if (!file.node) {
      continue;
    }
    if (!setting_path(file, scene_path, mesh_file_exists, path)) {
      return false;
    }
    mesh_file_add_size(&totals, path);
    if (totals.files > MAX_FILES || totals.bytes > (size_t)MAX_GIBIBYTES * GIBIBYTE) {
      return setting_fail(file,
                          "the scene's meshes are over the limit of %d files or %d GiB in all",
                          MAX_FILES, MAX_GIBIBYTES);
    }
  }
  return true;
}
