# Tests that need the whole simulator: of its parts, of the shared library, and of the command.
check_LTLIBRARIES += tests/librun.la
tests_librun_la_SOURCES = \
  tests/energy/reference.c tests/energy/reference.h \
  tests/energy/reference_law.c tests/energy/reference_law.h \
  tests/energy/samples.h \
  tests/support/gap.c tests/support/gap.h \
  tests/support/insides.c tests/support/insides.h \
  tests/support/run.c tests/support/run.h \
  tests/support/shapes.c tests/support/shapes.h

CORE_TEST_LIBS = tests/librun.la src/libcore.la $(TEST_LIBS)
check_PROGRAMS += \
  tests/contact/test_collision \
  tests/contact/test_friction \
  tests/energy/test_kernels \
  tests/energy/test_reference \
  tests/fabric/test_law \
  tests/grid/test_grid \
  tests/parallel/test_team \
  tests/sim/test_acceptance \
  tests/sim/test_failure \
  tests/sim/test_invariance \
  tests/sim/test_motion \
  tests/sim/test_rest \
  tests/sim/test_strips \
  tests/solver/test_preconditioner \
  tests/solver/test_projection
tests_solver_test_projection_LDADD = $(CORE_TEST_LIBS)
tests_contact_test_collision_LDADD = $(CORE_TEST_LIBS)
tests_contact_test_friction_LDADD = $(CORE_TEST_LIBS)
tests_energy_test_kernels_LDADD = $(CORE_TEST_LIBS)
tests_energy_test_reference_LDADD = $(CORE_TEST_LIBS)
tests_fabric_test_law_LDADD = $(CORE_TEST_LIBS)
tests_grid_test_grid_LDADD = $(CORE_TEST_LIBS)
tests_parallel_test_team_LDADD = $(CORE_TEST_LIBS)
tests_sim_test_acceptance_LDADD = $(CORE_TEST_LIBS)
tests_sim_test_failure_LDADD = $(CORE_TEST_LIBS)
tests_sim_test_invariance_LDADD = $(CORE_TEST_LIBS)
tests_sim_test_motion_LDADD = $(CORE_TEST_LIBS)
tests_sim_test_rest_LDADD = $(CORE_TEST_LIBS)
tests_sim_test_strips_LDADD = $(CORE_TEST_LIBS)
tests_solver_test_preconditioner_LDADD = $(CORE_TEST_LIBS)

COLLIDE_TEST_SOURCES = tests/collide/watch.c tests/collide/watch.h
check_PROGRAMS += \
  tests/collide/test_layers \
  tests/collide/test_meshes \
  tests/collide/test_separation
tests_collide_test_layers_SOURCES = tests/collide/test_layers.c $(COLLIDE_TEST_SOURCES)
tests_collide_test_layers_LDADD = tests/libcrossings.la $(CORE_TEST_LIBS)
tests_collide_test_meshes_SOURCES = tests/collide/test_meshes.c $(COLLIDE_TEST_SOURCES)
tests_collide_test_meshes_LDADD = tests/libcrossings.la $(CORE_TEST_LIBS)
tests_collide_test_separation_LDADD = $(CORE_TEST_LIBS)

check_PROGRAMS += tests/sim/test_checkpoint
tests_sim_test_checkpoint_SOURCES = tests/sim/checkpoints.h tests/sim/checkpoints_state.c \
  tests/sim/test_checkpoint.c
tests_sim_test_checkpoint_LDADD = $(CORE_TEST_LIBS)

check_PROGRAMS += \
  tests/pattern/test_pieces \
  tests/pattern/test_seams
tests_pattern_test_pieces_LDADD = $(CORE_TEST_LIBS)
tests_pattern_test_seams_SOURCES = tests/pattern/test_seams.c $(COLLIDE_TEST_SOURCES)
tests_pattern_test_seams_LDADD = tests/libcrossings.la $(CORE_TEST_LIBS)

check_PROGRAMS += tests/sim/test_library
tests_sim_test_library_SOURCES = tests/sim/library.h tests/sim/library_manners.c \
  tests/sim/test_library.c
tests_sim_test_library_LDADD = libdrape.la $(TEST_LIBS) -ldl -lpthread

check_LTLIBRARIES += tests/cli/libcommand.la
tests_cli_libcommand_la_SOURCES = tests/cli/command.c tests/cli/command.h \
  tests/cli/relay.c tests/cli/relay.h
tests_cli_libcommand_la_CPPFLAGS = $(AM_CPPFLAGS) -DDRAPE_COMMAND='"$(abs_builddir)/drape$(EXEEXT)"'

CLI_TEST_LIBS = tests/cli/libcommand.la $(TEST_LIBS)
check_PROGRAMS += \
  tests/cli/test_run \
  tests/cli/test_usage
tests_cli_test_run_LDADD = $(CLI_TEST_LIBS)
tests_cli_test_usage_SOURCES = tests/cli/test_usage.c tests/cli/usage.h tests/cli/usage_guides.c
tests_cli_test_usage_LDADD = $(CLI_TEST_LIBS)
