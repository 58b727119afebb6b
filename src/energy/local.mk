KERNEL_SOURCES += \
  src/energy/air.h \
  src/energy/air_kernel.c \
  src/energy/elements.h \
  src/energy/energy.h \
  src/energy/force_kernel.c \
  src/energy/relay.h \
  src/energy/stiffness_kernel.c \
  src/energy/swivel_kernel.c
