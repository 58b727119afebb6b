noinst_LTLIBRARIES += src/libpattern.la
src_libpattern_la_SOURCES = \
  src/pattern/areas.c \
  src/pattern/atlas.c src/pattern/atlas.h \
  src/pattern/band.c \
  src/pattern/buckets.c src/pattern/buckets.h \
  src/pattern/chords.c \
  src/pattern/cover.c \
  src/pattern/curves.c src/pattern/curves.h \
  src/pattern/flaws.c src/pattern/flaws.h \
  src/pattern/front.c src/pattern/front.h \
  src/pattern/garment.c src/pattern/garment.h \
  src/pattern/pattern.c src/pattern/pattern.h \
  src/pattern/posture.c src/pattern/posture.h \
  src/pattern/rim.c src/pattern/rim.h \
  src/pattern/trimming.h
