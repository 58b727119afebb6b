#include "config.h"
#include "drape.h"

const char *drape_version(void) {
  return PACKAGE_VERSION;
}
