noinst_LTLIBRARIES += src/libreport.la
src_libreport_la_SOURCES = \
  src/report/page.c src/report/page.h \
  src/report/page_facts.c src/report/page_facts.h \
  src/report/report.c src/report/report.h \
  src/report/thumbnail.c src/report/thumbnail.h

REPORT_LIBS = src/libreport.la $(EXPORT_LIBS)

# page.c has the assembler take these in.
PAGE_FILES = src/report/page.html src/report/page.js src/report/page_charts.js
EXTRA_DIST += $(PAGE_FILES)
PAGE_OBJECT = src/report/page.lo
$(PAGE_OBJECT): $(PAGE_FILES)

TESTS += tests/report/test_page.py
EXTRA_DIST += tests/report/test_page.py tests/report/browser.py
