src_libcore_la_SOURCES += \
  src/physics/contact/contact.c src/physics/contact/contact.h \
  src/physics/contact/geometry.h \
  src/physics/contact/laws.h

KERNEL_SOURCES += \
  src/physics/contact/press_kernel.c \
  src/physics/contact/span_kernel.c \
  src/physics/contact/touch_kernel.c

check_PROGRAMS += \
  tests/physics/contact/test_collision \
  tests/physics/contact/test_friction
