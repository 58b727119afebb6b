/* Finding what lies near a place, among numbered things with boxes. */
#ifndef DRAPE_MODEL_PATTERN_BUCKETS_H
#define DRAPE_MODEL_PATTERN_BUCKETS_H

#include "model/trim.h"

typedef struct {
  uint32_t thing, next; /* `next` is one more than a place in the list, or 0 */
} Listing;

typedef struct {
  Flat low;
  double side; /* m */
  Site size;
  uint32_t *heads; /* [size], as Listing.next */
  LIST(Listing) listings;
  LIST(uint32_t) found; /* by the last search; a thing that spans buckets may be there again */
} Buckets;

/* Covers a box with buckets no narrower than `side`, and not many more than `count`. These are
 * false if memory ran out. Free the buckets even then. */
bool buckets_init(Buckets *buckets, FlatBox box, double side, size_t count);
bool buckets_add(Buckets *buckets, FlatBox box, size_t thing);
/* Finds at least all whose boxes meet this one. */
bool buckets_find(Buckets *buckets, FlatBox box);
void buckets_free(Buckets *buckets);

#endif
