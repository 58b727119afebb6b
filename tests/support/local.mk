check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/check.c tests/support/check.h
