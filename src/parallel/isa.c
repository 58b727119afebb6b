#include "parallel/isa.h"

bool isa_available(Isa isa) {
#ifdef HAVE_X86_KERNELS
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (isa == ISA_AVX2) {
    return avx2;
  }
  if (isa == ISA_AVX512) {
    return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
  }
#endif
  return isa == ISA_AUTO || isa == ISA_BASELINE;
}

Isa isa_best(void) {
  return isa_available(ISA_AVX512) ? ISA_AVX512 : isa_available(ISA_AVX2) ? ISA_AVX2 : ISA_BASELINE;
}

const char *isa_name(Isa isa) {
  static const char *const names[ISA_COUNT] = {"auto", "baseline", "avx2", "avx512"};
  return names[isa];
}
