noinst_LTLIBRARIES += src/libadapt.la
src_libadapt_la_SOURCES = \
  src/adapt/plan.c src/adapt/plan.h \
  src/adapt/settings.h \
  src/adapt/transfer.c src/adapt/transfer.h \
  src/adapt/urge.h
KERNEL_SOURCES += \
  src/adapt/urge_kernel.c
