src_libcore_la_SOURCES += \
  src/solve/xpbd/iteration.c src/solve/xpbd/iteration.h \
  src/solve/xpbd/multi_iteration.c \
  src/solve/xpbd/small_steps.c \
  src/solve/xpbd/substep_plan.c src/solve/xpbd/substep_plan.h \
  src/solve/xpbd/workspace.c src/solve/xpbd/workspace.h \
  src/solve/xpbd/xpbd.c

KERNEL_SOURCES += \
  src/solve/xpbd/contact_kernel.c \
  src/solve/xpbd/particle_kernel.c \
  src/solve/xpbd/stretch_kernel.c
