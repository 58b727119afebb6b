# Programs that use libdrape. They are installed as source.
exampledir = $(docdir)/examples
dist_example_DATA = examples/haptic.c
