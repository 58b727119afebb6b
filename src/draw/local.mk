noinst_LTLIBRARIES += src/libdraw.la
src_libdraw_la_SOURCES = \
  src/draw/canvas.c src/draw/canvas.h \
  src/draw/colour.c src/draw/colour.h \
  src/draw/font.c src/draw/font.h \
  src/draw/image.c src/draw/image.h

DRAW_LIBS = src/libdraw.la src/libcore.la

check_PROGRAMS += tests/draw/test_canvas
tests_draw_test_canvas_LDADD = tests/libprops.la $(DRAW_LIBS) $(TEST_LIBS)
