# Links hevc-refs with the libraries of an FFmpeg build.
# Run in that build's folder, where "project" links to this project.
include ffbuild/config.mak

HERE      = project/command
OBJECTS   = $(patsubst $(HERE)/%.c,command/%.o,$(wildcard $(HERE)/*.c $(HERE)/*/*.c))
NAMES     = $(foreach lib,avformat avcodec swresample avutil,$(if $(wildcard lib$(lib)/lib$(lib)*.a lib$(lib)/lib$(lib)*$(SLIBSUF)),$(lib)))
LIBRARIES = $(foreach lib,$(NAMES),$(firstword $(wildcard lib$(lib)/lib$(lib)*.a lib$(lib)/lib$(lib)*$(SLIBSUF))))
SYSTEM    = $(foreach lib,$(NAMES),$(EXTRALIBS-$(lib))) $(EXTRALIBS)

hevc-refs: $(OBJECTS) $(LIBRARIES)
	@$(CC) $(LDFLAGS) -pthread -o $@ $(OBJECTS) $(LIBRARIES) $(SYSTEM) -lm
	@$(STRIP) $@

command/%.o: $(HERE)/%.c $(wildcard $(HERE)/*.h $(HERE)/*/*.h) ffbuild/config.mak
	@mkdir -p $(@D)
	@$(CC) -I. -Isrc -I$(HERE) -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 $(CFLAGS) -pthread -c -o $@ $<
