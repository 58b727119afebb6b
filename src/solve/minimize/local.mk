src_libcore_la_SOURCES += \
  src/solve/minimize/cycle_graph.c \
  src/solve/minimize/frame.h \
  src/solve/minimize/multigrid.c src/solve/minimize/multigrid.h \
  src/solve/minimize/sleep_rule.c \
  src/solve/minimize/stopping_rule.c \
  src/solve/minimize/transfer.h \
  src/solve/minimize/v_cycle.c \
  src/solve/minimize/conjugate_gradient.c src/solve/minimize/conjugate_gradient.h \
  src/solve/minimize/minimize.c src/solve/minimize/minimize.h \
  src/solve/minimize/workspace.c src/solve/minimize/workspace.h

KERNEL_SOURCES += \
  src/solve/minimize/transfer_kernel.c \
  src/solve/minimize/preconditioner_kernel.c \
  src/solve/minimize/vector_kernel.c
