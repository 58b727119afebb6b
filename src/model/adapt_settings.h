/* What a scene may say about adaptivity. A number left at 0 takes its default. */
#ifndef DRAPE_MODEL_ADAPT_SETTINGS_H
#define DRAPE_MODEL_ADAPT_SETTINGS_H

#include <stdbool.h>

typedef struct {
  bool enabled;
  int levels;           /* the finest included */
  int interval;         /* steps from one check of the mesh to the next */
  double refine_angle;  /* rad between two edges, above which their cells are refined */
  double coarsen_angle; /* rad, below which they may be merged; under half of that */
} AdaptSettings;

#endif
