/* What a workbook's number formats make of the numbers that it stores. */
#ifndef DRAPE_IO_TABLE_STYLES_H
#define DRAPE_IO_TABLE_STYLES_H

#include "io/table/table.h"

enum { STYLES_MAX_FORMATS = 1024 };

typedef enum { SHOWN_PLAIN, SHOWN_PERCENT, SHOWN_DATE } Shown;

/* A cell names its style by number, and a style its format. */
typedef struct {
  Shown formats[STYLES_MAX_FORMATS];
  LIST(Shown) shown; /* for each style */
} Styles;

/* Excel's built-in formats, and no style. The caller frees `shown.items`. */
Styles styles_built_in(void);

/* `code` is such as "0.0%", or NULL. */
void styles_define(Styles *styles, size_t format, const char *code);
/* Adds the next style, whose format must have been defined by now. */
bool styles_add(Styles *styles, size_t format, Error *error);
/* "0.52", "52 %" or CELL_DATE. */
CellText styles_show(const Styles *styles, size_t style, double number);

#endif
