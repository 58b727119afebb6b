/* Finding a table's headers, and which way it runs. */
#include "base/power_of_ten.h"
#include "io/fabric/layout.h"

int region_records(const TableRegion *region) {
  return region->transposed ? region->table->columns : region->bottom - region->top;
}

int region_fields(const TableRegion *region) {
  return region->transposed ? region->bottom - region->top : region->table->columns;
}

const TableCell *region_cell(const TableRegion *region, int record, int field) {
  const int row = region->top + (region->transposed ? field : record);
  return row >= region->top && row < region->bottom
             ? table_cell(region->table, row, region->transposed ? record : field)
             : NULL;
}

const TableCell *region_cell_shown(const TableRegion *region, int record, int field) {
  const int row = region->top + (region->transposed ? field : record);
  return row >= region->top && row < region->bottom
             ? table_cell_shown(region->table, row, region->transposed ? record : field)
             : NULL;
}

RegionPlace region_place(const TableRegion *region, const TableCell *cell) {
  const int row = cell->row - region->top;
  return region->transposed ? (RegionPlace){cell->column, row} : (RegionPlace){row, cell->column};
}

bool region_record_is_blank(const TableRegion *region, int record) {
  for (int at = 0; at < region_fields(region); at++) {
    if (region_cell(region, record, at)) {
      return false;
    }
  }
  return true;
}

/* Such as "10^-4 N.m". */
static bool cell_is_scaled_unit(const TableCell *cell) {
  const char *rest = cell->text;
  int exponent;
  return !phrase_prefix(rest, "1e") && power_of_ten_take(&rest, &exponent) && *rest;
}

bool cell_is_value(const TableCell *cell) {
  return cell && (cell_is_uncalculated(cell) ||
                  (cell_is_numeric(cell) && !phrase_prefix(cell->text, "2hb|2hg|1/") &&
                   !cell_is_scaled_unit(cell)));
}

/* How much a record looks like a header. */
typedef struct {
  int properties; /* distinct ones */
  int score;      /* a point for each, and one more for a unit or for being the weight */
  int known;      /* cells, which settle a tie between symbols and their descriptions */
  bool has_curve, has_values;
} HeaderScore;

static HeaderScore record_rate(const TableRegion *region, int record) {
  bool seen[PROPERTY_COUNT] = {false}, abscissa = false, ordinate = false;
  HeaderScore rating = {0};
  for (int field = 0; field < region_fields(region); field++) {
    const TableCell *cell = region_cell(region, record, field);
    if (cell_is_value(cell)) {
      rating.has_values = true;
    } else if (cell) {
      const Heading heading = heading_parse(cell->text);
      rating.known += heading.kind == HEADING_GOOD;
      if (heading.kind >= HEADING_BAD_UNIT && !seen[heading.keyword->property]) {
        const int property = heading.keyword->property;
        seen[property] = true;
        rating.properties++;
        rating.score += 1 + (heading.unit.text[0] != '\0') + (property == FABRIC_WEIGHT);
        abscissa |= property_is_abscissa(property);
        ordinate |= property_is_ordinate(property) || property == FABRIC_LOAD;
      }
    }
  }
  rating.has_curve = abscissa && ordinate;
  return rating;
}

static int region_last_record_with_values(const TableRegion *region) {
  for (int record = region_records(region) - 1; record >= 0; record--) {
    for (int field = 0; field < region_fields(region); field++) {
      if (cell_is_value(region_cell(region, record, field))) {
        return record;
      }
    }
  }
  return -1;
}

/* Sets the header to the likeliest record and returns its score. A row needs values below it. */
static int region_choose_header(TableRegion *region) {
  const int last = region_last_record_with_values(region);
  const int end = region->transposed && last >= 0 ? region_records(region) : last;
  HeaderScore best = {0};
  for (int record = 0; record < end; record++) {
    const HeaderScore rating = record_rate(region, record);
    if (rating.score > best.score || (rating.score == best.score && rating.known > best.known)) {
      best = rating;
      region->header = record;
    }
  }
  return best.score;
}

/* Whether the last cell of a row is also among the first rows of the table above it. */
static bool row_repeats_names(const TableRegion *rest, int row, int top, int first_values) {
  enum { MOST_ROWS = 8 };
  const TableCell *last = NULL;
  for (int column = rest->table->columns - 1; !last && column > 0; column--) {
    last = region_cell(rest, row, column);
  }
  if (!last || cell_is_direction(last) || cell_is_missing(last)) {
    return false;
  }
  for (int above = first_values - 1; above >= top && above >= first_values - MOST_ROWS; above--) {
    for (int column = 1; column < rest->table->columns; column++) {
      const TableCell *cell = region_cell(rest, above, column);
      if (cell && utf8_equal_nocase(cell->text, last->text)) {
        return true;
      }
    }
  }
  return false;
}

/* For a row without values, below some that have them. Names of fabrics can look like symbols, so
 * one or two properties alone do not make a header. Where parameters run down the page, a header
 * has only the fabrics' names. */
static bool row_is_header(const TableRegion *rest, int row, HeaderScore rating, int top,
                          int first_values) {
  enum { LEAST_PROPERTIES = 3, LEAST_SCORE = 4 };
  const TableCell *first = region_cell(rest, row, 0);
  const bool labelled = cell_is_name_label(first),
             after_gap = region_record_is_blank(rest, row - 1);
  return rating.properties >= LEAST_PROPERTIES || rating.score >= LEAST_SCORE ||
         (labelled && (after_gap || rating.properties > 0)) ||
         (after_gap && rating.properties > 1) ||
         ((labelled || !first) && row_repeats_names(rest, row, top, first_values));
}

/* Where the next table begins: after the last values above another header. */
static int table_next_header(const Table *table, int top) {
  const TableRegion rest = {.table = table, .bottom = table->rows};
  int first_values = 0, after_values = 0; /* the first row with values, and that below the last */
  for (int row = top; row < table->rows; row++) {
    const HeaderScore rating = record_rate(&rest, row);
    if (after_values > 0 &&
        (rating.has_curve ||
         (!rating.has_values && row_is_header(&rest, row, rating, top, first_values)))) {
      return after_values;
    }
    first_values = after_values > 0 ? first_values : row;
    after_values = rating.has_values ? row + 1 : after_values;
  }
  return table->rows;
}

bool region_find(TableRegion *region, const Table *table, int top) {
  while (top < table->rows) {
    TableRegion across = {table, top, table_next_header(table, top), .transposed = false};
    TableRegion down = {table, top, across.bottom, .transposed = true};
    const int across_score = region_choose_header(&across);
    const int down_score = region_choose_header(&down);
    if (across_score > 0 || down_score > 0) {
      *region = down_score > across_score ? down : across;
      return true;
    }
    top = across.bottom;
  }
  return false;
}
