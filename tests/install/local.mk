EXTRA_DIST += tests/install/check

installcheck-local:
	bindir='$(bindir)' libdir='$(libdir)' pkgconfigdir='$(pkgconfigdir)' mandir='$(mandir)' \
	  scenesdir='$(scenesdir)' exampledir='$(exampledir)' bashcompletiondir='$(bashcompletiondir)' \
	  sourcedir='$(abs_srcdir)' programs='$(bin_PROGRAMS)' version='$(VERSION)' \
	  CC='$(CC)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)' bash $(srcdir)/tests/install/check
