/* The files that a run can write: their names, and how to tell them from anyone else's. */
#ifndef DRAPE_IO_STORE_PRODUCT_H
#define DRAPE_IO_STORE_PRODUCT_H

#include "base/error.h"
#include "base/list.h"
#include "base/path.h"

/* The magic bytes with which files of each kind start. */
#define OBJ_SIGNATURE "# drape: metres"
#define XML_SIGNATURE "<?xml version=\"1.0\"?>\n<!-- drape"
#define HTML_SIGNATURE "<!DOCTYPE html>\n<!-- drape"
#define GLB_SIGNATURE "{\"asset\":{\"generator\":\"drape" /* after the header */

/* In the order in which they are cleared: first what says that a run is complete, and last what
 * says whose the folder is. */
typedef enum {
  PRODUCT_REPORT,
  PRODUCT_PAGE,
  PRODUCT_SERIES,
  PRODUCT_GLB,
  PRODUCT_APNG,
  PRODUCT_TIMELINE,
  PRODUCT_FINAL_PNG,
  PRODUCT_FORCES,
  PRODUCT_FINAL_STORED,
  PRODUCT_FRAME_OBJ,
  PRODUCT_FRAME_VTK,
  PRODUCT_FRAME_PNG,
  PRODUCT_FRAME_STORED,
  PRODUCT_FRAME_STILL, /* kept only until it is in the animation or the page */
  PRODUCT_SCENERY,
  PRODUCT_FINAL_OBJ,
  PRODUCT_MANIFEST,
  PRODUCT_COUNT
} Product;

typedef LIST(size_t) FrameList;

typedef struct {
  size_t frame;
  double time; /* s */
} Moment;

/* Within the output folder; NNNN stands for the number of a frame. */
const char *product_name(Product kind);
bool product_is_per_frame(Product kind);
/* `frame` matters only for a per-frame file. A path that would be too long is empty. */
Path product_path(const char *folder, Product kind, size_t frame);
/* The folder that holds it. */
Path product_folder(const char *folder, Product kind);
/* Whether this is the name, without a folder, of some frame's file of this kind. */
bool product_parse(Product kind, const char *name, size_t *frame);

bool product_exists(const char *folder, Product kind, size_t frame);
/* Adds to an empty list the frames below `limit` that have this file, in order. The caller frees
 * its items, even after a failure. */
bool product_list(const char *folder, Product kind, size_t limit, FrameList *frames, Error *error);

/* Whether a plain file is there that starts as drape's do, or that a crash has left empty. */
bool product_is_signed(const char *folder, Product kind, size_t frame);

#endif
