src_libcore_la_SOURCES += \
  src/io/pattern/dxf.c \
  src/io/pattern/garmentcode.c \
  src/io/pattern/pattern_file.c src/io/pattern/pattern_file.h \
  src/io/pattern/pattern_readers.h \
  src/io/pattern/sketch.c src/io/pattern/sketch.h \
  src/io/pattern/svg.c \
  src/io/pattern/svg_path.c src/io/pattern/svg_path.h

check_PROGRAMS += tests/io/pattern/test_formats
