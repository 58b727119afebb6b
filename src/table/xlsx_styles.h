/* What a workbook's number formats make of the numbers that it stores. */
#ifndef DRAPE_TABLE_XLSX_STYLES_H
#define DRAPE_TABLE_XLSX_STYLES_H

#include "base/list.h"
#include "table/xml.h"

typedef enum { SHOWN_PLAIN, SHOWN_PERCENT, SHOWN_DATE } Shown;

typedef LIST(Shown) StyleList;

/* Adds an item for each cell style of the part xl/styles.xml, whose root may be NULL. */
bool styles_read(StyleList *list, const Element *styles, Error *error);

#endif
