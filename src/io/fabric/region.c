/* Finding a table's headers, and which way it runs. */
#include "io/fabric/layout.h"

int region_records(const Region *region) {
  return region->transposed ? region->table->columns : region->bottom - region->top;
}

int region_fields(const Region *region) {
  return region->transposed ? region->bottom - region->top : region->table->columns;
}

const Cell *region_cell(const Region *region, int record, int field) {
  const int row = region->top + (region->transposed ? field : record);
  return row >= region->top && row < region->bottom
             ? table_cell(region->table, row, region->transposed ? record : field)
             : NULL;
}

bool cell_is_value(const Cell *cell) {
  return cell && cell_is_numeric(cell) && !phrase_prefix(cell->text, "2hb|2hg|1/");
}

/* How much a record looks like a header. */
typedef struct {
  int topics; /* different ones */
  int score;  /* a point for each, and one more for a unit or for being the weight */
  int known;  /* cells, which settle a tie between symbols and their descriptions */
  bool has_curve, has_values;
} Likeness;

static Likeness record_likeness(const Region *region, int record) {
  bool seen[TOPIC_COUNT] = {false}, abscissa = false, ordinate = false;
  Likeness likeness = {0};
  for (int field = 0; field < region_fields(region); field++) {
    const Cell *cell = region_cell(region, record, field);
    if (cell_is_value(cell)) {
      likeness.has_values = true;
    } else if (cell) {
      const Heading heading = heading_parse(cell->text);
      likeness.known += heading.kind == HEADING_GOOD;
      if (heading.kind >= HEADING_BAD_UNIT && !seen[heading.term->topic]) {
        const int topic = heading.term->topic;
        seen[topic] = true;
        likeness.topics++;
        likeness.score += 1 + (heading.unit.text[0] != '\0') + (topic == FABRIC_WEIGHT);
        abscissa |= topic_is_abscissa(topic);
        ordinate |= topic_is_ordinate(topic) || topic == FABRIC_LOAD;
      }
    }
  }
  likeness.has_curve = abscissa && ordinate;
  return likeness;
}

static int region_last_record_with_values(const Region *region) {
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
static int region_choose_header(Region *region) {
  const int last = region_last_record_with_values(region);
  const int end = region->transposed && last >= 0 ? region_records(region) : last;
  Likeness best = {0};
  for (int record = 0; record < end; record++) {
    const Likeness likeness = record_likeness(region, record);
    if (likeness.score > best.score ||
        (likeness.score == best.score && likeness.known > best.known)) {
      best = likeness;
      region->header = record;
    }
  }
  return best.score;
}

/* Where the next table begins: after the last values above another header. Names of fabrics can
 * look like symbols, so it takes three topics, or two with their units, or a curve. */
static int table_next_header(const Table *table, int top) {
  enum { LEAST_TOPICS = 3, LEAST_SCORE = 4 };
  const Region rest = {.table = table, .bottom = table->rows};
  int after_values = 0; /* the row below the last with values */
  for (int row = top; row < table->rows; row++) {
    const Likeness likeness = record_likeness(&rest, row);
    const bool has_names = likeness.topics >= LEAST_TOPICS || likeness.score >= LEAST_SCORE;
    if (after_values > 0 && (likeness.has_curve || (has_names && !likeness.has_values))) {
      return after_values;
    }
    after_values = likeness.has_values ? row + 1 : after_values;
  }
  return table->rows;
}

bool region_find(Region *region, const Table *table, int top) {
  while (top < table->rows) {
    Region across = {table, top, table_next_header(table, top), .transposed = false};
    Region down = {table, top, across.bottom, .transposed = true};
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
