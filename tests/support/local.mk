# What tests share. Other folders add their own helpers to it.
check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_CPPFLAGS = $(AM_CPPFLAGS) -DDRAPE_COMMAND='"$(abs_builddir)/drape$(EXEEXT)"'
tests_libsupport_la_SOURCES = \
  tests/support/check.c tests/support/check.h \
  tests/support/crossings.c tests/support/crossings.h \
  tests/support/facet.c tests/support/facet.h \
  tests/support/gap.c tests/support/gap.h \
  tests/support/internals.c tests/support/internals.h \
  tests/support/sample_surfaces.c tests/support/sample_surfaces.h \
  tests/support/run.c tests/support/run.h \
  tests/support/shapes.c tests/support/shapes.h \
  tests/support/workbook.c tests/support/workbook.h

check_PROGRAMS += tests/support/test_crossings

# The tests in Python run the command, and have other people's programs read its files.
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(SHELL) $(srcdir)/tests/support/python.sh ./drape$(EXEEXT)
EXTRA_DIST += tests/support/python.sh tests/support/runs.py
