/* The reader of each format, and what they share. */
#pragma once

#include "base/text.h"
#include "io/pattern/pattern_file.h"

bool garmentcode_parse(PatternFile *file, const Text *text);
bool dxf_parse(PatternFile *file, Text *text); /* cuts the text into lines */
bool svg_parse(PatternFile *file, const Text *text);

bool pattern_fail(const PatternFile *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);
/* Adds an empty piece. The others may move. NULL on failure. */
PatternPiece *pattern_file_add(PatternFile *file, const char *name, int line);
/* Whether the file is still within its limits, with so many more vertices. */
bool pattern_file_check(const PatternFile *file, size_t vertices, int line);
/* For a piece of a format without seams, whose rings are closed and whose grain is set: divides the
 * rings into numbered edges at their corners, names the lines, stands it upright and centres it. */
bool pattern_file_finish(PatternFile *file, PatternPiece *piece);
