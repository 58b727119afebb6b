/* drape dress: writes the scene that sews a pattern file on a body, and runs it. */
#include <stdio.h>
#include <string.h>

#include "apps/cli/body_frame.h"
#include "apps/cli/commands.h"
#include "base/file.h"
#include "base/number.h"
#include "base/path.h"
#include "base/yaml_override.h"
#include "base/yaml_reader.h"
#include "base/yaml_writer.h"
#include "io/export/obj.h"
#include "io/output/progress.h"
#include "io/scene/scene.h"
#include "io/store/output_file.h"
#include "model/tessellation.h"

#define SCENE_SIGNATURE "# drape dress"
#define SCENE_HEADING SCENE_SIGNATURE " wrote this. To repeat it: drape run scene.yaml\n"

static const char USUAL_FABRIC[] = "cotton-jersey";
static const double USUAL_SPACING = 0.01; /* m */
/* Of cloth on skin, as GarmentCode takes it. */
static const double SKIN_FRICTION = 0.5;
static const double OPENED_CLEFT = 0.016; /* m */

/* In double quotes, and from the root if it is a file's: the scene lies in another folder. A fabric
 * may have its name after a colon. */
static void path_put(FILE *stream, const char *text) {
  char file[PATH_MAX], folder[PATH_MAX];
  snprintf(file, sizeof file, "%s", text);
  char *colon = path_is_file(file) ? NULL : strrchr(file, ':');
  *(colon ? colon : file + strlen(file)) = '\0';
  const bool rooted =
      text[0] != '/' && (path_is_file(file) || strpbrk(file, "/.")) && realpath(".", folder);
  const Path path = path_join(rooted ? folder : ".", text);
  yaml_quote(stream, rooted ? path.text : text);
}

static void scene_put(FILE *stream, const Options *options, const BodyFrame *frame, double cleft) {
  const DressOptions *dress = &options->dress;
  fputs(SCENE_HEADING "duration: rest\ncloths:\n  - pattern: ", stream);
  path_put(stream, options->scene);
  fputs("\n    fabric: ", stream);
  path_put(stream, dress->fabric ? dress->fabric : USUAL_FABRIC);
  fprintf(stream, "\n    spacing: %s\n    position: [0, 0, %s]\n",
          number_text(dress->spacing > 0 ? dress->spacing : USUAL_SPACING).text,
          number_text(frame->lift).text);
  if (dress->body) {
    fputs("obstacles:\n  - shape: mesh\n    file: ", stream);
    path_put(stream, dress->body);
    fprintf(stream, "\n    scale: %s\n    up: %c\n    friction: %s\n    cleft: %s\n",
            number_text(frame->scale).text, frame->up, number_text(SKIN_FRICTION).text,
            number_text(cleft).text);
  } else {
    fprintf(stream, "mannequin: {arms: %s, friction: %s}\n", number_text(frame->arms).text,
            number_text(SKIN_FRICTION).text);
  }
  fputs("output:\n  size: [900, 1200]\n  camera: {azimuth: 15, elevation: 8}\n", stream);
  fputs(dress->fabric && strcasestr(dress->fabric, ".u3m") ? "" : "  colours: \"#3f7cac\"\n",
        stream);
}

/* It replaces only a file that it wrote itself. */
static bool file_claim(const char *path, const char *signature, Error *error) {
  char head[sizeof(Label)] = "";
  FILE *stream = fopen(path, "r");
  const bool is_ours = !stream || !fgets(head, sizeof head, stream) ||
                       strncmp(head, signature, strlen(signature)) == 0;
  if (stream) {
    fclose(stream);
  }
  return is_ours || error_input(error, NULL,
                                "%s: this is in the way, and is not from an earlier run here; move "
                                "it, or choose another folder with -o",
                                path);
}

static bool body_write(const char *path, const Scene *scene, Error *error) {
  Tessellation mesh = {0};
  Sheet sheet = {.name = "body"};
  bool ok = (obstacles_tessellate(&mesh, scene->obstacles, scene->obstacle_count, 0, 1) &&
             (sheet.vertices = calloc(mesh.points.count + 1, sizeof(Vertex)))) ||
            error_memory(error);
  for (; ok && sheet.vertex_count < mesh.points.count; sheet.vertex_count++) {
    sheet.vertices[sheet.vertex_count].position = mesh.points.items[sheet.vertex_count];
  }
  sheet.triangles = mesh.triangles.items;
  sheet.triangle_count = mesh.triangles.count;
  ok = ok && obj_write(path, &(Surface){0, &sheet, 1}, error);
  free(sheet.vertices);
  tessellation_free(&mesh);
  return ok;
}

/* With the overrides worked in. */
static bool text_write(const char *path, const char *text, const char *const *overrides,
                       Error *error) {
  Diagnostics diagnostics = {.error = error};
  YamlTree tree = {0};
  const YamlNode *root = yaml_read_string(&tree, text, (FileLine){path, 1}, &diagnostics);
  for (size_t k = 0; root && overrides[k]; k++) {
    root = yaml_override(&tree, root, overrides[k], &diagnostics);
  }
  AtomicFile file;
  const bool ok = root && file_begin(&file, path, error);
  if (ok) {
    fputs(overrides[0] ? SCENE_HEADING : text, file.stream);
  }
  if (ok && overrides[0]) {
    yaml_write(file.stream, root);
  }
  tree_free(&tree);
  return ok && file_commit(&file, error);
}

static bool dress_try(const Options *options, const BodyFrame *frame, double cleft, Error *error) {
  const Path path = path_join(options->folder, "scene.yaml"),
             body = path_join(options->folder, "body.obj");
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  if (stream) {
    scene_put(stream, options, frame, cleft);
  }
  Scene *scene = (stream && fclose(stream) == 0) || error_memory(error)
                     ? scene_load_text(path.text, text, options->overrides, error)
                     : NULL;
  if (scene) {
    warnings_print(scene->warnings, cleft > 0 ? 0 : scene->warning_count);
  }
  const bool ok =
      scene && file_claim(path.text, SCENE_SIGNATURE, error) &&
      file_claim(body.text, OBJ_SIGNATURE, error) &&
      text_write(path.text, text, options->overrides, error) &&
      body_write(body.text, scene, error) &&
      (options->refine_check ? command_refine_check : command_run)(scene, options, error);
  drape_scene_destroy(scene);
  free(text);
  return ok;
}

bool command_dress(const Options *options, Error *error) {
  BodyFrame frame;
  if (!options->scene) {
    return error_input(error, NULL, "dress needs a pattern file");
  }
  if (!body_frame_find(&frame, options->scene, options->dress.body, error) ||
      !folder_prepare(options->folder, error)) {
    return false;
  }
  if (!options->quiet) {
    fprintf(stderr, "%s\n", frame.findings.text);
  }
  if (dress_try(options, &frame, 0, error)) {
    return true;
  }
  if (!options->dress.body || error->status != DRAPE_BAD_INPUT ||
      !strstr(error->message, "stays tangled")) {
    return false;
  }
  warning_print(
      "the cloth is pinched where the body touches itself, so its clefts are pressed open to %s m",
      number_text(OPENED_CLEFT).text);
  return dress_try(options, &frame, OPENED_CLEFT, error);
}
