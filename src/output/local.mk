noinst_LTLIBRARIES += src/liboutput.la
src_liboutput_la_SOURCES = \
  src/output/film.c src/output/film.h \
  src/output/recorder.c src/output/recorder.h \
  src/output/recorder_finish.c \
  src/output/recorder_state.c \
  src/output/render.c src/output/render.h \
  src/output/resumption.c src/output/resumption.h

OUTPUT_LIBS = src/liboutput.la $(REPORT_LIBS)

check_PROGRAMS += tests/output/test_recorder
tests_output_test_recorder_LDADD = tests/libprops.la $(OUTPUT_LIBS) $(TEST_LIBS)

TESTS += tests/output/test_folder.py
EXTRA_DIST += tests/output/test_folder.py tests/output/release-0.1
