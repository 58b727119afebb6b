/* How far the KES tests go, and where their loops are read. SI. */
#pragma once

#include "base/unit_factors.h"

#define KES_LOAD (500 * GF_PER_CM)

#define KES_MOST_SHEAR (8 * DEGREE)
#define KES_G_FROM (0.5 * DEGREE)
#define KES_G_TO (2.5 * DEGREE)
#define KES_2HG_AT (0.5 * DEGREE)
#define KES_2HG5_AT (5 * DEGREE)

/* Curvatures, in 1/m. */
#define KES_MOST_CURVATURE 250.0
#define KES_B_FROM 50.0
#define KES_B_TO 150.0
#define KES_2HB_AT 100.0
