/* The length of a table. */
#ifndef DRAPE_BASE_ARRAY_H
#define DRAPE_BASE_ARRAY_H

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
