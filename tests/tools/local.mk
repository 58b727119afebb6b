TESTS += tests/tools/test_const.py tests/tools/test_layers.py
EXTRA_DIST += tests/tools/test_const.py tests/tools/test_layers.py tests/tools/trees.py
