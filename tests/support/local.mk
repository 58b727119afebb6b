check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_SOURCES = \
  tests/support/check.c tests/support/check.h \
  tests/support/workbook.c tests/support/workbook.h

check_LTLIBRARIES += tests/libcrossings.la
tests_libcrossings_la_SOURCES = \
  tests/support/crossings.c tests/support/crossings.h \
  tests/support/facet.c tests/support/facet.h

check_LTLIBRARIES += tests/libprops.la
tests_libprops_la_SOURCES = tests/support/props.c tests/support/props.h

check_PROGRAMS += tests/support/test_crossings
tests_support_test_crossings_LDADD = tests/libcrossings.la tests/libprops.la $(DRAW_LIBS) $(TEST_LIBS)

# The tests in Python run the command, and have other people's programs read its files.
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(SHELL) $(srcdir)/tests/support/python.sh ./drape$(EXEEXT)
EXTRA_DIST += tests/support/python.sh tests/support/runs.py
