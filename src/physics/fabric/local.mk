src_libcore_la_SOURCES += \
  src/physics/fabric/angles.h \
  src/physics/fabric/bending.h \
  src/physics/fabric/fabric_term.c \
  src/physics/fabric/hysteresis.h \
  src/physics/fabric/kernels.h \
  src/physics/fabric/row_buffer.h \
  src/physics/fabric/shear.h \
  src/physics/fabric/stretch.h

KERNEL_SOURCES += \
  src/physics/fabric/bending_friction_kernel.c \
  src/physics/fabric/gradient_kernel.c \
  src/physics/fabric/hessian_kernel.c
