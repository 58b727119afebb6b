src_libcore_la_SOURCES += \
  src/collide/advance.h \
  src/collide/beads.c src/collide/beads.h \
  src/collide/bearings.c src/collide/bearings.h \
  src/collide/bounds.h \
  src/collide/closest.h \
  src/collide/collider.c src/collide/collider.h \
  src/collide/crossing.c src/collide/crossing.h \
  src/collide/damping.c src/collide/damping.h \
  src/collide/detector.c src/collide/detector.h \
  src/collide/flatness.h \
  src/collide/grips.c src/collide/grips.h \
  src/collide/meetings.h \
  src/collide/pairs.c src/collide/pairs.h \
  src/collide/places.c src/collide/places.h \
  src/collide/point.h \
  src/collide/pressing.c src/collide/pressing.h \
  src/collide/separation.c src/collide/separation.h \
  src/collide/skin.h \
  src/collide/skin_band.c \
  src/collide/skin_cloth.c \
  src/collide/skin_obstacle.c \
  src/collide/stitching.c src/collide/stitching.h \
  src/collide/thinning.c src/collide/thinning.h \
  src/collide/tracks.c src/collide/tracks.h \
  src/collide/tree.c src/collide/tree.h \
  src/collide/weaving.h \
  src/collide/wiring.c src/collide/wiring.h

KERNEL_SOURCES += \
  src/collide/flatness_kernel.c \
  src/collide/meeting_kernel.c
check_PROGRAMS += \
  tests/collide/test_layers \
  tests/collide/test_meshes \
  tests/collide/test_separation
tests_libsupport_la_SOURCES += tests/collide/watch.c tests/collide/watch.h
