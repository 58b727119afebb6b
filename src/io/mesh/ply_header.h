/* The header of a PLY file: its elements, and the types of their properties. */
#pragma once

#include "base/bytes.h"
#include "base/error.h"
#include "base/list.h"
#include "base/utf8.h"

typedef enum { PLY_TEXT, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } PlyFormat;

typedef struct {
  size_t size; /* bytes */
  enum { PLY_UNSIGNED, PLY_SIGNED, PLY_REAL } kind;
} PlyType;

/* What is made of a property. The first three are the axes. */
typedef enum { PLY_X, PLY_Y, PLY_Z, PLY_FACE, PLY_STRIPS, PLY_UNUSED } PlyRole;

typedef struct {
  PlyType length, value; /* the first has no size, unless it is a list */
  PlyRole role;
} PlyProperty;

typedef struct {
  Excerpt name;
  uint64_t count;
  size_t first, end; /* its run of properties */
  bool is_vertex;
} PlyElement;

typedef struct {
  Bytes rest; /* what has not been read */
  int line;   /* of that, from 1 */
  PlyFormat format;
  LIST(PlyElement) elements;
  LIST(PlyProperty) properties;
  uint64_t vertex_count;
  const char *path;
  Error *error;
} PlyFile;

/* Leaves the data as the rest. The caller frees the two lists, even after a failure. */
bool ply_read_header(PlyFile *ply);

/* The next word of the present line; empty at its end. */
Excerpt ply_take_word(PlyFile *ply);
void ply_finish_line(PlyFile *ply);
