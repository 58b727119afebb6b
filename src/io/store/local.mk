src_liboutput_la_SOURCES += \
  src/io/store/archive.c src/io/store/archive.h \
  src/io/store/manifest.c src/io/store/manifest.h \
  src/io/store/output_file.c src/io/store/output_file.h \
  src/io/store/store.h \
  src/io/store/stored_scene.c \
  src/io/store/stored_surface.c \
  src/io/store/stored_view.c src/io/store/stored_view.h

check_PROGRAMS += tests/io/store/test_store tests/io/store/test_release_run

EXTRA_DIST += tests/io/store/format-1 tests/io/store/format-1-run tests/io/store/format-2
