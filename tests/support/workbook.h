/* Excel workbooks, made of XML that a test gives. */
#pragma once

#include <stdbool.h>

#define TEXT(text) "<c t='inlineStr'><is><t>" text "</t></is></c>"
#define NUMBER(number) "<c><v>" #number "</v></c>"
#define SHEET(rows) "<worksheet><sheetData>" rows "</sheetData></worksheet>"

/* The sheets are called Twill and Satin, and their ids are 'a' and 'b'. */
typedef enum {
  PART_TWILL,
  PART_STRINGS,
  PART_SATIN,
  PART_STYLES,
  PART_SHEET_LIST,
  PART_LINKS,
  PART_COUNT
} WorkbookPart;

/* NULL stands for the usual: empty sheets, no strings, and style 1 for a date. */
typedef struct {
  const char *xml[PART_COUNT];
} WorkbookParts;

bool workbook_write(const char *path, WorkbookParts parts);
