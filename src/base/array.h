/* The length of a table. */
#pragma once

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
