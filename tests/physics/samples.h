/* The fabrics and shapes on which energies are compared. */
#pragma once

#include "support/shapes.h"

/* Stretch would hide an error in any other term, so each term has a fabric that it dominates. */
#define LIMP "weight: 0.15, stretch: 0.001, "
static const char *const FABRICS[] = {
    "{weight: 0.15, stretch: [2000, 700], shear: 1.0e-4, bend: 1.0e-12, damping: 0}",
    "{" LIMP "shear: 40, bend: 1.0e-12, damping: 0}",
    "{" LIMP "shear: 1.0e-4, bend: [8.0e-4, 1.0e-4], twist: 0, damping: 0}",
    "{" LIMP "shear: 1.0e-4, bend: 1.0e-12, twist: 3.0e-4, damping: 0}",
    "{" LIMP "G: 0.8, 2HG: 1.5, 2HG5: 3.5, bend: 1.0e-12, damping: 0.001}",
    "{" LIMP "G: 0.8, 2HG: 1.5, 2HG5: 3.5, bend: 2.0e-5, damping: 0.001}", /* buckles at 1 N/m */
    "{" LIMP "shear: 1.0e-4, B: [2, 0.7], 2HB: [1.5, 0.4], damping: 0.001}",
    ("{W: 15, EMT: [4, 11], LT: [0.6, 0.8], RT: [45, 70], B: [0.1, 0.04], 2HB: [0.07, 0.02], "
     "G: 0.8, 2HG: 1.5, 2HG5: 3.5, damping: 0.001}"),
};

static const double STEP_RATE = 500; /* 1/s */

/* The first two lie within the range of the KES tests, where friction both sticks and slips. */
static const Crumple CRUMPLES[] = {
    {.noise = 0.004, .seed = 1},
    {.stretch = {0.02, 0.05}, .shear = 0.05, .noise = 0.03, .seed = 2},
    {.noise = 0.3, .seed = 3},
    {.pleat = {170 * M_PI / 180, 0}, .noise = 0.01, .seed = 4},
    {.pleat = {0, 170 * M_PI / 180}, .noise = 0.01, .seed = 5},
    {.shear = -70 * M_PI / 180, .noise = 0.03, .seed = 6},
};
