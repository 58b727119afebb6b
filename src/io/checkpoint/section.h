/* Named, typed, little-endian records in nested sections: the form in which state outlives a
 * release. docs/checkpoints.md has the bytes.
 *
 * Each call writes a record or reads it, as its section does, so one function describes a part of
 * the state both ways. A record that is asked for and absent is a fault; one that nothing asks for
 * is passed over. After a fault, calls do nothing. */
#pragma once

#include <stdint.h>

#include "base/byte_buffer.h"
#include "base/bytes.h"
#include "base/quantity.h"

typedef struct {
  ByteBuffer *buffer;
  bool reading;
  size_t begin, end; /* of its records; a section that is being written has no end yet */
  size_t next;       /* where section_item looks from */
} Section;

static const Range ANY_AMOUNT = {0, 1e15}, ANY_VALUE = {-1e15, 1e15};

/* All that is added to the buffer from now on; or all that is left to read in it. */
Section section_to_write(ByteBuffer *buffer);
Section section_to_read(ByteBuffer *buffer);

/* A section within this one; or the next of several that share a name, which reads as empty after
 * the last. Close it before anything is added to its parent. */
Section section_open(const Section *parent, const char *name);
Section section_item(Section *parent, const char *name);
void section_close(const Section *section);

/* Whether it is being written, or was found and holds anything. */
static inline bool section_is_there(const Section *section) {
  return !section->buffer->broken && (!section->reading || section->begin < section->end);
}

/* Whether it is being written, or holds a record. For those that the format lets a writer omit. */
bool section_has(const Section *section, const char *name);

/* Makes it a fault of `name`, a literal, unless the condition holds. False after any fault. */
bool section_check(const Section *section, const char *name, bool condition);
/* False, with the cause, after a fault. */
bool section_is_sound(const Section *section, Error *error);

/* These are false after a fault. It is one if the record has another number of
 * values, or one out of range. Floats and doubles may be read as each other. */
bool section_doubles(const Section *section, const char *name, double *values, size_t count,
                     Range range);
bool section_floats(const Section *section, const char *name, float *values, size_t count,
                    Range range);
bool section_integers(const Section *section, const char *name, int64_t *values, size_t count,
                      Range range);
bool section_bytes(const Section *section, const char *name, uint8_t *values, size_t count);
/* When reading: the number of values in a record. */
size_t section_length(const Section *section, const char *name);

/* Single values. */
static inline bool section_double(const Section *section, const char *name, double *value,
                                  Range range) {
  return section_doubles(section, name, value, 1, range);
}

static inline bool section_float(const Section *section, const char *name, float *value,
                                 Range range) {
  return section_floats(section, name, value, 1, range);
}

static inline bool section_counter(const Section *section, const char *name, long long *value) {
  int64_t wide = *value;
  return section_integers(section, name, &wide, 1, ANY_AMOUNT) && (*value = wide, true);
}

static inline bool section_count(const Section *section, const char *name, size_t *value,
                                 size_t most) {
  int64_t wide = (int64_t)*value;
  return section_integers(section, name, &wide, 1, (Range){0, (double)most}) &&
         (*value = (size_t)wide, true);
}

static inline bool section_flag(const Section *section, const char *name, bool *value) {
  size_t wide = *value;
  return section_count(section, name, &wide, 1) && (*value = wide, true);
}

/* Text goes one way at a time. What is read must be freed, and is NULL after a fault. */
void section_put_text(const Section *section, const char *name, const char *text);
char *section_get_text(const Section *section, const char *name);
/* Adds records that were written elsewhere; or copies a section's out, to be read later. */
void section_put_records(const Section *section, const ByteBuffer *records);
void section_get_records(const Section *section, ByteBuffer *records);
