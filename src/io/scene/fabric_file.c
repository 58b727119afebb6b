#include "io/scene/fabric_file.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/path.h"
#include "base/utf8.h"
#include "base/yaml_reader.h"
#include "io/fabric/data_sheet.h"
#include "io/fabric/lab_file.h"
#include "io/fabric/library.h"
#include "io/fabric/parameter.h"

enum { MAX_LINKS = 8, PATH_SIZE = 2 * TREE_MAX_TEXT };

static const char *const PLAIN_KEYS[] = {"name", "source", "note", "from", "knit"};
static const char UNNAMED[] = "unnamed";

/* A fabric's map, then the one that it is `from`, and so on. */
typedef struct {
  YamlTree tree; /* holds the maps that come from files */
  Setting maps[MAX_LINKS];
  const char
      *files[MAX_LINKS]; /* the file that each map is the root of; NULL for a map in a scene */
  size_t count;
  char path[PATH_SIZE]; /* of the file that was last named */
  LabFileRef data;      /* the lab's file that ends the chain, if it has a path */
  Origin cited_at;      /* of that */
  Diagnostics *diagnostics;
} FabricChain;

static bool keys_check(Setting map) {
  const char *keys[COUNT_OF(PLAIN_KEYS) + FABRIC_KEY_COUNT + 1] = {NULL};
  memcpy(keys, PLAIN_KEYS, sizeof PLAIN_KEYS);
  bool ok = true;
  for (size_t i = 0; i < FABRIC_KEY_COUNT; i++) {
    const FabricKey *key = &FABRIC_KEYS[i];
    const char *first_name = fabric_parameter_name(key->parameter);
    keys[COUNT_OF(PLAIN_KEYS) + i] = key->name;
    ok = ok && (first_name == key->name || setting_exclude(map, first_name, key->name));
  }
  return ok && setting_map(map, keys);
}

static bool value_read(Setting setting, const FabricKey *key, double *si) {
  const Origin origin = setting_origin(setting);
  return setting_expect_text(setting, fabric_parameter_quantity(key->parameter).kind) &&
         fabric_key_parse(key, setting.node->text, si, &origin, setting.diagnostics);
}

/* A yarn that was not measured is written null. */
static bool pair_read(Setting list, const FabricKey *key, double si[YARN_COUNT]) {
  bool ok = setting_tuple(list, YARN_COUNT, "one value or [warp, weft]");
  for (Yarn yarn = WARP; ok && yarn < YARN_COUNT; yarn++) {
    const Setting item = setting_item(list, yarn);
    ok = setting_is(item, NODE_NULL) || value_read(item, key, &si[yarn]);
  }
  return ok;
}

static bool parameter_read(Setting setting, const FabricKey *key, DataSheet *sheet) {
  const Origin origin = setting_origin(setting);
  YarnValues values = {{NAN, NAN}, {origin, origin}};
  bool ok;
  if (setting_is(setting, NODE_LIST) && fabric_parameter_pairing(key->parameter) != PAIR_REFUSED) {
    ok = pair_read(setting, key, values.value);
  } else {
    ok = value_read(setting, key, &values.value[WARP]);
    values.value[WEFT] = values.value[WARP];
  }
  sheet_enter(sheet, key->parameter, &values, VALUE_GIVEN);
  return ok;
}

static bool sheet_read(Setting map, const char *file, const DataSheet *base, DataSheet *sheet) {
  *sheet = (DataSheet){.origin = node_origin(map.node), .fabric.knitted = base->fabric.knitted};
  Fabric *fabric = &sheet->fabric;
  if (file) {
    fabric_name_after_file(fabric, file);
  }
  bool ok = setting_line(setting_member(map, "name"), fabric->name, sizeof fabric->name) &&
            setting_line(setting_member(map, "source"), fabric->source, sizeof fabric->source) &&
            setting_flag(setting_member(map, "knit"), &fabric->knitted);
  for (const FabricKey *key = FABRIC_KEYS; ok && key < FABRIC_KEYS + FABRIC_KEY_COUNT; key++) {
    const Setting setting = setting_member(map, key->name);
    ok = !setting.node || parameter_read(setting, key, sheet);
  }
  return ok;
}

static bool chain_add(FabricChain *chain, const YamlNode *node, const char *file) {
  const Setting map = {node, "fabric", chain->diagnostics};
  chain->maps[chain->count] = map;
  chain->files[chain->count++] = file;
  return keys_check(map);
}

/* Cuts "FILE:NAME" at the colon, unless the whole is a file. Returns the name, or NULL. */
static const char *path_split(char *path) {
  if (access(path, F_OK) == 0) {
    return NULL;
  }
  for (char *colon = strchr(path, ':'); colon; colon = strchr(colon + 1, ':')) {
    *colon = '\0';
    if (lab_file_is_named(path) || path_is_file(path)) {
      return colon + 1;
    }
    *colon = ':';
  }
  return NULL;
}

