/* The cloth's energy and its gradient in plain double precision, written from docs/model.md. It is
 * a list of elements, and shares no code with the kernels. */
#pragma once

#include "support/shapes.h"

typedef struct Reference Reference;

/* For a simulation's first cloth, with no history. It lasts until the test ends. */
Reference *reference_for(const Sim *sim);

/* Fixes the cloth's normals as they are in this shape. `rate` is one over the step's duration, or
 * 0 for no damping. */
void reference_begin_step(Reference *reference, const Vec3 *shape, double rate);
/* Makes the shape the cloth's history. */
void reference_remember(Reference *reference, const Vec3 *shape);

/* The energy of one shape less that of another, in J. It is exact for a linear fabric, and for any
 * fabric if the shapes are close. */
double reference_energy(const Reference *reference, const Vec3 *shape, const Vec3 *datum);
/* In N. */
Vec3 *reference_gradient(const Reference *reference, const Vec3 *shape);
