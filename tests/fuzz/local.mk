FUZZ_SOURCES = tests/fuzz/checkpoint.c tests/fuzz/targets.c tests/fuzz/targets.h

check_PROGRAMS += tests/fuzz/test_inputs
tests_fuzz_test_inputs_SOURCES = tests/fuzz/test_inputs.c $(FUZZ_SOURCES)
tests_fuzz_test_inputs_LDADD = src/libtimepar.la $(OUTPUT_LIBS) $(TEST_LIBS)

check_PROGRAMS += tests/fuzz/test_properties
tests_fuzz_test_properties_LDADD = tests/libcrossings.la src/libcore.la $(TEST_LIBS)

# Only tests/fuzz/run builds this, with clang.
EXTRA_PROGRAMS = tests/fuzz/fuzzer
tests_fuzz_fuzzer_SOURCES = tests/fuzz/fuzzer.c $(FUZZ_SOURCES)
tests_fuzz_fuzzer_LDADD = $(tests_fuzz_test_inputs_LDADD)
tests_fuzz_fuzzer_LDFLAGS = -XCClinker -fsanitize=fuzzer

EXTRA_DIST += tests/fuzz/run tests/fuzz/inputs
