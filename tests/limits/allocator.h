/* Stands in for malloc and its kin in the whole process, libraries too, and makes them fail. */
#pragma once

#include <stddef.h>

/* Numbers the requests from 0, and fails those from `first` to `last`. The OpenMP runtime's are
 * always met, since it would exit. */
void allocator_starve(size_t first, size_t last);
/* Ends that, and returns the number of requests. */
size_t allocator_relent(void);
