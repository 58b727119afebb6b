#include "io/fabric/sample.h"

#include <stdlib.h>

bool fabric_list_add(FabricList *list, const FabricSample *sample, Error *error) {
  return LIST_ADD(*list, *sample) || error_memory(error);
}

void fabric_list_free(FabricList *list) {
  free(list->items);
  *list = (FabricList){0};
}
