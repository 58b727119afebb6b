src_libcore_la_SOURCES += \
  src/solve/conjugate.c src/solve/conjugate.h \
  src/solve/explicit.c \
  src/solve/failure.c src/solve/failure.h \
  src/solve/kernels.h \
  src/solve/minimize.c \
  src/solve/outcome.c src/solve/outcome.h \
  src/solve/outfit.c src/solve/outfit.h \
  src/solve/pace.c src/solve/pace.h \
  src/solve/pins.c src/solve/pins.h \
  src/solve/projection.c src/solve/projection.h \
  src/solve/round.c src/solve/round.h \
  src/solve/round_iterate.c \
  src/solve/round_leap.c \
  src/solve/shading.c src/solve/shading.h \
  src/solve/solver.c src/solve/solver.h \
  src/solve/stability.c src/solve/stability.h \
  src/solve/stages.c src/solve/stages.h \
  src/solve/step.c src/solve/step.h \
  src/solve/system.c src/solve/system.h \
  src/solve/xpbd.c

KERNEL_SOURCES += \
  src/solve/line_kernel.c \
  src/solve/motion_kernel.c \
  src/solve/rebound_kernel.c \
  src/solve/search_kernel.c \
  src/solve/shadow_kernel.c \
  src/solve/stretch_kernel.c \
  src/solve/substep_kernel.c
check_PROGRAMS += \
  tests/solve/test_preconditioner \
  tests/solve/test_projection
