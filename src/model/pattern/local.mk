src_libcore_la_SOURCES += \
  src/model/pattern/advancing_front.c src/model/pattern/advancing_front.h \
  src/model/pattern/band_triangulation.c \
  src/model/pattern/bucket_grid.c src/model/pattern/bucket_grid.h \
  src/model/pattern/cell_areas.c \
  src/model/pattern/cell_coverage.c \
  src/model/pattern/chord_splitting.c \
  src/model/pattern/curves.c \
  src/model/pattern/garment.c src/model/pattern/garment.h \
  src/model/pattern/notions.c src/model/pattern/notions.h \
  src/model/pattern/pattern.c src/model/pattern/pattern.h \
  src/model/pattern/arrangement.c src/model/pattern/arrangement.h \
  src/model/pattern/rim_sampling.c src/model/pattern/rim_sampling.h \
  src/model/pattern/trimming.h \
  src/model/pattern/uv_atlas.c src/model/pattern/uv_atlas.h \
  src/model/pattern/validation.c

check_PROGRAMS += \
  tests/model/pattern/test_pieces \
  tests/model/pattern/test_seams
