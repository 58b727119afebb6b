noinst_LTLIBRARIES += src/libchart.la
src_libchart_la_SOURCES = \
  src/chart/axis.c src/chart/axis.h \
  src/chart/chart.c src/chart/chart.h \
  src/chart/plot.c src/chart/plot.h

CHART_LIBS = src/libchart.la $(DRAW_LIBS)

check_PROGRAMS += tests/chart/test_chart
tests_chart_test_chart_LDADD = tests/libprops.la $(CHART_LIBS) $(TEST_LIBS)
