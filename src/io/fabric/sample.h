/* Fabrics, and beside each the drape that was measured on the real cloth. */
#pragma once

#include <stdlib.h>

#include "base/error.h"
#include "base/list.h"
#include "model/fabric.h"

typedef struct {
  Fabric fabric;
  double measured_drape; /* the Cusick coefficient, 0 to 1; NAN if there is none */
} FabricSample;

/* Start with `{0}`. */
typedef LIST(FabricSample) FabricList;

static inline bool fabric_list_add(FabricList *list, const FabricSample *sample, Error *error) {
  return LIST_ADD(*list, *sample) || error_memory(error);
}

static inline void fabric_list_free(FabricList *list) {
  free(list->items);
  *list = (FabricList){0};
}
