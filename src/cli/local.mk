bin_PROGRAMS = drape
drape_SOURCES = \
  src/cli/bench.c \
  src/cli/check.c \
  src/cli/commands.h \
  src/cli/examples.c src/cli/examples.h \
  src/cli/fabric.c \
  src/cli/lab.c \
  src/cli/main.c \
  src/cli/options.c src/cli/options.h \
  src/cli/progress.c src/cli/progress.h \
  src/cli/render.c \
  src/cli/run.c \
  src/cli/saving.c src/cli/saving.h \
  src/cli/signals.c src/cli/signals.h
drape_LDADD = src/libbench.la src/liblab.la $(OUTPUT_LIBS) $(DEPS_LIBS)

# The example scenes go in whole, with their meshes and subfolders.
scenesdir = $(pkgdatadir)/scenes
AM_CPPFLAGS += -DSCENES_DIR='"$(scenesdir)"'
SCENE_FILES_LIST = cd $(srcdir)/scenes && find . -type f ! -name '.*' ! -name '*~'

install-data-local: install-scenes
install-scenes:
	for file in $$($(SCENE_FILES_LIST)); do \
	  $(MKDIR_P) "$(DESTDIR)$(scenesdir)/$${file%/*}" && \
	  $(INSTALL_DATA) "$(srcdir)/scenes/$$file" "$(DESTDIR)$(scenesdir)/$$file" || exit 1; \
	done

uninstall-local: uninstall-scenes
uninstall-scenes:
	for file in $$($(SCENE_FILES_LIST)); do rm -f "$(DESTDIR)$(scenesdir)/$$file"; done
.PHONY: install-scenes uninstall-scenes

man_MANS = man/drape.1
bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = completion/drape
EXTRA_DIST += man/drape.1 man/drape-mpi.1

check_PROGRAMS += \
  tests/cli/test_fabric \
  tests/cli/test_lab \
  tests/cli/test_resume
tests_cli_test_fabric_LDADD = $(CLI_TEST_LIBS)
tests_cli_test_lab_LDADD = $(CLI_TEST_LIBS)
tests_cli_test_resume_LDADD = $(CLI_TEST_LIBS)
EXTRA_DIST += tests/cli/kept
