/* Conversion factors from everyday units to SI, or to bytes. */
#pragma once

#include <math.h>

#define CENTIMETRE 0.01
#define MILLIMETRE 1e-3
#define MILLISECOND 1e-3
#define NANOSECOND 1e-9
#define DEGREE (M_PI / 180)

#define GF_PER_CM 0.980665       /* N/m */
#define GF_CM2_PER_CM 9.80665e-5 /* N m */

enum { PERCENT = 100 }; /* in a whole */
enum { MEGABYTE = 1000 * 1000, GIGABYTE = 1000 * MEGABYTE };
enum { MEBIBYTE = 1 << 20, GIBIBYTE = 1 << 30 };
