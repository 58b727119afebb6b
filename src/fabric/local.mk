include kes_data/local.mk

noinst_LTLIBRARIES += src/libfabric.la
src_libfabric_la_SOURCES = \
  src/fabric/catalogue.c src/fabric/catalogue.h \
  src/fabric/complete.c \
  src/fabric/cycle.c src/fabric/cycle.h \
  src/fabric/datafile.c src/fabric/datafile.h \
  src/fabric/dossier.c \
  src/fabric/dossier_curves.c \
  src/fabric/fabric.c src/fabric/fabric.h \
  src/fabric/fast.c src/fabric/fast.h \
  src/fabric/heading.c src/fabric/heading.h \
  src/fabric/law.c src/fabric/law.h \
  src/fabric/layout.c src/fabric/layout.h \
  src/fabric/layout_curves.c \
  src/fabric/layout_header.c \
  src/fabric/layout_labels.c \
  src/fabric/library.c src/fabric/library.h \
  src/fabric/parameter.c src/fabric/parameter.h \
  src/fabric/plausible.c src/fabric/plausible.h \
  src/fabric/record.c src/fabric/record.h \
  src/fabric/region.c \
  src/fabric/sample.c src/fabric/sample.h \
  src/fabric/sheet.c src/fabric/sheet.h \
  src/fabric/standard.h \
  src/fabric/tensile.c src/fabric/tensile.h \
  src/fabric/term.c src/fabric/term.h \
  src/fabric/trace.c src/fabric/trace.h \
  src/fabric/u3m.c src/fabric/u3m.h \
  src/fabric/u3m_cycles.c \
  src/fabric/u3m_value.c src/fabric/u3m_value.h \
  src/fabric/words.c src/fabric/words.h
src_libfabric_la_LIBADD = src/libtable.la
nodist_src_libfabric_la_SOURCES = src/fabric/library_data.c

FABRIC_TEST_LIBS = src/libfabric.la src/libbase.la $(TEST_LIBS)
check_PROGRAMS += \
  tests/fabric/test_files \
  tests/fabric/test_library \
  tests/fabric/test_sheet
tests_fabric_test_files_SOURCES = \
  tests/fabric/files.c tests/fabric/files.h \
  tests/fabric/files_curves.c \
  tests/fabric/files_excel.c \
  tests/fabric/files_table.c \
  tests/fabric/files_u3m.c \
  tests/fabric/files_warnings.c \
  tests/fabric/files_xls.c
tests_fabric_test_files_LDADD = $(FABRIC_TEST_LIBS)
tests_fabric_test_library_LDADD = $(FABRIC_TEST_LIBS)
tests_fabric_test_sheet_LDADD = $(FABRIC_TEST_LIBS)
EXTRA_DIST += tests/fabric/plain.xls tests/fabric/plain.xlsx
