/* Workbooks of Excel 5 to 2003. FreeXL is not used, since a damaged one makes it crash. */
#include "io/table/xls.h"

#include <stdlib.h>
#include <string.h>

#include "base/measures.h"
#include "io/table/book.h"
#include "io/table/compound.h"

enum { VERSION_8 = 0x600, WESTERN = 1252, MAC_ROMAN = 10000, LEAST_WINDOWS_PAGE = 437 };
enum { TEXT_OVERHEAD = 32 }; /* bytes that it takes to keep one */

static const char DAMAGED[] = "the workbook is damaged or cut short";

bool xls_fail(const OldWorkbook *workbook, const char *cause) {
  const Origin origin = origin_at(workbook->path, 0);
  return error_input(workbook->error, &origin, "%s", cause);
}

char *xls_keep_text(OldWorkbook *workbook, const char *text) {
  workbook->charged += strlen(text) + TEXT_OVERHEAD;
  if (workbook->charged > (size_t)COMPOUND_MAX_MEBIBYTES * MEBIBYTE) {
    xls_fail(workbook,
             label_of("it unpacks to more than the limit of %d MiB", COMPOUND_MAX_MEBIBYTES).text);
    return NULL;
  }
  char *copy = strdup(text);
  if (!copy) {
    error_memory(workbook->error);
  }
  return copy;
}

/* Replaces the converter. iconv does not say when it was memory that it lacked. */
static bool encoding_choose(OldWorkbook *workbook, const char *name) {
  iconv_t converter = iconv_open("UTF-8", name);
  if ((intptr_t)converter == -1) {
    return xls_fail(workbook, label_of("its encoding %s is unknown, or memory ran out", name).text);
  }
  if (workbook->biff.converter) {
    iconv_close(workbook->biff.converter);
  }
  workbook->biff.converter = converter;
  return true;
}

static bool code_page_choose(OldWorkbook *workbook, int page) {
  const bool is_windows = page >= LEAST_WINDOWS_PAGE && page < MAC_ROMAN;
  return encoding_choose(workbook, workbook->biff.unicode ? "UTF-16LE"
                                   : page == MAC_ROMAN
                                       ? "MACINTOSH"
                                       : label_of("CP%d", is_windows ? page : WESTERN).text);
}

static bool strings_read(OldWorkbook *workbook) {
  Biff *biff = &workbook->biff;
  bytes_cut(&biff->data, sizeof(uint32_t)); /* how often they are used */
  for (size_t left = bytes_take(&biff->data, sizeof(uint32_t)); left > 0 && biff_has_more(biff);
       left--) {
    char *text = xls_keep_text(workbook, biff_take_string(biff, 2).text);
    if (!text) {
      return false;
    }
    if (!LIST_ADD(workbook->strings, text)) {
      free(text);
      return error_memory(workbook->error);
    }
  }
  return true;
}

/* Charts and macros are passed over. */
static bool sheet_note(OldWorkbook *workbook, Book *book) {
  Biff *biff = &workbook->biff;
  const size_t offset = bytes_take(&biff->data, sizeof(uint32_t));
  bytes_cut(&biff->data, 1); /* whether it is hidden */
  if (bytes_take(&biff->data, 1) != 0) {
    return true;
  }
  if (book->count == BOOK_MAX_SHEETS) {
    return xls_fail(workbook, label_of("over the limit of %d sheets", BOOK_MAX_SHEETS).text);
  }
  return book_add(book, workbook->path, biff_take_string(biff, 1).text, workbook->error) &&
         (LIST_ADD(workbook->sheet_offsets, offset) || error_memory(workbook->error));
}

static bool global_read(OldWorkbook *workbook, Book *book) {
  Biff *biff = &workbook->biff;
  switch (biff->kind) {
  case BIFF_PASSWORD:
    return xls_fail(workbook, "the workbook has a password; save it without one");
  case BIFF_CODE_PAGE:
    return code_page_choose(workbook, (int)bytes_take(&biff->data, 2));
  case BIFF_FORMAT: {
    const size_t id = bytes_take(&biff->data, 2);
    styles_define(&workbook->styles, id, biff_take_string(biff, biff->unicode ? 2 : 1).text);
    return true;
  }
  case BIFF_STYLE:
    return styles_add(&workbook->styles, bytes_at(biff->data, 2, 2), workbook->error);
  case BIFF_SHEET:
    return sheet_note(workbook, book);
  case BIFF_SHARED_STRINGS:
    return strings_read(workbook);
  default:
    return true;
  }
}

static bool globals_read(OldWorkbook *workbook, Book *book) {
  Biff *biff = &workbook->biff;
  biff->rest = workbook->stream;
  if (!biff_next(biff) || biff->kind != BIFF_BEGIN) {
    return xls_fail(workbook,
                    "the workbook is damaged, or has a password; save it as .xlsx or CSV");
  }
  biff->unicode = bytes_take(&biff->data, 2) == VERSION_8;
  bool ok = code_page_choose(workbook, WESTERN);
  while (ok && biff->kind != BIFF_END) {
    ok = biff_next(biff) ? global_read(workbook, book) : xls_fail(workbook, DAMAGED);
  }
  return ok;
}

/* Sheets that overlapped could have one long run of records read hundreds of times. */
static bool sheets_read(OldWorkbook *workbook, Book *book) {
  size_t read = 0;
  for (size_t i = 0; i < workbook->sheet_offsets.count; i++) {
    const Bytes sheet = bytes_from(workbook->stream, workbook->sheet_offsets.items[i]);
    workbook->biff.rest = sheet;
    if (!xls_read_sheet(workbook, &book->items[i])) {
      return false;
    }
    read += sheet.size - workbook->biff.rest.size;
    if (read > workbook->stream.size) {
      return xls_fail(workbook, DAMAGED);
    }
  }
  return true;
}

bool book_read_xls(Book *book, const char *path, Error *error) {
  static const char *const STREAM_NAMES[] = {"Workbook", "Book", NULL};
  Buffer stream;
  bool ok = compound_read(&stream, path, STREAM_NAMES, error);
  OldWorkbook workbook = {buffer_bytes(stream), .styles = styles_built_in(), .path = path,
                          .error = error};
  ok = ok && globals_read(&workbook, book) && sheets_read(&workbook, book);
  if (workbook.biff.converter) {
    iconv_close(workbook.biff.converter);
  }
  for (size_t i = 0; i < workbook.strings.count; i++) {
    free(workbook.strings.items[i]);
  }
  free(workbook.strings.items);
  free(workbook.sheet_offsets.items);
  styles_free(&workbook.styles);
  free(stream.items);
  return ok;
}
