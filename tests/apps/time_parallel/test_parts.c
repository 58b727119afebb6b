#include "apps/time_parallel/parts.h"

int main(void) {
  return partition_tests_run() + state_tests_run() > 0;
}
