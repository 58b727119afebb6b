/* What the two groups of test_library share. */
#pragma once

#include "support/check.h"

typedef struct {
  drape_scene *scene;
  drape_sim *sim; /* NULL after a failure */
  drape_error error;
} Loaded;

Loaded loaded_open(const char *path, const char *const *overrides, int threads);
void loaded_close(const Loaded *loaded);

/* Returns its number of failures. */
int manners_tests_run(void);
