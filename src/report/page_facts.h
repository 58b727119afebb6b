/* What the page knows of a run: its report, its scene, and its fabrics' curves. */
#ifndef DRAPE_REPORT_PAGE_FACTS_H
#define DRAPE_REPORT_PAGE_FACTS_H

#include "report/page.h"
#include "report/report.h"

/* NULL if memory ran out. */
json_t *page_facts(const Page *page);

#endif
