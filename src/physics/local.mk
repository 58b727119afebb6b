src_libcore_la_SOURCES += \
  src/physics/air.h \
  src/physics/elements.h \
  src/physics/energy.h \
  src/physics/pins.c src/physics/pins.h \
  src/physics/row_buffer.h

KERNEL_SOURCES += \
  src/physics/air_kernel.c \
  src/physics/bending_friction_kernel.c \
  src/physics/gradient_kernel.c \
  src/physics/hessian_kernel.c

check_PROGRAMS += \
  tests/physics/test_kernels \
  tests/physics/test_reference
tests_libsupport_la_SOURCES += \
  tests/physics/reference.c tests/physics/reference.h \
  tests/physics/reference_law.c tests/physics/reference_law.h \
  tests/physics/samples.h
