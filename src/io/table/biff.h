/* BIFF, the records of an .xls workbook: BIFF8 of Excel 97 to 2003, and BIFF5 before it. */
#pragma once

#include <iconv.h>

#include "base/bytes.h"
#include "io/table/table.h"

typedef enum {
  BIFF_FORMULA = 0x006,
  BIFF_EOF = 0x00A,
  BIFF_FILEPASS = 0x02F,
  BIFF_CONTINUE = 0x03C,
  BIFF_CODEPAGE = 0x042,
  BIFF_UNCALCED = 0x05E,
  BIFF_BOUNDSHEET = 0x085,
  BIFF_MULRK = 0x0BD,
  BIFF_RSTRING = 0x0D6,
  BIFF_XF = 0x0E0,
  BIFF_MERGECELLS = 0x0E5,
  BIFF_SST = 0x0FC,
  BIFF_LABELSST = 0x0FD,
  BIFF_NUMBER = 0x203,
  BIFF_LABEL = 0x204,
  BIFF_BOOLERR = 0x205,
  BIFF_STRING = 0x207,
  BIFF_RK = 0x27E,
  BIFF_FORMAT = 0x41E,
  BIFF_BOF = 0x809,
} BiffKind;

typedef struct {
  BiffKind kind;
  Bytes data;        /* what is left of the current record */
  Bytes rest;        /* the records after it */
  bool unicode;      /* BIFF8 */
  iconv_t converter; /* from UTF-16LE, or from the code page of BIFF5 */
} Biff;

/* Moves on to the next record. False if there is none, or it is cut short. */
bool biff_next(Biff *biff);
/* Steps into the record that continues this one, if this one is used up. False if nothing is left.
 */
bool biff_has_more(Biff *biff);
/* A string whose length comes first, in `length_size` bytes. */
CellText biff_take_string(Biff *biff, size_t length_size);
double biff_take_double(Biff *biff);
/* A number packed in four bytes, which Excel calls RK. */
double biff_take_rk(Biff *biff);
