src_libcore_la_SOURCES += \
  src/io/table/biff.c src/io/table/biff.h \
  src/io/table/csv_reader.c \
  src/io/table/decimal_mark.c src/io/table/decimal_mark.h \
  src/io/table/number_formats.c src/io/table/number_formats.h \
  src/io/table/ole_compound_file.c src/io/table/ole_compound_file.h \
  src/io/table/table.c src/io/table/table.h \
  src/io/table/workbook.c src/io/table/workbook.h \
  src/io/table/xls.c \
  src/io/table/xlsx.c \
  src/io/table/xml.c src/io/table/xml.h \
  src/io/table/zip_package.c src/io/table/zip_package.h
