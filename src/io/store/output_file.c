#include "io/store/output_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "base/number.h"
#include "base/scalar.h"
#include "io/store/archive.h"

#define NUMBER "NNNN"
enum { HEAD_SIZE = 64 };

typedef struct {
  size_t offset;
  const char *text;
} MagicBytes;

/* A PNG is told by the chunks that follow its header. */
static const struct {
  const char *name;
  MagicBytes magics[2];
} OUTPUT_FILES[OUTPUT_FILE_COUNT] = {
    [OUTPUT_REPORT_JSON] = {"report.json", {{0, "{\n \"status\": \""}}},
    [OUTPUT_REPORT_HTML] = {"report.html", {{0, HTML_SIGNATURE}}},
    [OUTPUT_PVD] = {"frames.pvd", {{0, XML_SIGNATURE}}},
    [OUTPUT_GLB] = {"animation.glb", {{20, GLB_SIGNATURE}}},
    [OUTPUT_PC2] = {"animation.pc2", {{0, PC2_SIGNATURE}}},
    [OUTPUT_MDD] = {.name = "animation.mdd"},
    [OUTPUT_CACHE_OBJ] = {"animation.obj", {{0, OBJ_SIGNATURE}}},
    [OUTPUT_MP4] = {"animation.mp4", {{4, "ftyp"}}},
    [OUTPUT_GIF] = {"animation.gif", {{0, "GIF89a"}}},
    [OUTPUT_APNG] = {"animation.png", {{37, "sRGB"}, {50, "acTL"}}},
    [OUTPUT_TIMELINE] = {"timeline.png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_FINAL_PNG] = {"final.png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_BACK] = {"fit/back.png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_EASE] = {"fit/ease.png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_PRESSURE] = {"fit/pressure.png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_PIECES] = {"fit/pieces.png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_TEXTURE] = {"textures/" NUMBER ".png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_MATERIALS] = {"cloth.mtl", {{0, MTL_SIGNATURE}}},
    [OUTPUT_FORCES] = {"forces.csv", {{0, "cloth,warp[m],weft[m],"}}},
    [OUTPUT_FINAL_SURFACE] = {"store/final.surface", {{0, ARCHIVE_MAGIC}}},
    [OUTPUT_FRAME_OBJ] = {"frames/" NUMBER ".obj", {{0, OBJ_SIGNATURE}}},
    [OUTPUT_FRAME_VTK] = {"frames/" NUMBER ".vtu", {{0, XML_SIGNATURE}}},
    [OUTPUT_FRAME_PNG] = {"frames/" NUMBER ".png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_FRAME_SURFACE] = {"store/" NUMBER ".surface", {{0, ARCHIVE_MAGIC}}},
    [OUTPUT_FRAME_TEMP_PNG] = {"store/" NUMBER ".png", {{37, "sRGB"}, {50, "IDAT"}}},
    [OUTPUT_STORED_SCENE] = {"store/scenery", {{0, ARCHIVE_MAGIC}}},
    [OUTPUT_FINAL_OBJ] = {"final.obj", {{0, OBJ_SIGNATURE}}},
    [OUTPUT_MANIFEST] = {"store/manifest.json", {{0, "{\n \"drape_manifest\": "}}},
};

const char *output_file_name(OutputFile kind) {
  return OUTPUT_FILES[kind].name;
}

bool output_file_is_per_frame(OutputFile kind) {
  return strstr(OUTPUT_FILES[kind].name, NUMBER) != NULL;
}

Path output_file_path(const char *folder, OutputFile kind, size_t frame) {
  const char *name = OUTPUT_FILES[kind].name, *number = strstr(name, NUMBER);
  Path path;
  const int length = number ? snprintf(path.text, sizeof path.text, "%s/%.*s%04zu%s", folder,
                                       (int)(number - name), name, frame, number + strlen(NUMBER))
                            : snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
  if (length >= PATH_MAX) {
    path.text[0] = '\0';
  }
  return path;
}

Path output_file_folder(const char *folder, OutputFile kind) {
  Path path = output_file_path(folder, kind, 0);
  char *slash = strrchr(path.text, '/');
  if (slash) {
    *slash = '\0';
  }
  return path;
}

bool output_file_parse(OutputFile kind, const char *name, size_t *frame) {
  *frame = strtoull(name, NULL, DECIMAL);
  const Path path = output_file_path("", kind, *frame);
  return strcmp(strrchr(path.text, '/') + 1, name) == 0;
}

bool output_file_exists(const char *folder, OutputFile kind, size_t frame) {
  const Path path = output_file_path(folder, kind, frame);
  return access(path.text, F_OK) == 0;
}

static int frame_compare(const void *left, const void *right) {
  const size_t *a = left, *b = right;
  return COMPARE(*a, *b);
}

bool output_file_list(const char *folder, OutputFile kind, size_t limit, FrameList *frames,
                      Error *error) {
  const Path path = output_file_folder(folder, kind);
  DIR *listing = opendir(path.text);
  if (!listing) {
    return errno != ENOMEM || error_memory(error);
  }
  bool ok = true;
  for (const struct dirent *entry; ok && (entry = readdir(listing));) {
    size_t frame;
    ok = !output_file_parse(kind, entry->d_name, &frame) || frame >= limit ||
         LIST_ADD(*frames, frame);
  }
  closedir(listing);
  if (frames->count > 0) {
    qsort(frames->items, frames->count, sizeof *frames->items, frame_compare);
  }
  return ok || error_memory(error);
}

bool output_file_has_signature(const char *folder, OutputFile kind, size_t frame) {
  const Path path = output_file_path(folder, kind, frame);
  struct stat status;
  const bool is_plain = lstat(path.text, &status) == 0 && S_ISREG(status.st_mode);
  const int file = is_plain ? open(path.text, O_RDONLY | O_CLOEXEC) : -1; /* fopen needs memory */
  if (file < 0) {
    return false;
  }
  char head[HEAD_SIZE] = "";
  const ssize_t size = read(file, head, sizeof head);
  close(file);
  bool matches = true;
  for (size_t k = 0; k < COUNT_OF(OUTPUT_FILES[kind].magics); k++) {
    const MagicBytes *magic = &OUTPUT_FILES[kind].magics[k];
    matches &= !magic->text || memcmp(head + magic->offset, magic->text, strlen(magic->text)) == 0;
  }
  return matches || size == 0;
}
