noinst_LTLIBRARIES += src/libsim.la
src_libsim_la_SOURCES = \
  src/sim/advance.c \
  src/sim/api.c \
  src/sim/band.c src/sim/band.h \
  src/sim/build.c \
  src/sim/checkpoint.c src/sim/checkpoint.h \
  src/sim/clip.c src/sim/clip.h \
  src/sim/packing.c src/sim/packing.h \
  src/sim/packing_cloths.c src/sim/packing_collider.c src/sim/packing_patches.c \
  src/sim/parcel.c src/sim/parcel.h \
  src/sim/pinning.c src/sim/pinning.h \
  src/sim/placing.c src/sim/placing.h \
  src/sim/rest.c src/sim/rest.h \
  src/sim/sewing.c src/sim/sewing.h \
  src/sim/section.c src/sim/section.h \
  src/sim/sim.h \
  src/sim/start.c src/sim/start.h \
  src/sim/summary.c src/sim/summary.h \
  src/sim/surface.c src/sim/surface.h \
  src/sim/vertex.c src/sim/vertex.h
