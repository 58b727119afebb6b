#include "io/checkpoint/section.h"

#include <string.h>

enum { WIDE_BYTES = 8, FLOAT_BYTES = 4 }; /* of a double or an integer, and of a float */
enum { SIZE_BYTES = 8, LEAST_HEAD = 2 + SIZE_BYTES };

typedef enum {
  TYPE_NONE, /* there is no such record */
  TYPE_SECTION = 's',
  TYPE_DOUBLES = 'd',
  TYPE_FLOATS = 'f',
  TYPE_INTEGERS = 'i',
  TYPE_BYTES = 'b',
} Type;

typedef struct {
  Type type;
  size_t begin, end; /* in the buffer */
} Payload;

static size_t type_size(Type type) {
  return type == TYPE_DOUBLES || type == TYPE_INTEGERS ? WIDE_BYTES
         : type == TYPE_FLOATS                         ? FLOAT_BYTES
                                                       : 1;
}

Section section_to_write(ByteBuffer *buffer) {
  return (Section){.buffer = buffer, .begin = buffer->bytes.count};
}

Section section_to_read(ByteBuffer *buffer) {
  return (Section){buffer, true, buffer->read, buffer->bytes.count, buffer->read};
}

bool section_check(const Section *section, const char *name, bool condition) {
  ByteBuffer *buffer = section->buffer;
  if (!condition && !buffer->broken) {
    buffer->broken = true;
    buffer->fault = name;
  }
  return !buffer->broken;
}

bool section_is_sound(const Section *section, Error *error) {
  const ByteBuffer *buffer = section->buffer;
  return !buffer->broken ||
         (buffer->fault ? error_input(error, NULL, "its record '%s' %s", buffer->fault,
                                      buffer->lacking ? "is missing" : "does not fit")
                        : error_memory(error));
}

/* Returns the room for the payload, or NULL. */
static uint8_t *record_add(const Section *section, const char *name, Type type, size_t size) {
  ByteBuffer *buffer = section->buffer;
  const size_t length = strlen(name), start = buffer->bytes.count;
  if (buffer->broken || !LIST_RESIZE(buffer->bytes, start + LEAST_HEAD + length + size)) {
    buffer->broken = true;
    return NULL;
  }
  uint8_t *at = buffer->bytes.items + start;
  *at++ = (uint8_t)length;
  at = mempcpy(at, name, length);
  *at++ = (uint8_t)type;
  little_store(at, size, SIZE_BYTES);
  return at + SIZE_BYTES;
}

static Payload record_find(const Section *section, const char *name, size_t at) {
  const uint8_t *bytes = section->buffer->bytes.items;
  while (at < section->end && section_check(section, name, true)) {
    const size_t length = bytes[at], begin = at + LEAST_HEAD + length;
    const uint64_t size =
        begin <= section->end ? little_load(bytes + begin - SIZE_BYTES, SIZE_BYTES) : 0;
    if (!section_check(section, name, begin <= section->end && size <= section->end - begin)) {
      break;
    }
    if (length == strlen(name) && memcmp(bytes + at + 1, name, length) == 0) {
      return (Payload){(Type)bytes[at + 1 + length], begin, begin + size};
    }
    at = begin + size;
  }
  return (Payload){TYPE_NONE, section->end, section->end};
}

bool section_has(const Section *section, const char *name) {
  return !section->reading || record_find(section, name, section->begin).type != TYPE_NONE;
}

static void record_require(const Section *section, const char *name) {
  if (!section_has(section, name) && !section->buffer->broken) {
    section->buffer->lacking = true;
    section_check(section, name, false);
  }
}

static Section section_from(const Section *parent, const char *name, size_t at) {
  if (!parent->reading) {
    record_add(parent, name, TYPE_SECTION, 0);
    return section_to_write(parent->buffer);
  }
  const Payload found = record_find(parent, name, at);
  section_check(parent, name, found.type == TYPE_SECTION || found.begin == found.end);
  return (Section){parent->buffer, true, found.begin, found.end, found.begin};
}

Section section_open(const Section *parent, const char *name) {
  record_require(parent, name);
  return section_from(parent, name, parent->begin);
}

Section section_item(Section *parent, const char *name) {
  const Section item = section_from(parent, name, parent->next);
  parent->next = item.end;
  return item;
}

void section_close(const Section *section) {
  ByteBuffer *buffer = section->buffer;
  if (!section->reading && !buffer->broken) {
    little_store(buffer->bytes.items + section->begin - SIZE_BYTES,
                 buffer->bytes.count - section->begin, SIZE_BYTES);
  }
}

size_t section_length(const Section *section, const char *name) {
  record_require(section, name);
  const Payload found = record_find(section, name, section->begin);
  return (found.end - found.begin) / type_size(found.type);
}

