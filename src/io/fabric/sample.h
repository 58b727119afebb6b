/* Fabrics, and beside each the drape that was measured on the real cloth. */
#ifndef DRAPE_IO_FABRIC_SAMPLE_H
#define DRAPE_IO_FABRIC_SAMPLE_H

#include "base/error.h"
#include "base/list.h"
#include "model/fabric.h"

typedef struct {
  Fabric fabric;
  double measured_drape; /* the Cusick coefficient, 0 to 1; NAN if there is none */
} FabricSample;

/* Start with `{0}`. */
typedef LIST(FabricSample) FabricList;

bool fabric_list_add(FabricList *list, const FabricSample *sample, Error *error);
void fabric_list_free(FabricList *list);

#endif
