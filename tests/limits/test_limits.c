#include "limits/parts.h"

/* The refusals fork, which is safe only before OpenMP has started. */
int main(void) {
  const int failed = refusal_tests_run();
  return failed + shortage_tests_run();
}
