/* Reading a sewing pattern: GarmentCode's JSON, DXF or SVG. docs/patterns.md has the formats. */
#pragma once

#include "base/diagnostics.h"
#include "model/pattern/pattern.h"

enum { PATTERN_MAX_PIECES = 20000, PATTERN_MAX_VERTICES = 2000000 };

/* Its edges are named by their numbers, from 0, and its lines "line0" and so on. */
typedef struct {
  Label name, size; /* the second is empty unless the file is graded */
  Pattern pattern;
  Pose pose; /* with z up */
  int line;
} PatternPiece;

typedef struct {
  LIST(PatternPiece) pieces;
  Seams seams;       /* each one's source is its line in the file */
  bool placed;       /* otherwise each piece is centred on its origin, with its grain along y */
  Label sample_size; /* or empty */
  size_t vertices;   /* in the pieces that are finished */
  const char *path;
  Diagnostics *diagnostics;
} PatternFile;

/* `cited_at` is where the user named the file, or NULL. There is at least one piece. Free the file
 * even after a failure. */
bool pattern_file_read(PatternFile *file, const char *path, const Origin *cited_at,
                       Diagnostics *diagnostics);
void pattern_file_free(PatternFile *file);
