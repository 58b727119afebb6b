#include "fuzz/targets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/bytes.h"
#include "base/utf8.h"
#include "io/mesh/mesh_file.h"
#include "io/mesh/stl_check.h"
#include "io/scene/fabric_file.h"
#include "io/store/store.h"
#include "model/material.h"
#include "support/check.h"
#include "support/workbook.h"

static void require(bool holds, const char *what) {
  if (!holds) {
    fprintf(stderr, "expected %s\n", what);
    abort();
  }
}

static void law_require_finite(const Law *law) {
  for (int k = 0; k < CURVE_SEGMENTS; k++) {
    require(isfinite(law->backbone.slope[k] + law->backbone.intercept[k] +
                     law->half_width.slope[k] + law->half_width.intercept[k]),
            "a finite law");
  }
}

static void fabric_require_sound(const Fabric *fabric) {
  Material material;
  Error error;
  require(material_build(&material, fabric, &error) && material.weight > 0, "a material");
  law_require_finite(&material.shear);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    law_require_finite(&material.tension[yarn]);
    law_require_finite(&material.bending[yarn]);
  }
}

static bool fabrics_read(const char *path, Error *error) {
  Diagnostics diagnostics = {.error = error};
  FabricList list;
  const bool ok = fabric_load_all(path, &list, &diagnostics);
  for (size_t i = 0; i < list.count; i++) {
    fabric_require_sound(&list.items[i].fabric);
  }
  fabric_list_free(&list);
  return ok;
}

/* Keeps the readers to the scratch folder: a slash may only join two words, as in g/m2. */
static bool input_stays_home(Input input, Error *error) {
  for (size_t i = 0; i < input.size; i++) {
    const bool joins =
        i > 0 && (utf8_is_letter(input.bytes[i - 1]) || utf8_is_digit(input.bytes[i - 1]));
    if (input.bytes[i] == '/' && !joins) {
      return error_input(error, NULL, "this may name a file in another folder");
    }
  }
  return true;
}

static void neighbours_write(void) {
  static bool written;
  if (!written) {
    static const char SQUARE[] = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\n"
                                 "vt 0 1\nf 1/1 2/2 3/3 4/4\n";
    scratch_text("m0.obj", SQUARE);
    scratch_text("m1.obj", SQUARE);
    scratch_text("lab.csv", "fabric,W [g/m2],B\nF1,135,0.02\nF4,162,0.03\n");
    scratch_text("fab.json", "{\"raw_data\": {\"M\": 120}}");
  }
  written = true;
}

static bool scene_read(Input input, Error *error) {
  neighbours_write();
  drape_scene *scene =
      input_stays_home(input, error)
          ? drape_scene_load(scratch_bytes("input.yaml", input.bytes, input.size), NULL, error)
          : NULL;
  const bool ok = scene != NULL;
  drape_scene_destroy(scene);
  return ok;
}

static bool csv_read(Input input, Error *error) {
  return fabrics_read(scratch_bytes("input.csv", input.bytes, input.size), error);
}

/* Checksums would turn away nearly every change to a whole workbook. So this input is the XML of
 * its parts, in the order of WorkbookPart and with form feeds between them. */
static bool sheets_read(Input input, Error *error) {
  char *text = strndup(input.bytes, input.size), *rest = text;
  WorkbookParts parts;
  for (WorkbookPart part = 0; part < PART_COUNT; part++) {
    parts.xml[part] = strsep(&rest, "\f");
  }
  const char *path = scratch_path("input.xlsx");
  require(workbook_write(path, parts), "a scratch workbook");
  free(text);
  return fabrics_read(path, error);
}

/* The content tells .xlsx from .xls. */
static bool workbook_read(Input input, Error *error) {
  return fabrics_read(scratch_bytes("input.xlsx", input.bytes, input.size), error);
}

static bool u3m_read(Input input, Error *error) {
  neighbours_write();
  return input_stays_home(input, error) &&
         fabrics_read(scratch_bytes("input.u3m", input.bytes, input.size), error);
}

