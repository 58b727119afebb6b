/* How cloth meets itself and other cloths. */
#ifndef DRAPE_MODEL_COLLISION_SETTINGS_H
#define DRAPE_MODEL_COLLISION_SETTINGS_H

#include <stdbool.h>

typedef struct {
  bool enabled;
  double friction;  /* below 0: the fabrics' own */
  double thickness; /* m; 0: the fabrics' own */
  bool preview;     /* by beads, with no guarantee */
} SelfCollision;

#endif
