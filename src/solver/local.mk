noinst_LTLIBRARIES += src/libsolver.la
src_libsolver_la_SOURCES = \
  src/solver/conjugate.c src/solver/conjugate.h \
  src/solver/explicit.c \
  src/solver/failure.c src/solver/failure.h \
  src/solver/kernels.h \
  src/solver/minimize.c \
  src/solver/outcome.c src/solver/outcome.h \
  src/solver/outfit.c src/solver/outfit.h \
  src/solver/pace.c src/solver/pace.h \
  src/solver/pins.c src/solver/pins.h \
  src/solver/projection.c src/solver/projection.h \
  src/solver/round.c src/solver/round.h src/solver/round_iterate.c src/solver/round_leap.c \
  src/solver/settings.h \
  src/solver/shading.c src/solver/shading.h \
  src/solver/solver.c src/solver/solver.h \
  src/solver/stability.c src/solver/stability.h \
  src/solver/stages.c src/solver/stages.h \
  src/solver/step.c src/solver/step.h \
  src/solver/system.c src/solver/system.h \
  src/solver/xpbd.c
KERNEL_SOURCES += \
  src/solver/line_kernel.c \
  src/solver/motion_kernel.c \
  src/solver/rebound_kernel.c \
  src/solver/search_kernel.c \
  src/solver/shadow_kernel.c \
  src/solver/stretch_kernel.c \
  src/solver/substep_kernel.c
