/* Everyday units, in SI or in bytes. */
#ifndef DRAPE_BASE_MEASURES_H
#define DRAPE_BASE_MEASURES_H

#include <math.h>

#define CENTIMETRE 0.01
#define MILLIMETRE 1e-3
#define MILLISECOND 1e-3
#define DEGREE (M_PI / 180)

enum { MEBIBYTE = 1 << 20, GIBIBYTE = 1 << 30 };

#endif
