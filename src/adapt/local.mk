noinst_LTLIBRARIES += src/libadapt.la
src_libadapt_la_SOURCES = \
  src/adapt/crowds.c src/adapt/crowds.h \
  src/adapt/plan.c src/adapt/plan.h \
  src/adapt/settings.h \
  src/adapt/transfer.c src/adapt/transfer.h \
  src/adapt/urge.h
KERNEL_SOURCES += \
  src/adapt/urge_kernel.c

check_LTLIBRARIES += tests/adapt/libmeshes.la
tests_adapt_libmeshes_la_SOURCES = tests/adapt/meshes.c tests/adapt/meshes.h

check_PROGRAMS += tests/adapt/test_borders tests/adapt/test_policy tests/adapt/test_shadow
tests_adapt_test_borders_LDADD = tests/adapt/libmeshes.la $(CORE_TEST_LIBS)
tests_adapt_test_policy_LDADD = tests/adapt/libmeshes.la $(CORE_TEST_LIBS)
tests_adapt_test_shadow_LDADD = tests/adapt/libmeshes.la $(CORE_TEST_LIBS)
