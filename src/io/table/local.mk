src_libcore_la_SOURCES += \
  src/io/table/biff.c src/io/table/biff.h \
  src/io/table/book.c src/io/table/book.h \
  src/io/table/bytes.h \
  src/io/table/compound.c src/io/table/compound.h \
  src/io/table/decimal.c src/io/table/decimal.h \
  src/io/table/delimited.c \
  src/io/table/package.c src/io/table/package.h \
  src/io/table/styles.c src/io/table/styles.h \
  src/io/table/table.c src/io/table/table.h \
  src/io/table/xls.c \
  src/io/table/xlsx.c \
  src/io/table/xml.c src/io/table/xml.h
