src_libcore_la_SOURCES += \
  src/physics/air.h \
  src/physics/elements.h \
  src/physics/energy.h \
  src/physics/relay.h

KERNEL_SOURCES += \
  src/physics/air_kernel.c \
  src/physics/force_kernel.c \
  src/physics/stiffness_kernel.c \
  src/physics/swivel_kernel.c

check_PROGRAMS += \
  tests/physics/test_kernels \
  tests/physics/test_reference
tests_libsupport_la_SOURCES += \
  tests/physics/reference.c tests/physics/reference.h \
  tests/physics/reference_law.c tests/physics/reference_law.h \
  tests/physics/samples.h
