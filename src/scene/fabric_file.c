#include "scene/fabric_file.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/tree_yaml.h"
#include "base/utf8.h"
#include "fabric/library.h"
#include "fabric/parameter.h"
#include "fabric/sheet.h"

enum { MAX_LINKS = 8, PATH_SIZE = 2 * TREE_MAX_TEXT };

static const char *const PLAIN_KEYS[] = {"name", "source", "note", "from"};
static const char UNNAMED[] = "unnamed";

/* A fabric's map, then the one that it is `from`, and so on. */
typedef struct {
  Tree tree; /* holds the maps that come from files */
  Setting maps[MAX_LINKS];
  const char *files[MAX_LINKS]; /* that each is the whole of; NULL for a map in a scene */
  size_t count;
  Diagnostics *diagnostics;
} Chain;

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

static bool parameter_read(Setting setting, const FabricKey *key, Sheet *sheet) {
  double si[YARN_COUNT] = {NAN, NAN};
  bool ok;
  if (setting_is(setting, NODE_LIST) && fabric_parameter_pairing(key->parameter) != PAIR_REFUSED) {
    ok = pair_read(setting, key, si);
  } else {
    ok = value_read(setting, key, &si[WARP]);
    si[WEFT] = si[WARP];
  }
  const Origin origin = setting_origin(setting);
  sheet_enter(sheet, key->parameter, si, &origin);
  return ok;
}

/* "lab/twill.yaml" holds "twill", unless it says otherwise. */
static void fabric_name_after_file(Fabric *fabric, const char *path) {
  const char *slash = strrchr(path, '/');
  const char *start = slash ? slash + 1 : path, *dot = strrchr(start, '.');
  const int length = (int)(dot ? (size_t)(dot - start) : strlen(start));
  snprintf(fabric->name, sizeof fabric->name, "%.*s", length, utf8_excerpt(start).text);
}

static bool sheet_read(Setting map, const char *file, Sheet *sheet) {
  *sheet = (Sheet){.origin = node_origin(map.node)};
  Fabric *fabric = &sheet->fabric;
  if (file) {
    fabric_name_after_file(fabric, file);
  }
  bool ok = setting_line(setting_member(map, "name"), fabric->name, sizeof fabric->name) &&
            setting_line(setting_member(map, "source"), fabric->source, sizeof fabric->source);
  for (const FabricKey *key = FABRIC_KEYS; ok && key < FABRIC_KEYS + FABRIC_KEY_COUNT; key++) {
    const Setting setting = setting_member(map, key->name);
    ok = !setting.node || parameter_read(setting, key, sheet);
  }
  return ok;
}

static bool chain_add(Chain *chain, const Node *node, const char *file) {
  const Setting map = {node, "fabric", chain->diagnostics};
  chain->maps[chain->count] = map;
  chain->files[chain->count++] = file;
  return keys_check(map);
}

/* Finds `name` in the library, or else as a file beside `neighbour`. Returns NULL on failure. */
static const Node *chain_open(Chain *chain, const char *name, const char *neighbour,
                              const Origin *cited_at) {
  char path[PATH_SIZE];
  const LibraryFabric *entry = fabric_library_find(name);
  if (entry) {
    snprintf(path, sizeof path, "kes_data/%s.yaml", entry->name);
    return tree_read_string(&chain->tree, entry->text, (Place){path, 1}, chain->diagnostics);
  }
  const char *slash = strrchr(neighbour, '/');
  const int folder_length = slash && name[0] != '/' ? (int)(slash + 1 - neighbour) : 0;
  snprintf(path, sizeof path, "%.*s%s", folder_length, neighbour, name);
  if (!strpbrk(name, "/.") && (!name[0] || access(path, F_OK) != 0)) {
    error_input(chain->diagnostics->error, cited_at,
                "'%s' is neither a fabric of the library nor a file%s", utf8_excerpt(name).text,
                fabric_library_hint(name).text);
    return NULL;
  }
  return tree_read_file(&chain->tree, path, cited_at, chain->diagnostics);
}

static bool chain_add_named(Chain *chain, const char *name, const char *neighbour,
                            const Origin *cited_at) {
  const Node *root = chain_open(chain, name, neighbour, cited_at);
  return root && chain_add(chain, root, root->place.file);
}

static bool chain_add_cited(Chain *chain, Setting name, const char *neighbour) {
  const Origin origin = setting_origin(name);
  if (chain->count == MAX_LINKS) {
    return setting_fail(name, "leads in a circle, or through more than %d fabrics", MAX_LINKS);
  }
  return setting_expect_text(name, "a fabric of the library or a file") &&
         chain_add_named(chain, name.node->text, neighbour, &origin);
}

static bool chain_follow(Chain *chain, const char *scene_path) {
  for (size_t i = 0; i < chain->count; i++) {
    const Setting from = setting_member(chain->maps[i], "from");
    if (from.node &&
        !chain_add_cited(chain, from, chain->files[i] ? chain->files[i] : scene_path)) {
      return false;
    }
  }
  return true;
}

static bool chain_resolve(const Chain *chain, Fabric *fabric) {
  Sheet base = {0};
  for (size_t i = chain->count; i-- > 0;) {
    Sheet sheet;
    if (!sheet_read(chain->maps[i], chain->files[i], &sheet)) {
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
  Chain chain = {.diagnostics = diagnostics};
  const bool ok = chain_add_named(&chain, name_or_path, "", NULL) && chain_follow(&chain, "") &&
                  chain_resolve(&chain, fabric);
  tree_free(&chain.tree);
  return ok;
}

bool fabric_read(Setting setting, const char *scene_path, Fabric *fabric) {
  Chain chain = {.diagnostics = setting.diagnostics};
  const bool begun = setting_is(setting, NODE_MAP) ? chain_add(&chain, setting.node, NULL)
                                                   : chain_add_cited(&chain, setting, scene_path);
  const bool ok = begun && chain_follow(&chain, scene_path) && chain_resolve(&chain, fabric);
  tree_free(&chain.tree);
  return ok;
}
