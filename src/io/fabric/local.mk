include kes_data/local.mk

src_libcore_la_SOURCES += \
  src/io/fabric/catalogue.c src/io/fabric/catalogue.h \
  src/io/fabric/complete.c \
  src/io/fabric/cycle.c src/io/fabric/cycle.h \
  src/io/fabric/datafile.c src/io/fabric/datafile.h \
  src/io/fabric/dossier.c \
  src/io/fabric/dossier_curves.c \
  src/io/fabric/fast.c src/io/fabric/fast.h \
  src/io/fabric/heading.c src/io/fabric/heading.h \
  src/io/fabric/layout.c src/io/fabric/layout.h \
  src/io/fabric/layout_curves.c \
  src/io/fabric/layout_header.c \
  src/io/fabric/layout_labels.c \
  src/io/fabric/library.c src/io/fabric/library.h \
  src/io/fabric/parameter.c src/io/fabric/parameter.h \
  src/io/fabric/plausible.c \
  src/io/fabric/record.c src/io/fabric/record.h \
  src/io/fabric/region.c \
  src/io/fabric/sample.h \
  src/io/fabric/sheet.c src/io/fabric/sheet.h \
  src/io/fabric/tensile.c src/io/fabric/tensile.h \
  src/io/fabric/term.c src/io/fabric/term.h \
  src/io/fabric/trace.c src/io/fabric/trace.h \
  src/io/fabric/u3m.c src/io/fabric/u3m.h \
  src/io/fabric/words.c src/io/fabric/words.h
nodist_src_libcore_la_SOURCES += src/io/fabric/library_data.c

check_PROGRAMS += \
  tests/io/fabric/test_files \
  tests/io/fabric/test_library \
  tests/io/fabric/test_sheet
tests_io_fabric_test_files_SOURCES = \
  tests/io/fabric/files.c tests/io/fabric/files.h \
  tests/io/fabric/files_curves.c \
  tests/io/fabric/files_excel.c \
  tests/io/fabric/files_table.c \
  tests/io/fabric/files_u3m.c \
  tests/io/fabric/files_warnings.c \
  tests/io/fabric/files_xls.c
EXTRA_DIST += tests/io/fabric/plain.xls tests/io/fabric/plain.xlsx
