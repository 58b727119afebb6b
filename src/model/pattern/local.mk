src_libcore_la_SOURCES += \
  src/model/pattern/areas.c \
  src/model/pattern/atlas.c src/model/pattern/atlas.h \
  src/model/pattern/band.c \
  src/model/pattern/buckets.c src/model/pattern/buckets.h \
  src/model/pattern/chords.c \
  src/model/pattern/cover.c \
  src/model/pattern/curves.c \
  src/model/pattern/flaws.c \
  src/model/pattern/front.c src/model/pattern/front.h \
  src/model/pattern/garment.c src/model/pattern/garment.h \
  src/model/pattern/pattern.c src/model/pattern/pattern.h \
  src/model/pattern/posture.c src/model/pattern/posture.h \
  src/model/pattern/rim.c src/model/pattern/rim.h \
  src/model/pattern/trimming.h

check_PROGRAMS += \
  tests/model/pattern/test_pieces \
  tests/model/pattern/test_seams
