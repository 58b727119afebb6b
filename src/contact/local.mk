noinst_LTLIBRARIES += src/libcontact.la
src_libcontact_la_SOURCES = \
  src/contact/contact.c src/contact/contact.h \
  src/contact/geometry.h \
  src/contact/laws.h \
  src/contact/obstacle.h
KERNEL_SOURCES += \
  src/contact/press_kernel.c \
  src/contact/span_kernel.c \
  src/contact/touch_kernel.c
