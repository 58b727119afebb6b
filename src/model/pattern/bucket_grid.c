#include "model/pattern/bucket_grid.h"

#include <stdlib.h>

#include "base/scalar.h"

bool buckets_init(BucketGrid *buckets, FlatBox box, double side, size_t count) {
  const Flat size = flat_sub(box.high, box.low);
  side = fmax(side, fmax(sqrt(size.x * size.y / (double)count), (size.x + size.y) / (double)count));
  *buckets = (BucketGrid){
      .low = box.low, .side = side, .size = {(int)(size.x / side) + 1, (int)(size.y / side) + 1}};
  buckets->heads = calloc((size_t)buckets->size.i * (size_t)buckets->size.j, sizeof(uint32_t));
  return buckets->heads != NULL;
}

static Site bucket_at(const BucketGrid *buckets, Flat at) {
  const Flat from = flat_sub(at, buckets->low);
  return (Site){(int)clamp(from.x / buckets->side, 0, buckets->size.i - 1),
                (int)clamp(from.y / buckets->side, 0, buckets->size.j - 1)};
}

static uint32_t *bucket_head(BucketGrid *buckets, int i, int j) {
  return &buckets->heads[(size_t)j * (size_t)buckets->size.i + (size_t)i];
}

bool buckets_add(BucketGrid *buckets, FlatBox box, size_t item) {
  const Site first = bucket_at(buckets, box.low), last = bucket_at(buckets, box.high);
  for (int j = first.j; j <= last.j; j++) {
    for (int i = first.i; i <= last.i; i++) {
      uint32_t *head = bucket_head(buckets, i, j);
      if (!LIST_ADD(buckets->entries, (BucketEntry){(uint32_t)item, *head})) {
        return false;
      }
      *head = (uint32_t)buckets->entries.count;
    }
  }
  return true;
}

bool buckets_find(BucketGrid *buckets, FlatBox box) {
  const Site first = bucket_at(buckets, box.low), last = bucket_at(buckets, box.high);
  const BucketEntry *entries = buckets->entries.items;
  buckets->found.count = 0;
  for (int j = first.j; j <= last.j; j++) {
    for (int i = first.i; i <= last.i; i++) {
      for (uint32_t at = *bucket_head(buckets, i, j); at > 0; at = entries[at - 1].next) {
        if (!LIST_ADD(buckets->found, entries[at - 1].item)) {
          return false;
        }
      }
    }
  }
  return true;
}

void buckets_free(BucketGrid *buckets) {
  free(buckets->heads);
  free(buckets->entries.items);
  free(buckets->found.items);
}
