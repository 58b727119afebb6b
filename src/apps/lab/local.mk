src_libapps_la_SOURCES += \
  src/apps/lab/cantilever.c src/apps/lab/cantilever.h \
  src/apps/lab/cusick.c src/apps/lab/cusick.h \
  src/apps/lab/cusick_batch.c \
  src/apps/lab/kes.c src/apps/lab/kes.h \
  src/apps/lab/kes_results.c \
  src/apps/lab/kes_tester.c src/apps/lab/kes_tester.h \
  src/apps/lab/lab.h \
  src/apps/lab/silhouette.c src/apps/lab/silhouette.h \
  src/apps/lab/specimen.c src/apps/lab/specimen.h

check_PROGRAMS += \
  tests/apps/lab/test_instruments \
  tests/apps/lab/test_specimens
