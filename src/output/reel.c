#include "output/reel.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool reel_fail(const Reel *reel, Error *error) {
  return error_fail(error, "%s: cannot keep frames for their pictures: %s", reel->folder,
                    strerror(errno));
}

bool reel_open(Reel *reel, const char *folder, Error *error) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/.reel-XXXXXX", folder);
  *reel = (Reel){.folder = folder};
  const int descriptor = mkstemp(path);
  if (descriptor >= 0) {
    unlink(path);
    reel->file = fdopen(descriptor, "w+b");
  }
  return reel->file || reel_fail(reel, error);
}

void reel_close(Reel *reel) {
  if (reel->file) {
    fclose(reel->file);
  }
}

bool reel_append(const Reel *reel, const Surface *surface, Error *error) {
  fwrite(surface, sizeof *surface, 1, reel->file);
  for (const Sheet *sheet = surface->sheets; sheet < surface->sheets + surface->sheet_count;
       sheet++) {
    fwrite(sheet, sizeof *sheet, 1, reel->file);
    fwrite(sheet->vertices, sizeof *sheet->vertices, sheet->vertex_count, reel->file);
    fwrite(sheet->triangles, sizeof *sheet->triangles, sheet->triangle_count, reel->file);
  }
  return !ferror(reel->file) || reel_fail(reel, error);
}

bool reel_rewind(const Reel *reel, Error *error) {
  return fseek(reel->file, 0, SEEK_SET) == 0 || reel_fail(reel, error);
}

static bool sheet_read(FILE *file, Sheet *sheet) {
  Sheet stored;
  if (fread(&stored, sizeof stored, 1, file) != 1) {
    return false;
  }
  *sheet = stored;
  sheet->vertices = malloc(sheet->vertex_count * sizeof *sheet->vertices);
  sheet->triangles = malloc(sheet->triangle_count * sizeof *sheet->triangles);
  return sheet->vertices && sheet->triangles &&
         fread(sheet->vertices, sizeof(Vertex), sheet->vertex_count, file) == sheet->vertex_count &&
         fread(sheet->triangles, sizeof(Triangle), sheet->triangle_count, file) ==
             sheet->triangle_count;
}

bool reel_next(const Reel *reel, Surface *surface, Error *error) {
  Surface stored;
  if (fread(&stored, sizeof stored, 1, reel->file) != 1) {
    return reel_fail(reel, error);
  }
  *surface = (Surface){.time = stored.time, .sheets = calloc(stored.sheet_count, sizeof(Sheet))};
  bool ok = surface->sheets != NULL;
  while (ok && surface->sheet_count < stored.sheet_count) {
    ok = sheet_read(reel->file, &surface->sheets[surface->sheet_count++]);
  }
  if (!ok) {
    reel_fail(reel, error);
    surface_free(surface);
  }
  return ok;
}
