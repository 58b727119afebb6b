#include "io/table/biff.h"

#include <string.h>

enum { STRING_IS_WIDE = 1, STRING_HAS_PHONETICS = 4, STRING_HAS_RUNS = 8, RUN_SIZE = 4 };
enum { IN_HUNDREDTHS = 1, IS_WHOLE = 2, FLAG_BITS = 2, RK_BITS = 32 };

/* The start of a string, in the encoding of the workbook's converter. */
typedef struct {
  char bytes[2 * CELL_MAX_TEXT];
  size_t size;
} RawString;

bool biff_next(Biff *biff) {
  const bool has_head = biff->rest.size >= 4;
  biff->kind = (BiffKind)bytes_take(&biff->rest, 2);
  const size_t size = bytes_take(&biff->rest, 2);
  biff->data = bytes_cut(&biff->rest, size);
  return has_head && biff->data.size == size;
}

bool biff_has_more(Biff *biff) {
  while (biff->data.size == 0 && bytes_at(biff->rest, 0, 2) == BIFF_CONTINUE) {
    biff_next(biff);
  }
  return biff->data.size > 0;
}

static void raw_add(RawString *raw, uint64_t unit, size_t size) {
  for (size_t i = 0; i < size && raw->size < sizeof raw->bytes; i++) {
    raw->bytes[raw->size++] = (char)(unit >> (i * CHAR_BIT));
  }
}

/* Where a string runs on into another record, its width is given again. */
static void raw_take_unicode(RawString *raw, Biff *biff, size_t length) {
  uint64_t flags = bytes_take(&biff->data, 1);
  size_t extra = flags & STRING_HAS_RUNS ? RUN_SIZE * bytes_take(&biff->data, 2) : 0;
  extra += flags & STRING_HAS_PHONETICS ? bytes_take(&biff->data, 4) : 0;
  while (length > 0) {
    if (biff->data.size > 0) {
      raw_add(raw, bytes_take(&biff->data, flags & STRING_IS_WIDE ? 2 : 1), 2);
      length--;
    } else if (biff_has_more(biff)) {
      flags = bytes_take(&biff->data, 1);
    } else {
      return;
    }
  }
  while (extra > 0 && biff_has_more(biff)) {
    extra -= bytes_cut(&biff->data, extra).size;
  }
}

CellText biff_take_string(Biff *biff, size_t length_size) {
  size_t length = bytes_take(&biff->data, length_size);
  RawString raw = {.size = 0};
  if (biff->unicode) {
    raw_take_unicode(&raw, biff, length);
  }
  for (; !biff->unicode && length > 0 && biff_has_more(biff); length--) {
    raw_add(&raw, bytes_take(&biff->data, 1), 1);
  }
  CellText result = {""};
  char *in = raw.bytes, *out = result.text;
  size_t room = sizeof result.text - sizeof "?";
  if (iconv(biff->converter, &in, &raw.size, &out, &room) == (size_t)-1) {
    *out = '?';
  }
  return result;
}

static double double_of(uint64_t bits) {
  double number;
  memcpy(&number, &bits, sizeof number);
  return number;
}

double biff_take_double(Biff *biff) {
  return double_of(bytes_take(&biff->data, sizeof(double)));
}

double biff_take_rk(Biff *biff) {
  const uint64_t bits = bytes_take(&biff->data, sizeof(uint32_t));
  const uint64_t value = bits >> FLAG_BITS << FLAG_BITS;
  const double number =
      bits & IS_WHOLE ? (double)(int32_t)value / (1 << FLAG_BITS) : double_of(value << RK_BITS);
  return bits & IN_HUNDREDTHS ? number / 100 : number;
}
