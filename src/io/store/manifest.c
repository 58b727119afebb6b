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
#include "model/output_settings.h"

enum { FORMAT_VERSION = 1 };

typedef struct {
  const char *folder;
  const Manifest *wanted;
  Manifest earlier;
  size_t kept_frames;
} FolderClaim;

bool manifest_lock(const char *folder, int *descriptor, Error *error) {
  *descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  /* Some network file systems have no locks. */
  return *descriptor < 0 || flock(*descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
         error_input(error, NULL, "%s: another run is writing in this folder", folder);
}

static bool manifest_write(const Manifest *manifest, const char *folder, Error *error) {
  json_t *files = json_array();
  for (OutputFile kind = 0; kind < OUTPUT_FILE_COUNT; kind++) {
    if (manifest->has[kind]) {
      files = json_list_append(files, json_string(output_file_name(kind)));
    }
  }
  json_t *root = json_pack("{si sI so}", "drape_manifest", FORMAT_VERSION, "frames",
                           (json_int_t)manifest->frames, "files", files);
  const Path path = output_file_path(folder, OUTPUT_MANIFEST, 0);
  const bool ok = json_file_write(path.text, root, 0, error);
  json_decref(root);
  return ok;
}

/* Names are only looked up in the table of output files, so no manifest can reach another file. */
static bool manifest_load(Manifest *manifest, const char *folder, Error *error) {
  const Path path = output_file_path(folder, OUTPUT_MANIFEST, 0);
  errno = 0;
  json_t *root = output_file_has_signature(folder, OUTPUT_MANIFEST, 0)
                     ? json_load_file(path.text, 0, NULL)
                     : NULL;
  const bool had_memory = errno != ENOMEM;
  const json_t *frames = json_object_get(root, "frames"), *files = json_object_get(root, "files");
  const json_int_t version = json_integer_value(json_object_get(root, "drape_manifest"));
  const char *fault = !root                       ? "it is missing or damaged"
                      : version != FORMAT_VERSION ? "it is damaged, or from a later release"
                      : !json_is_integer(frames)  ? "damaged: it has no count of 'frames'"
                      : !json_is_array(files)     ? "damaged: it has no list of 'files'"
                                                  : NULL;
  *manifest =
      (Manifest){.frames = json_integer_value(frames) > 0 ? (size_t)json_integer_value(frames) : 0};
  for (size_t k = 0; k < json_array_size(files); k++) {
    const char *name = json_string_value(json_array_get(files, k));
    for (OutputFile kind = 0; name && kind < OUTPUT_FILE_COUNT; kind++) {
      manifest->has[kind] |= strcmp(name, output_file_name(kind)) == 0;
    }
  }
  json_decref(root);
  return !fault ||
         (had_memory ? error_input(error, NULL, "%s: %s", path.text, fault) : error_memory(error));
}

/* A folder of release 0.1 has no manifest, and a crash may have damaged one. */
static bool manifest_load_or_guess(Manifest *manifest, const char *folder, Error *error) {
  Error cause;
  if (manifest_load(manifest, folder, &cause)) {
    return true;
  }
  const bool held_a_run = output_file_has_signature(folder, OUTPUT_FINAL_OBJ, 0) ||
                          output_file_has_signature(folder, OUTPUT_REPORT_JSON, 0) ||
                          output_file_has_signature(folder, OUTPUT_STORED_SCENE, 0);
  manifest->frames = SIZE_MAX;
  for (OutputFile kind = 0; kind < OUTPUT_FILE_COUNT; kind++) {
    /* A PNG has no signature of drape's own, so another program's may match. */
    manifest->has[kind] = held_a_run || !strstr(output_file_name(kind), ".png");
  }
  /* Nor have these, which people also make by themselves from a run's frames. */
  for (OutputFile kind = OUTPUT_PC2; kind <= OUTPUT_GIF; kind++) {
    manifest->has[kind] = false;
  }
  for (OutputFile kind = OUTPUT_BACK; kind <= OUTPUT_TEXTURE; kind++) {
    manifest->has[kind] = false;
  }
  return cause.status == DRAPE_BAD_INPUT || error_memory(error);
}

bool manifest_read(Manifest *manifest, const char *folder, Error *error) {
  return output_file_has_signature(folder, OUTPUT_FINAL_SURFACE, 0)
             ? manifest_load(manifest, folder, error)
             : manifest_load_or_guess(manifest, folder, error);
}

static bool manifest_lists(const Manifest *manifest, OutputFile kind, size_t frame) {
  return manifest->has[kind] &&
         (!output_file_is_per_frame(kind) ||
          frame < (kind == OUTPUT_TEXTURE ? VIEW_MAX_TEXTURES : manifest->frames));
}

static bool file_is_ours(const FolderClaim *claim, OutputFile kind, size_t frame) {
  return manifest_lists(&claim->earlier, kind, frame) &&
         output_file_has_signature(claim->folder, kind, frame);
}

typedef bool FileAction(const FolderClaim *claim, OutputFile kind, size_t frame, Error *error);

static bool file_check(const FolderClaim *claim, OutputFile kind, size_t frame, Error *error) {
  const Path path = output_file_path(claim->folder, kind, frame);
  struct stat status;
  return !manifest_lists(claim->wanted, kind, frame) || lstat(path.text, &status) != 0 ||
         file_is_ours(claim, kind, frame) ||
         error_input(error, NULL,
                     "%s: this is in the way, and is not from an earlier run here; move it, or "
                     "choose another folder with -o",
                     path.text);
}

static bool file_clear(const FolderClaim *claim, OutputFile kind, size_t frame, Error *error) {
  const Path path = output_file_path(claim->folder, kind, frame);
  const bool is_kept =
      kind == OUTPUT_MANIFEST ||
      (output_file_is_per_frame(kind) && frame < claim->kept_frames && claim->wanted->has[kind]);
  return is_kept || !file_is_ours(claim, kind, frame) || unlink(path.text) == 0 ||
         error_input(error, NULL, "%s: cannot remove an earlier run's file: %s", path.text,
                     strerror(errno));
}

static bool files_visit(const FolderClaim *claim, FileAction *action, Error *error) {
  bool ok = true;
  for (OutputFile kind = 0; ok && kind < OUTPUT_FILE_COUNT; kind++) {
    FrameList frames = {0};
    ok = output_file_is_per_frame(kind)
             ? output_file_list(claim->folder, kind, SIZE_MAX, &frames, error)
             : action(claim, kind, 0, error);
    for (size_t k = 0; ok && k < frames.count; k++) {
      ok = action(claim, kind, frames.items[k], error);
    }
    free(frames.items);
  }
  return ok;
}

/* Release 0.1 called a draft NAME.PID.part. */
static bool draft_is_old(const char *name, OutputFile kind) {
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
  return output_file_parse(kind, stem, &frame);
}

/* The folder is locked, so no process is still writing a draft in it. */
static void drafts_clear(const char *folder, OutputFile kind) {
  const Path path = output_file_folder(folder, kind);
  DIR *listing = opendir(path.text);
  for (const struct dirent *entry; listing && (entry = readdir(listing));) {
    if (file_is_temporary(entry->d_name) || draft_is_old(entry->d_name, kind)) {
      unlinkat(dirfd(listing), entry->d_name, 0);
    }
  }
  if (listing) {
    closedir(listing);
  }
}

bool manifest_claim(const Manifest *manifest, const char *folder, size_t kept_frames,
                    Error *error) {
  FolderClaim claim = {.folder = folder, .wanted = manifest, .kept_frames = kept_frames};
  if (!manifest_load_or_guess(&claim.earlier, folder, error)) {
    return false;
  }
  claim.earlier.has[OUTPUT_MANIFEST] = true;
  if (!files_visit(&claim, file_check, error) || !files_visit(&claim, file_clear, error)) {
    return false;
  }
  bool ok = true;
  for (OutputFile kind = 0; ok && kind < OUTPUT_FILE_COUNT; kind++) {
    const Path parent = output_file_folder(folder, kind);
    drafts_clear(folder, kind);
    ok = !manifest->has[kind] || folder_prepare(parent.text, error);
  }
  return ok && manifest_write(manifest, folder, error);
}
