/* What the page knows of a run: its report, its scene, and its fabrics' curves. */
#ifndef DRAPE_OUTPUT_PAGE_FACTS_H
#define DRAPE_OUTPUT_PAGE_FACTS_H

#include "output/page.h"
#include "output/report.h"

/* NULL if memory ran out. */
json_t *page_facts(const Page *page);

#endif
