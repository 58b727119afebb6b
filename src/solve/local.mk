src_libcore_la_SOURCES += \
  src/solve/explicit.c \
  src/solve/solver.c src/solve/solver.h \
  src/solve/stability.c src/solve/stability.h \
  src/solve/stages.c src/solve/stages.h \
  src/solve/step.c src/solve/step.h \
  src/solve/step_control.c src/solve/step_control.h

KERNEL_SOURCES += \
  src/solve/integrator_kernel.c
check_PROGRAMS += \
  tests/solve/test_conjugate_gradient \
  tests/solve/test_preconditioner \
  tests/solve/test_xpbd

include src/solve/minimize/local.mk
include src/solve/xpbd/local.mk
