# One Makefile for the whole tree. Each folder of src/ is a convenience library that lists its own
# sources and tests in local.mk. A test links only its folder and those below it.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir)/tests \
  -DSOURCE_DIR='"$(abs_srcdir)"' $(DEPS_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -fno-math-errno $(WARNING_CFLAGS) $(OPENMP_CFLAGS)

noinst_LTLIBRARIES =
check_LTLIBRARIES =
check_PROGRAMS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST =
TESTS = $(check_PROGRAMS)
TEST_LIBS = tests/libsupport.la $(CMOCKA_LIBS) $(DEPS_LIBS)

include_HEADERS = include/drape.h

include tests/support/local.mk
include src/base/local.mk
include src/fabric/local.mk
include src/scene/local.mk
include src/output/local.mk
