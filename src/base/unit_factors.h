/* Conversion factors from everyday units to SI, or to bytes. */
#ifndef DRAPE_BASE_UNIT_FACTORS_H
#define DRAPE_BASE_UNIT_FACTORS_H

#include <math.h>

#define CENTIMETRE 0.01
#define MILLIMETRE 1e-3
#define MILLISECOND 1e-3
#define NANOSECOND 1e-9
#define DEGREE (M_PI / 180)

enum { PERCENT = 100 }; /* in a whole */
enum { MEGABYTE = 1000 * 1000, GIGABYTE = 1000 * MEGABYTE };
enum { MEBIBYTE = 1 << 20, GIBIBYTE = 1 << 30 };

#endif
