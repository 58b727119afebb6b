/* What the page knows of a run: its report, its scene, and its fabrics' curves. */
#ifndef DRAPE_IO_REPORT_PAGE_FACTS_H
#define DRAPE_IO_REPORT_PAGE_FACTS_H

#include "io/report/page.h"
#include "io/report/report.h"

/* NULL if memory ran out. */
json_t *page_facts(const Page *page);

#endif
