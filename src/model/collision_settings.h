/* What a scene may say about cloth against itself and other cloths. */
#ifndef DRAPE_MODEL_COLLISION_SETTINGS_H
#define DRAPE_MODEL_COLLISION_SETTINGS_H

#include <stdbool.h>

typedef struct {
  bool enabled;
  double friction;  /* below 0: the fabrics' own */
  double thickness; /* m; 0: the fabrics' own */
  bool preview;     /* particle against particle, with no guarantee */
} SelfCollision;

#endif
