#include "model/fabric.h"

const char *const YARN_NAMES[YARN_COUNT] = {"warp", "weft"};

bool fabric_is_estimated(const Fabric *fabric, FabricParameter parameter) {
  return fabric->provenance[parameter][WARP] == VALUE_ESTIMATED ||
         fabric->provenance[parameter][WEFT] == VALUE_ESTIMATED;
}

bool fabric_knows(const Fabric *fabric, FabricParameter parameter, Yarn yarn) {
  return fabric->provenance[parameter][yarn] != VALUE_ABSENT;
}

bool fabric_has(const Fabric *fabric, FabricParameter parameter) {
  return fabric_knows(fabric, parameter, WARP) || fabric_knows(fabric, parameter, WEFT);
}

void fabric_set(Fabric *fabric, FabricParameter parameter, Yarn yarn, double value,
                Provenance provenance) {
  fabric->value[parameter][yarn] = value;
  fabric->provenance[parameter][yarn] = provenance;
}
