noinst_LTLIBRARIES += src/libtable.la
src_libtable_la_SOURCES = \
  src/table/biff.c src/table/biff.h \
  src/table/book.c src/table/book.h \
  src/table/bytes.h \
  src/table/compound.c src/table/compound.h \
  src/table/decimal.c src/table/decimal.h \
  src/table/delimited.c \
  src/table/package.c src/table/package.h \
  src/table/styles.c src/table/styles.h \
  src/table/table.c src/table/table.h \
  src/table/xls.c src/table/xls.h src/table/xls_sheet.c \
  src/table/xlsx.c \
  src/table/xml.c src/table/xml.h
