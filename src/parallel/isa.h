/* The instruction sets that the kernels are compiled for, and which of them this CPU has. */
#ifndef DRAPE_PARALLEL_ISA_H
#define DRAPE_PARALLEL_ISA_H

#include <stdbool.h>

typedef enum { ISA_AUTO, ISA_BASELINE, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

bool isa_available(Isa isa);
Isa isa_best(void);
const char *isa_name(Isa isa);

#endif
