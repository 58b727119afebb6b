src_libcore_la_SOURCES += \
  src/sim/adapt/free_outline.c src/sim/adapt/free_outline.h \
  src/sim/adapt/next_mesh.c src/sim/adapt/next_mesh.h \
  src/sim/adapt/policy.c src/sim/adapt/policy.h \
  src/sim/adapt/transfer.c src/sim/adapt/transfer.h

KERNEL_SOURCES += \
  src/sim/adapt/indicator_kernel.c
tests_libsupport_la_SOURCES += tests/sim/adapt/meshes.c tests/sim/adapt/meshes.h

check_PROGRAMS += \
  tests/sim/adapt/test_borders \
  tests/sim/adapt/test_outlines \
  tests/sim/adapt/test_policy \
  tests/solve/test_multigrid \
  tests/solve/test_sleep
