noinst_LTLIBRARIES += src/libtable.la
src_libtable_la_SOURCES = \
  src/table/book.c src/table/book.h \
  src/table/decimal.c src/table/decimal.h \
  src/table/delimited.c \
  src/table/package.c src/table/package.h \
  src/table/table.c src/table/table.h \
  src/table/xls.c \
  src/table/xlsx.c \
  src/table/xlsx_styles.c src/table/xlsx_styles.h \
  src/table/xml.c src/table/xml.h
