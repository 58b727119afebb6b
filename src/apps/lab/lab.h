/* What all the instruments share: their settings, their progress and their files. */
#ifndef DRAPE_APPS_LAB_LAB_H
#define DRAPE_APPS_LAB_LAB_H

#include <limits.h>

#include "base/json.h"
#include "base/path.h"
#include "base/unit_factors.h"
#include "render/chart/chart.h"
#include "render/draw/colour.h"

/* Callers may embed this as the first member of a struct that holds their own state. */
typedef struct Lab Lab;
struct Lab {
  const char *folder;      /* for results; NULL to write none */
  int threads;             /* 0 lets OpenMP choose */
  void (*watch)(Lab *lab); /* called after every step, or NULL */
  double done;             /* the share of the present fabric's test that is over */
  Label activity;
};

static inline Path lab_path(const Lab *lab, const char *file) {
  return path_join(lab->folder, file);
}

/* For charts and messages: a length to 0.1 mm, and a share to three places. */
NumberText millimetres_text(double metres);
NumberText share_text(double share);

#endif
