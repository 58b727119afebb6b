src_libcore_la_SOURCES += \
  src/sim/basting/basted_mesh.c src/sim/basting/basted_mesh.h \
  src/sim/basting/basting.c src/sim/basting/basting.h \
  src/sim/basting/body_contact.c src/sim/basting/body_contact.h \
  src/sim/basting/easing_out.c \
  src/sim/basting/layer_contact.c src/sim/basting/layer_contact.h \
  src/sim/basting/projection.c src/sim/basting/projection.h \
  src/sim/basting/stitch_order.c src/sim/basting/stitch_order.h \
  src/sim/basting/supports.c src/sim/basting/supports.h \
  src/sim/basting/untangling.c src/sim/basting/untangling.h

check_PROGRAMS += tests/sim/basting/test_basting
