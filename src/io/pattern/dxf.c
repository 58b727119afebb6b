#include "io/pattern/pattern_readers.h"
bool dxf_parse(PatternFile *file, const Text *text) { (void)text; return pattern_fail(file, 0, "x"); }
