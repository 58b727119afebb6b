/* Bytes that are written in order, and read back in the same order by the same build on the same
 * kind of machine. A parcel starts as zeros. */
#ifndef DRAPE_SIM_PARCEL_H
#define DRAPE_SIM_PARCEL_H

#include <stdint.h>

#include "base/list.h"

typedef struct {
  LIST(uint8_t) bytes;
  size_t read;       /* bytes so far */
  bool broken;       /* memory ran out, or more was read than there is; later calls do nothing */
  const char *fault; /* the name of the record that broke it, if one did */
} Parcel;

#define PARCEL_PUT(parcel, items, count)                                                           \
  parcel_put(parcel, (const uint8_t *)(items), (count) * sizeof *(items))
#define PARCEL_GET(parcel, items, count)                                                           \
  parcel_get(parcel, (uint8_t *)(items), (count) * sizeof *(items))

void parcel_put(Parcel *parcel, const uint8_t *bytes, size_t size);
/* Leaves `bytes` alone if the parcel is broken, and only steps over the data if it is NULL. */
void parcel_get(Parcel *parcel, uint8_t *bytes, size_t size);
void parcel_put_count(Parcel *parcel, size_t count);
/* 0 if the parcel is broken. */
size_t parcel_get_count(Parcel *parcel);
void parcel_free(Parcel *parcel);

static inline size_t parcel_left(const Parcel *parcel) {
  return parcel->bytes.count - parcel->read;
}

#endif
