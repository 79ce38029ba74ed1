clean::
	$(RM) $(CLEANSUFFIXES:%=libavcodec/bsf/hevc_common/%)

# hevc_mend/Makefile replaces this, as it comes with a decoder that detects joins.
HEVC_JOIN_OBJS = bsf/hevc_common/no_joins.o

# Each filter adds these to its own objects.
HEVC_COMMON_OBJS =                   \
    bsf/hevc_common/editor.o         \
    bsf/hevc_common/filter.o         \
    bsf/hevc_common/json.o           \
    bsf/hevc_common/lt_layout.o      \
    bsf/hevc_common/nal_framing.o    \
    bsf/hevc_common/param_store.o    \
    bsf/hevc_common/picture_reader.o \
    bsf/hevc_common/ref_syntax.o     \
    bsf/hevc_common/ref_tracker.o    \
    bsf/hevc_common/scan.o           \
    bsf/hevc_common/sei.o            \
    bsf/hevc_common/shared_file.o    \
    bsf/hevc_common/slice_header.o   \
    bsf/hevc_common/splice.o         \
    hevc/lt_resolve.o                \
    $(HEVC_JOIN_OBJS)                \
    $(HEVC_COMMON_OBJS-yes)

HEVC_COMMON_OBJS-$(HAVE_X86ASM) += bsf/hevc_common/scan_x86.o
