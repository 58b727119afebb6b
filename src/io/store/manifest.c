#include "io/store/manifest.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/json.h"

enum { FORMAT_VERSION = 1 };

typedef struct {
  const char *folder;
  const Manifest *wanted;
  Manifest earlier;
  size_t kept_frames;
} Claim;

bool manifest_lock(const char *folder, int *descriptor, Error *error) {
  *descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  /* Some network file systems have no locks. */
  return *descriptor < 0 || flock(*descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
         error_input(error, NULL, "%s: another run is writing in this folder", folder);
}

static bool manifest_write(const Manifest *manifest, const char *folder, Error *error) {
  json_t *files = json_array();
  for (Product product = 0; product < PRODUCT_COUNT; product++) {
    if (manifest->has[product]) {
      files = list_append(files, json_string(product_name(product)));
    }
  }
  json_t *root = json_pack("{si sI so}", "drape_manifest", FORMAT_VERSION, "frames",
                           (json_int_t)manifest->frames, "files", files);
  const Path path = product_path(folder, PRODUCT_MANIFEST, 0);
  const bool ok = json_file_write(path.text, root, 0, error);
  json_decref(root);
  return ok;
}

/* Names are only looked up in the table of products, so no manifest can reach another file. */
static bool manifest_load(Manifest *manifest, const char *folder) {
  const Path path = product_path(folder, PRODUCT_MANIFEST, 0);
  json_t *root =
      product_is_signed(PRODUCT_MANIFEST, &path) ? json_load_file(path.text, 0, NULL) : NULL;
  json_t *files = NULL;
  json_int_t frames = 0;
  const bool ok = root && json_unpack(root, "{sI so}", "frames", &frames, "files", &files) == 0;
  *manifest = (Manifest){.frames = frames > 0 ? (size_t)frames : 0};
  for (size_t k = 0; k < json_array_size(files); k++) {
    const char *name = json_string_value(json_array_get(files, k));
    for (Product product = 0; name && product < PRODUCT_COUNT; product++) {
      manifest->has[product] |= strcmp(name, product_name(product)) == 0;
    }
  }
  json_decref(root);
  return ok;
}

static bool folder_has(const char *folder, Product product) {
  const Path path = product_path(folder, product, 0);
  return product_is_signed(product, &path);
}

/* For a folder of release 0.1, or one that has lost its manifest. */
static Manifest manifest_guess(const char *folder) {
  const bool held_a_run = folder_has(folder, PRODUCT_FINAL_OBJ) ||
                          folder_has(folder, PRODUCT_REPORT) || folder_has(folder, PRODUCT_SCENERY);
  Manifest manifest = {.frames = SIZE_MAX};
  for (Product product = 0; product < PRODUCT_COUNT; product++) {
    manifest.has[product] = held_a_run || !product_is_picture(product);
  }
  return manifest;
}

bool manifest_read(Manifest *manifest, const char *folder, Error *error) {
  errno = 0;
  if (manifest_load(manifest, folder)) {
    return true;
  }
  const bool had_memory = errno != ENOMEM;
  *manifest = manifest_guess(folder);
  return had_memory || error_memory(error);
}

static bool manifest_lists(const Manifest *manifest, Product product, size_t frame) {
  return manifest->has[product] && (!product_is_per_frame(product) || frame < manifest->frames);
}

static bool file_is_ours(const Claim *claim, Product product, size_t frame) {
  const Path path = product_path(claim->folder, product, frame);
  return manifest_lists(&claim->earlier, product, frame) && product_is_signed(product, &path);
}

typedef bool FileAction(const Claim *claim, Product product, size_t frame, Error *error);

static bool file_check(const Claim *claim, Product product, size_t frame, Error *error) {
  const Path path = product_path(claim->folder, product, frame);
  struct stat status;
  return !manifest_lists(claim->wanted, product, frame) || lstat(path.text, &status) != 0 ||
         file_is_ours(claim, product, frame) ||
         error_input(error, NULL,
                     "%s: this is in the way, and is not from an earlier run here; move it, or "
                     "choose another folder with -o",
                     path.text);
}

static bool file_clear(const Claim *claim, Product product, size_t frame, Error *error) {
  const Path path = product_path(claim->folder, product, frame);
  const bool is_kept =
      product == PRODUCT_MANIFEST ||
      (product_is_per_frame(product) && frame < claim->kept_frames && claim->wanted->has[product]);
  return is_kept || !file_is_ours(claim, product, frame) || unlink(path.text) == 0 ||
         error_input(error, NULL, "%s: cannot remove an earlier run's file: %s", path.text,
                     strerror(errno));
}

static bool frames_visit(const Claim *claim, Product product, FileAction *action, Error *error) {
  FrameList frames = {0};
  bool ok = product_list(claim->folder, product, SIZE_MAX, &frames, error);
  for (size_t k = 0; ok && k < frames.count; k++) {
    ok = action(claim, product, frames.items[k], error);
  }
  free(frames.items);
  return ok;
}

static bool files_visit(const Claim *claim, FileAction *action, Error *error) {
  bool ok = true;
  for (Product product = 0; ok && product < PRODUCT_COUNT; product++) {
    ok = product_is_per_frame(product) ? frames_visit(claim, product, action, error)
                                       : action(claim, product, 0, error);
  }
  return ok;
}

/* Release 0.1 called a draft NAME.PID.part. */
static bool draft_is_old(const char *name, Product product) {
  char stem[NAME_MAX + 1];
  snprintf(stem, sizeof stem, "%s", name);
  char *suffix = strrchr(stem, '.');
  if (!suffix || strcmp(suffix, ".part") != 0) {
    return false;
  }
  *suffix = '\0';
  char *process = strrchr(stem, '.');
  if (!process || !process[1] || process[1 + strspn(process + 1, "0123456789")]) {
    return false;
  }
  *process = '\0';
  size_t frame;
  return product_parse(product, stem, &frame);
}

/* The folder is locked, so no draft in it has a future. */
static void drafts_clear(const char *folder, Product product) {
  const Path path = product_folder(folder, product);
  DIR *listing = opendir(path.text);
  for (const struct dirent *entry; listing && (entry = readdir(listing));) {
    if (file_is_draft(entry->d_name) || draft_is_old(entry->d_name, product)) {
      unlinkat(dirfd(listing), entry->d_name, 0);
    }
  }
  if (listing) {
    closedir(listing);
  }
}

bool manifest_claim(const Manifest *manifest, const char *folder, size_t kept_frames,
                    Error *error) {
  Claim claim = {.folder = folder, .wanted = manifest, .kept_frames = kept_frames};
  if (!manifest_read(&claim.earlier, folder, error)) {
    return false;
  }
  claim.earlier.has[PRODUCT_MANIFEST] = true;
  if (!files_visit(&claim, file_check, error) || !files_visit(&claim, file_clear, error)) {
    return false;
  }
  bool ok = true;
  for (Product product = 0; ok && product < PRODUCT_COUNT; product++) {
    const Path parent = product_folder(folder, product);
    drafts_clear(folder, product);
    ok = !manifest->has[product] || folder_prepare(parent.text, error);
  }
  return ok && manifest_write(manifest, folder, error);
}
