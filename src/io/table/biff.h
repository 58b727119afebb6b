/* The records and strings of an .xls workbook: BIFF8 of Excel 97 to 2003, and BIFF5 before it. */
#ifndef DRAPE_IO_TABLE_BIFF_H
#define DRAPE_IO_TABLE_BIFF_H

#include <iconv.h>

#include "io/table/bytes.h"
#include "io/table/table.h"

typedef enum {
  BIFF_FORMULA = 0x006,
  BIFF_END = 0x00A,
  BIFF_PASSWORD = 0x02F,
  BIFF_CONTINUE = 0x03C,
  BIFF_CODE_PAGE = 0x042,
  BIFF_SHEET = 0x085,
  BIFF_SHORT_NUMBERS = 0x0BD,
  BIFF_RICH_TEXT = 0x0D6,
  BIFF_STYLE = 0x0E0,
  BIFF_SHARED_STRINGS = 0x0FC,
  BIFF_SHARED_TEXT = 0x0FD,
  BIFF_NUMBER = 0x203,
  BIFF_TEXT = 0x204,
  BIFF_TRUTH_OR_ERROR = 0x205,
  BIFF_FORMULA_TEXT = 0x207,
  BIFF_SHORT_NUMBER = 0x27E,
  BIFF_FORMAT = 0x41E,
  BIFF_BEGIN = 0x809,
} BiffKind;

typedef struct {
  BiffKind kind;
  Bytes data;        /* what is left of the record in hand */
  Bytes rest;        /* the records after it */
  bool unicode;      /* BIFF8 */
  iconv_t converter; /* from UTF-16LE, or from the code page of BIFF5 */
} Biff;

/* Moves on to the next record. False if there is none, or it is cut short. */
bool biff_next(Biff *biff);
/* Steps into the record that continues this one, if this one is used up. False if nothing is left.
 */
bool biff_has_more(Biff *biff);
/* A string whose length comes first, in so many bytes. */
CellText biff_take_string(Biff *biff, size_t length_size);
double biff_take_double(Biff *biff);
/* A number packed in four bytes, which Excel calls RK. */
double biff_take_short_number(Biff *biff);

#endif
