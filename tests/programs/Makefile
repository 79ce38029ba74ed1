# Links the test programs with the libraries of an FFmpeg build.
# Run in that build's folder, where "project" links to this project.
include ffbuild/config.mak

HERE      = project/tests/programs
PROGRAMS  = bsf_bench bsf_driver bsf_example count_buffers list_units live_decoder lossy_link \
            lossy_relay lossy_rtp split_check surface_lists
LIBRARIES = $(foreach lib,avformat avcodec swresample avutil,$(wildcard lib$(lib)/lib$(lib).a))
SYSTEM    = $(foreach lib,avformat avcodec swresample avutil,$(EXTRALIBS-$(lib))) $(EXTRALIBS)
ALLOCATORS = malloc realloc posix_memalign av_fast_malloc av_fast_padded_malloc av_fast_realloc

all: $(PROGRAMS) mixer

bsf_bench bsf_driver: $(HERE)/packets.c $(HERE)/packets.h
bsf_driver: $(foreach part,failing_alloc run stress,$(HERE)/$(part).c $(HERE)/$(part).h)
bsf_driver: WRAP = $(ALLOCATORS:%=-Wl,--wrap=%)

live_decoder lossy_link lossy_rtp: $(HERE)/need.h
mixer: $(wildcard $(HERE)/mixer/*.[ch])

surface_lists: CPPFLAGS += -DHAVE_AV_CONFIG_H

split_fuzzer: WRAP = -DFUZZING -fsanitize=fuzzer
split_fuzzer: $(HERE)/split_check.c
cuts_fuzzer network_fuzzer: WRAP = -fsanitize=fuzzer
$(PROGRAMS) cuts_fuzzer network_fuzzer: %: $(HERE)/%.c

$(PROGRAMS) mixer split_fuzzer cuts_fuzzer network_fuzzer: $(LIBRARIES)
	$(CC) -I. -Isrc $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(WRAP) -o $@ $(filter %.c,$^) $(LIBRARIES) $(SYSTEM)
