src_libcore_la_SOURCES += \
  src/sim/adapt/crowds.c src/sim/adapt/crowds.h \
  src/sim/adapt/plan.c src/sim/adapt/plan.h \
  src/sim/adapt/transfer.c src/sim/adapt/transfer.h \
  src/sim/adapt/urge.h

KERNEL_SOURCES += \
  src/sim/adapt/urge_kernel.c
tests_libsupport_la_SOURCES += tests/sim/adapt/meshes.c tests/sim/adapt/meshes.h

check_PROGRAMS += tests/sim/adapt/test_borders tests/sim/adapt/test_policy tests/sim/adapt/test_shadow