/* A .txt or .json file may hold the keys of a fabric, as a .yaml file does. */
static bool file_seek_keys(const char *path, bool *found, Error *error) {
  Error fault = {.status = DRAPE_OK};
  Diagnostics ignored = {.error = &fault};
  YamlTree tree = {0};
  const YamlNode *root = yaml_read_file(&tree, path, NULL, &ignored);
  *found = node_find(root, "from") != NULL;
  for (size_t i = 0; i < FABRIC_KEY_COUNT; i++) {
    *found |= node_find(root, FABRIC_KEYS[i].name) != NULL;
  }
  tree_free(&tree);
  return fault.status != DRAPE_FAILED || error_fail(error, "%s", fault.message);
}

static bool chain_add_root(FabricChain *chain, const YamlNode *root) {
  return root && chain_add(chain, root, root->place.file);
}

static bool chain_add_file(FabricChain *chain, const Origin *cited_at) {
  const char *path = chain->path, *name = path_split(chain->path);
  bool has_keys = !name && !lab_file_is_named(path);
  if (!name && !has_keys && !file_seek_keys(path, &has_keys, chain->diagnostics->error)) {
    return false;
  }
  if (has_keys) {
    return chain_add_root(chain, yaml_read_file(&chain->tree, path, cited_at, chain->diagnostics));
  }
  chain->data = (LabFileRef){path, name, cited_at ? &chain->cited_at : NULL};
  if (cited_at) {
    chain->cited_at = *cited_at;
  }
  return true;
}

/* Finds `name` in the library, or else as a file beside `neighbour`. */
static bool chain_add_named(FabricChain *chain, const char *name, const char *neighbour,
                            const Origin *cited_at) {
  const LibraryFabric *entry = fabric_library_find(name);
  if (entry) {
    snprintf(chain->path, sizeof chain->path, "kes_data/%s.yaml", entry->name);
    return chain_add_root(chain, yaml_read_string(&chain->tree, entry->text,
                                                  (FileLine){chain->path, 1}, chain->diagnostics));
  }
  path_beside(chain->path, sizeof chain->path, neighbour, name);
  if (!strpbrk(name, "/.:") && (!name[0] || access(chain->path, F_OK) != 0)) {
    return error_input(chain->diagnostics->error, cited_at,
                       "'%s' is neither a fabric of the library nor a file%s",
                       utf8_excerpt(name).text, fabric_library_hint(name).text);
  }
  return chain_add_file(chain, cited_at);
}

static bool chain_add_cited(FabricChain *chain, Setting name, const char *neighbour) {
  const Origin origin = setting_origin(name);
  if (chain->count == MAX_LINKS) {
    return setting_fail(name, "leads in a circle, or through more than %d fabrics", MAX_LINKS);
  }
  return setting_expect_text(name, "a fabric of the library or a file") &&
         chain_add_named(chain, name.node->text, neighbour, &origin);
}

/* Follows every `from`, then applies the maps from the base up. */
static bool chain_resolve(FabricChain *chain, const char *scene_path, Fabric *fabric) {
  for (size_t i = 0; i < chain->count; i++) {
    const Setting from = setting_member(chain->maps[i], "from");
    if (from.node &&
        !chain_add_cited(chain, from, chain->files[i] ? chain->files[i] : scene_path)) {
      return false;
    }
  }
  DataSheet base = {0};
  if (chain->data.path && !lab_file_read_sheet(&chain->data, &base, chain->diagnostics)) {
    return false;
  }
  for (size_t i = chain->count; i-- > 0;) {
    DataSheet sheet;
    if (!sheet_read(chain->maps[i], chain->files[i], &base, &sheet)) {
      return false;
    }
    sheet_inherit(&sheet, &base);
    base = sheet;
  }
  if (!base.fabric.name[0]) {
    memcpy(base.fabric.name, UNNAMED, sizeof UNNAMED);
  }
  return fabric_complete(fabric, &base, chain->diagnostics);
}

bool fabric_load(const char *name_or_path, Fabric *fabric, Diagnostics *diagnostics) {
  FabricChain chain = {.diagnostics = diagnostics};
  const bool ok =
      chain_add_named(&chain, name_or_path, "", NULL) && chain_resolve(&chain, "", fabric);
  tree_free(&chain.tree);
  return ok;
}

bool fabric_load_all(const char *name_or_path, FabricList *list, Diagnostics *diagnostics) {
  *list = (FabricList){0};
  FabricChain chain = {.diagnostics = diagnostics};
  FabricSample sample = {.measured_drape = NAN};
  bool ok = chain_add_named(&chain, name_or_path, "", NULL);
  if (ok && chain.data.path) {
    ok = lab_file_read_samples(&chain.data, list, diagnostics);
  } else {
    ok = ok && chain_resolve(&chain, "", &sample.fabric) &&
         fabric_list_add(list, &sample, diagnostics->error);
  }
  tree_free(&chain.tree);
  if (!ok) {
    fabric_list_free(list);
  }
  return ok;
}

bool fabric_read(Setting setting, const char *scene_path, Fabric *fabric) {
  FabricChain chain = {.diagnostics = setting.diagnostics};
  const bool begun = setting_is(setting, NODE_MAP) ? chain_add(&chain, setting.node, NULL)
                                                   : chain_add_cited(&chain, setting, scene_path);
  const bool ok = begun && chain_resolve(&chain, scene_path, fabric);
  tree_free(&chain.tree);
  return ok;
}
