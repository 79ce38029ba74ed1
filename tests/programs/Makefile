# Links the test programs with the libraries of an FFmpeg build.
# Run in that build's folder, where "project" links to this project.
include ffbuild/config.mak

HERE      = project/tests/programs
PROGRAMS  = bsf_bench bsf_driver bsf_example
LIBRARIES = $(foreach lib,avformat avcodec swresample avutil,$(wildcard lib$(lib)/lib$(lib).a))
SYSTEM    = $(foreach lib,avformat avcodec swresample avutil,$(EXTRALIBS-$(lib))) $(EXTRALIBS)

all: $(PROGRAMS)

bsf_bench bsf_driver: $(HERE)/packets.c $(HERE)/packets.h
bsf_driver: $(HERE)/failing_alloc.c $(HERE)/failing_alloc.h
bsf_driver: WRAP = -Wl,--wrap=malloc,--wrap=realloc,--wrap=posix_memalign

$(PROGRAMS): %: $(HERE)/%.c $(LIBRARIES)
	$(CC) -I. -Isrc $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(WRAP) -o $@ $(filter %.c,$^) $(LIBRARIES) $(SYSTEM)