/* The values of a record that is being written or read; `bytes` is NULL if there are none. */
typedef struct {
  uint8_t *bytes;
  Type type;
} Values;

static bool type_is_real(Type type) {
  return type == TYPE_DOUBLES || type == TYPE_FLOATS;
}

static Values values_reach(const Section *section, const char *name, Type type, size_t count) {
  if (!section->reading) {
    return (Values){record_add(section, name, type, count * type_size(type)), type};
  }
  record_require(section, name);
  const Payload found = record_find(section, name, section->begin);
  const bool fits = (found.type == type || (type_is_real(found.type) && type_is_real(type))) &&
                    found.end - found.begin == count * type_size(found.type);
  return section_check(section, name, fits)
             ? (Values){section->buffer->bytes.items + found.begin, found.type}
             : (Values){0};
}

typedef union {
  double real;
  uint64_t word;
} DoubleBits;

typedef union {
  float real;
  uint32_t word;
} FloatBits;

static inline uint64_t word_load(Values values, size_t k, size_t size) {
  return little_load(values.bytes + size * k, size);
}

static inline void word_store(Values values, size_t k, size_t size, uint64_t word) {
  little_store(values.bytes + size * k, word, size);
}

static inline double real_load(Values values, size_t k) {
  return values.type == TYPE_DOUBLES
             ? (DoubleBits){.word = word_load(values, k, WIDE_BYTES)}.real
             : (FloatBits){.word = (uint32_t)word_load(values, k, FLOAT_BYTES)}.real;
}

static inline bool range_check(const Section *section, const char *name, Range range,
                               double value) {
  return section_check(section, name, value >= range.least && value <= range.most);
}

bool section_doubles(const Section *section, const char *name, double *values, size_t count,
                     Range range) {
  const Values stored = values_reach(section, name, TYPE_DOUBLES, count);
  for (size_t k = 0; stored.bytes && k < count; k++) {
    if (!section->reading) {
      word_store(stored, k, WIDE_BYTES, (DoubleBits){values[k]}.word);
    } else if (range_check(section, name, range, real_load(stored, k))) {
      values[k] = real_load(stored, k);
    }
  }
  return !section->buffer->broken;
}

bool section_floats(const Section *section, const char *name, float *values, size_t count,
                    Range range) {
  const Values stored = values_reach(section, name, TYPE_FLOATS, count);
  for (size_t k = 0; stored.bytes && k < count; k++) {
    if (!section->reading) {
      word_store(stored, k, FLOAT_BYTES, (FloatBits){values[k]}.word);
    } else if (range_check(section, name, range, real_load(stored, k))) {
      values[k] = (float)real_load(stored, k);
    }
  }
  return !section->buffer->broken;
}

bool section_integers(const Section *section, const char *name, int64_t *values, size_t count,
                      Range range) {
  const Values stored = values_reach(section, name, TYPE_INTEGERS, count);
  for (size_t k = 0; stored.bytes && k < count; k++) {
    if (!section->reading) {
      word_store(stored, k, WIDE_BYTES, (uint64_t)values[k]);
    } else if (range_check(section, name, range,
                           (double)(int64_t)word_load(stored, k, WIDE_BYTES))) {
      values[k] = (int64_t)word_load(stored, k, WIDE_BYTES);
    }
  }
  return !section->buffer->broken;
}

bool section_bytes(const Section *section, const char *name, uint8_t *values, size_t count) {
  const Values stored = values_reach(section, name, TYPE_BYTES, count);
  if (stored.bytes && count > 0) {
    memcpy(section->reading ? values : stored.bytes, section->reading ? stored.bytes : values,
           count);
  }
  return stored.bytes != NULL;
}

void section_put_text(const Section *section, const char *name, const char *text) {
  const size_t length = strlen(text);
  uint8_t *room = record_add(section, name, TYPE_BYTES, length);
  if (room) {
    memcpy(room, text, length); // NOLINT(bugprone-not-null-terminated-result): it has a size
  }
}

char *section_get_text(const Section *section, const char *name) {
  const size_t length = section_length(section, name);
  const Values stored = values_reach(section, name, TYPE_BYTES, length);
  char *text = stored.bytes ? strndup((const char *)stored.bytes, length) : NULL;
  section->buffer->broken |= stored.bytes && !text;
  return text;
}

void section_put_records(const Section *section, const ByteBuffer *records) {
  buffer_put(section->buffer, records->bytes.items + records->read, buffer_left(records));
}

void section_get_records(const Section *section, ByteBuffer *records) {
  buffer_put(records, section->buffer->bytes.items + section->begin, section->end - section->begin);
  section->buffer->broken |= records->broken;
}
