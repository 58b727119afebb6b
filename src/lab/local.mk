noinst_LTLIBRARIES += src/liblab.la
src_liblab_la_SOURCES = \
  src/lab/cantilever.c src/lab/cantilever.h src/lab/cantilever_files.c \
  src/lab/cusick.c src/lab/cusick.h src/lab/cusick_files.c \
  src/lab/kes.c src/lab/kes.h src/lab/kes_files.c \
  src/lab/lab.c src/lab/lab.h \
  src/lab/rig.c src/lab/rig.h \
  src/lab/silhouette.c src/lab/silhouette.h \
  src/lab/survey.c src/lab/survey.h \
  src/lab/tester.c src/lab/tester.h

LAB_TEST_LIBS = tests/librun.la src/liblab.la $(OUTPUT_LIBS) $(TEST_LIBS)
check_PROGRAMS += \
  tests/lab/test_instruments \
  tests/lab/test_specimens
tests_lab_test_instruments_LDADD = $(LAB_TEST_LIBS)
tests_lab_test_specimens_LDADD = $(LAB_TEST_LIBS)
