/* A power of ten as people write it beside a number or in a unit. */
#pragma once

#include <stdbool.h>

/* Steps over "10^-4", "10-4", "10**-4", "10^(-4)", "1e-4" or a 10 with superscripts, with any
 * blanks and sign of multiplication before it. */
bool power_of_ten_take(const char **cursor, int *exponent);
/* The same, but the sign of multiplication must be there. */
bool times_power_of_ten_take(const char **cursor, int *exponent);
