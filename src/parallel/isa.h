/* The instruction sets that the kernels are compiled for, and which of them this CPU has.
 *
 * A file named *_kernel.c is compiled once for each set. Its functions are static, and it ends in
 * one table of them, whose name ISA_TABLE suffixes with the set. */
#pragma once

#include <stdbool.h>

typedef enum { ISA_AUTO, ISA_BASELINE, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

bool isa_available(Isa isa);
Isa isa_best(void);
const char *isa_name(Isa isa);

#if defined(KERNEL_AVX512)
#define ISA_TABLE(name) name##_avx512
#elif defined(KERNEL_AVX2)
#define ISA_TABLE(name) name##_avx2
#else
#define ISA_TABLE(name) name##_baseline
#endif

#define ISA_DECLARE(Type, name) extern const Type name##_baseline, name##_avx2, name##_avx512

#ifdef HAVE_X86_KERNELS
#define ISA_SELECT(name, isa)                                                                      \
  ((isa) == ISA_AVX512 ? &name##_avx512 : (isa) == ISA_AVX2 ? &name##_avx2 : &name##_baseline)
#else
#define ISA_SELECT(name, isa) ((void)(isa), &name##_baseline)
#endif
