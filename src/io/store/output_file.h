/* The files that a run can write: their names, and how to tell them from anyone else's. */
#pragma once

#include "base/error.h"
#include "base/list.h"
#include "base/path.h"

/* The magic bytes with which files of each kind start. */
#define OBJ_SIGNATURE "# drape: metres"
#define MTL_SIGNATURE "# drape: materials"
#define XML_SIGNATURE "<?xml version=\"1.0\"?>\n<!-- drape"
#define HTML_SIGNATURE "<!DOCTYPE html>\n<!-- drape"
#define PC2_SIGNATURE "POINTCACHE2"
#define GLB_SIGNATURE "{\"asset\":{\"generator\":\"drape" /* after the header */

/* In the order in which they are cleared: first what says that a run is complete, and last what
 * says whose the folder is. */
typedef enum {
  OUTPUT_REPORT_JSON,
  OUTPUT_REPORT_HTML,
  OUTPUT_PVD,
  OUTPUT_GLB,
  OUTPUT_PC2,
  OUTPUT_MDD,
  OUTPUT_CACHE_OBJ, /* the mesh that those two move */
  OUTPUT_MP4,
  OUTPUT_GIF,
  OUTPUT_APNG,
  OUTPUT_TIMELINE,
  OUTPUT_FINAL_PNG,
  OUTPUT_BACK, /* of a garment, as the next three are */
  OUTPUT_EASE,
  OUTPUT_PRESSURE,
  OUTPUT_PIECES,
  OUTPUT_MATERIALS,
  OUTPUT_TEXTURE, /* numbered as frames are */
  OUTPUT_FORCES,
  OUTPUT_FINAL_SURFACE,
  OUTPUT_FRAME_OBJ,
  OUTPUT_FRAME_VTK,
  OUTPUT_FRAME_PNG,
  OUTPUT_FRAME_SURFACE,
  OUTPUT_FRAME_TEMP_PNG, /* kept only until it is in the animation or the page */
  OUTPUT_STORED_SCENE,
  OUTPUT_FINAL_OBJ,
  OUTPUT_MANIFEST,
  OUTPUT_FILE_COUNT
} OutputFile;

typedef LIST(size_t) FrameList;

typedef struct {
  size_t frame;
  double time; /* s */
} FrameTime;

/* Within the output folder; NNNN stands for the number of a frame. */
const char *output_file_name(OutputFile kind);
bool output_file_is_per_frame(OutputFile kind);
/* `frame` matters only for a per-frame file. A path that would be too long is empty. */
Path output_file_path(const char *folder, OutputFile kind, size_t frame);
/* The folder that holds it. */
Path output_file_folder(const char *folder, OutputFile kind);
/* Whether this is the name, without a folder, of some frame's file of this kind. */
bool output_file_parse(OutputFile kind, const char *name, size_t *frame);

bool output_file_exists(const char *folder, OutputFile kind, size_t frame);
/* Adds to an empty list the frames below `limit` that have this file, in order. The caller frees
 * its items, even after a failure. */
bool output_file_list(const char *folder, OutputFile kind, size_t limit, FrameList *frames,
                      Error *error);

/* Whether a plain file is there that starts as drape's do, or that a crash has left empty. */
bool output_file_has_signature(const char *folder, OutputFile kind, size_t frame);
