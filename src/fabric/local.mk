include kes_data/local.mk

noinst_LTLIBRARIES += src/libfabric.la
src_libfabric_la_SOURCES = \
  src/fabric/complete.c \
  src/fabric/fabric.c src/fabric/fabric.h \
  src/fabric/law.c src/fabric/law.h \
  src/fabric/library.c src/fabric/library.h \
  src/fabric/parameter.c src/fabric/parameter.h \
  src/fabric/sheet.c src/fabric/sheet.h \
  src/fabric/tensile.c src/fabric/tensile.h
nodist_src_libfabric_la_SOURCES = src/fabric/library_data.c

FABRIC_TEST_LIBS = src/libfabric.la src/libbase.la $(TEST_LIBS)
check_PROGRAMS += \
  tests/fabric/test_library \
  tests/fabric/test_sheet
tests_fabric_test_library_LDADD = $(FABRIC_TEST_LIBS)
tests_fabric_test_sheet_LDADD = $(FABRIC_TEST_LIBS)
