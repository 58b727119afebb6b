#include "sim/checkpoints.h"

int main(void) {
  return state_tests_run();
}