static bool mesh_read(const char *name, Input input, Error *error) {
  ObstacleMesh mesh;
  const bool ok =
      mesh_file_read_obstacle(&mesh, scratch_bytes(name, input.bytes, input.size), NULL, error);
  for (size_t t = 0; ok && t < mesh.triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      const uint32_t corner = mesh.triangles[t].corner[k];
      require(corner < mesh.point_count && isfinite(vec_length(mesh.points[corner])),
              "a finite corner");
    }
  }
  obstacle_mesh_free(&mesh);
  return ok;
}

static bool obj_read(Input input, Error *error) {
  return mesh_read("input.obj", input, error);
}

static bool ply_read(Input input, Error *error) {
  return mesh_read("input.ply", input, error);
}

/* With no slash or escape after a quotation mark or a dot, a buffer's link stays in the folder. */
static bool gltf_stays_home(Input input, Error *error) {
  for (size_t i = 1; i < input.size; i++) {
    if (strchr("/%\\", input.bytes[i]) && input.bytes[i] && strchr("\".", input.bytes[i - 1]) &&
        input.bytes[i - 1]) {
      return error_input(error, NULL, "this may name a file in another folder");
    }
  }
  return true;
}

static bool gltf_read(Input input, Error *error) {
  return gltf_stays_home(input, error) && mesh_read("input.gltf", input, error);
}

static bool animation_read(Input input, Error *error) {
  ObstacleMesh mesh = {0};
  const bool ok =
      gltf_stays_home(input, error) &&
      mesh_file_read_animation(&mesh, scratch_bytes("input.gltf", input.bytes, input.size),
                               &(Playback){"0", 2, 0.5, 1}, NULL, error);
  obstacle_mesh_free(&mesh);
  return ok;
}

/* Only the check is ours. Assimp reads what passes it. */
static bool stl_read(Input input, Error *error) {
  return stl_check(scratch_bytes("input.stl", input.bytes, input.size), NULL, error);
}

/* A stored frame or scene, with its checksum put right. */
static bool store_read(Input input, Error *error) {
  enum { CHECKSUM = 4 };
  uint8_t *bytes = malloc(input.size + 1);
  require(bytes != NULL, "memory");
  memcpy(bytes, input.size > 0 ? input.bytes : "", input.size);
  if (input.size >= CHECKSUM) {
    little_store(bytes + input.size - CHECKSUM, crc32_z(0, bytes, input.size - CHECKSUM), CHECKSUM);
  }
  const char *path = scratch_bytes("input.surface", (const char *)bytes, input.size);
  free(bytes);
  Surface surface;
  StoredScene scene;
  const bool is_surface = stored_surface_read(path, &surface, error),
             is_scene = stored_scene_read(path, &scene, error);
  surface_free(&surface);
  stored_scene_free(&scene);
  return is_surface || is_scene;
}

static bool garment_mesh_read(Input input, Error *error) {
  static const char SCENE[] =
      "duration: 1\ncloths: [{garment: input.obj, fabric: {W: 15}, spacing: 0.2}]";
  scratch_bytes("input.obj", input.bytes, input.size);
  return scene_read((Input){SCENE, sizeof SCENE - 1}, error);
}

/* The content tells the formats apart. */
static bool pattern_try(Input input, Error *error) {
  static const char SCENE[] = "duration: 1\ncloths: [{pattern: input.pattern, fabric: {W: 15}}]";
  scratch_bytes("input.pattern", input.bytes, input.size);
  return scene_read((Input){SCENE, sizeof SCENE - 1}, error);
}

const Target TARGETS[] = {
    {"scene", scene_read},
    {"csv", csv_read},
    {"sheets", sheets_read},
    {"workbook", workbook_read},
    {"u3m", u3m_read},
    {"obj", obj_read},
    {"ply", ply_read},
    {"gltf", gltf_read},
    {"stl", stl_read},
    {"store", store_read},
    {"garment", garment_mesh_read},
    {"garmentcode", pattern_try},
    {"dxf", pattern_try},
    {"svg", pattern_try},
    {"animation", animation_read},
    {"checkpoint", checkpoint_try},
    {NULL, NULL},
};

bool target_try(const Target *target, Input input, Error *error) {
  *error = (Error){.status = DRAPE_OK};
  const bool ok = target->read(input, error);
  require(ok || (error->status == DRAPE_BAD_INPUT && error->message[0]), "a refusal of bad input");
  return ok;
}
