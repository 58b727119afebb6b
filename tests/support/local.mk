check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_SOURCES = \
  tests/support/check.c tests/support/check.h \
  tests/support/workbook.c tests/support/workbook.h

check_LTLIBRARIES += tests/libcrossings.la
tests_libcrossings_la_SOURCES = \
  tests/support/crossings.c tests/support/crossings.h \
  tests/support/facet.c tests/support/facet.h

check_PROGRAMS += tests/support/test_crossings
tests_support_test_crossings_LDADD = tests/libcrossings.la $(OUTPUT_TEST_LIBS)
