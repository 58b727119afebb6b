src_libcore_la_SOURCES += \
  src/solve/minimize/coarse_correction.c \
  src/solve/minimize/conjugate_gradient.c src/solve/minimize/conjugate_gradient.h \
  src/solve/minimize/minimize.c src/solve/minimize/minimize.h \
  src/solve/minimize/workspace.c src/solve/minimize/workspace.h

KERNEL_SOURCES += \
  src/solve/minimize/coarse_transfer_kernel.c \
  src/solve/minimize/preconditioner_kernel.c \
  src/solve/minimize/vector_kernel.c
