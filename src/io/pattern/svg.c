#include "io/pattern/pattern_readers.h"
bool svg_parse(PatternFile *file, const Text *text) { (void)text; return pattern_fail(file, 0, "x"); }
