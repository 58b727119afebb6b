/* A workbook's number formats, which show a stored number as itself, a percentage or a date. */
#pragma once

#include "io/table/table.h"

enum { STYLES_MAX_FORMATS = 1024 };

typedef enum { FORMAT_PLAIN, FORMAT_PERCENT, FORMAT_DATE } FormatKind;

/* A cell names its style by number, and a style its format. */
typedef struct {
  FormatKind formats[STYLES_MAX_FORMATS];
  LIST(FormatKind) kinds; /* for each style */
} CellStyles;

/* Excel's built-in formats, and no style. The caller frees `kinds.items`. */
CellStyles styles_built_in(void);

/* `code` is such as "0.0%", or NULL. */
void styles_define(CellStyles *styles, size_t format, const char *code);
/* Adds the next style, whose format must have been defined by now. */
bool styles_add(CellStyles *styles, size_t format, Error *error);
/* "0.52", "52 %" or CELL_DATE. */
CellText styles_format(const CellStyles *styles, size_t style, double number);
