/* The constant part of a simulation: a scene, and what follows from it alone. */
#pragma once

#include "model/material.h"
#include "model/scene.h"

typedef struct {
  const Scene *scene;
  Material *materials;   /* [scene->cloth_count] */
  SolverSettings solver; /* these two have their defaults filled in */
  AdaptSettings adapt;
  size_t particle_count; /* on the finest grids */
  size_t pin_count;
  double period; /* s: sqrt(size / g) of the largest cloth, the scale of its slowest swing */
} Model;

/* The scene must outlive the model. Free it even after a failure. */
bool model_build(Model *model, const Scene *scene, Error *error);
void model_free(Model *model);

/* Replaces each zero with its default, but for max_step and substeps, which depend on the cloth. */
SolverSettings solver_settings_complete(SolverSettings settings);
