# Builds a patched FFmpeg under build/. The targets and variables are described
# in docs/building.md. Settings can be kept in config.mk.
-include config.mk

BUILD          ?= build
SAMPLES        ?= $(wildcard ../shared/samples)
CONFIGURE_OPTS ?= lean
PREFIX         ?= /usr/local
PROGRAM_SUFFIX ?= -hevc-lt
TREE           ?= $(BUILD)/edit
BASE           ?= upstream

export BUILD SERIES FFMPEG_SRC FFMPEG_CACHE SAMPLES CONFIGURE_OPTS EXTRA_CONFIGURE_OPTS
export JOBS INSTALL_PACKAGES STOCK_FFMPEG SEEDS FIRST_SEED FUZZ_SECONDS FUZZ_TARGETS TESTS
export STAGE

# Leaves the series' folder, with an up-to-date patched source, in $$base.
SOURCE = base=$$(scripts/source.sh)
PROGRAMS = ffmpeg ffprobe

all:
	@$(SOURCE) && scripts/build.sh "$$base" default && \
	for p in $(PROGRAMS) hevc-refs; do ln -sf "$${base##*/}/default/$$p" "$(BUILD)/$$p"; done

demo picture bench results rps-table coverage: all
	@$(SOURCE) && scripts/$@.sh "$$base"

fuzz lint export test-configs:
	@$(SOURCE) && scripts/$@.sh "$$base"

test: all
	@$(SOURCE) && tests/run.sh "$$base"

test-long: all
	@$(SOURCE) && SEEDS=$${SEEDS:-1000} tests/run.sh "$$base" properties

test-crashes: all
	@$(SOURCE) && SEEDS=$${SEEDS:-20000} tests/run.sh "$$base" crashes
	@$(SOURCE) && SEEDS=$$(($${SEEDS:-20000} / 40)) VARIANT=threads tests/run.sh "$$base" crashes

fate: all
	@$(SOURCE) && tests/run.sh "$$base" fate

test-all:
	@scripts/test-all.sh

edit-tree:
	@$(SOURCE) && scripts/edit-tree.sh "$$base" "$(TREE)"
	@echo 'Edit the commits in $(TREE), then run: make import TREE=$(TREE)'

import:
	@scripts/import.sh "$(TREE)" "$(BASE)"

player:
	@player/build.sh

test-player: all player
	@scripts/packages.sh test-player
	@$(SOURCE) && PLAYER=$$(cd "$(BUILD)" && pwd) tests/run.sh "$$base" player

# Installs what the last make built, whatever its series and options.
install:
	@test -x "$(BUILD)/with-hevc-lt" || \
	    { test -x "$(BUILD)/ffmpeg" && test -L "$(BUILD)/hevc-refs"; } || $(MAKE) all
	@scripts/install.sh install "$(DESTDIR)$(PREFIX)" "$(PROGRAM_SUFFIX)"

uninstall:
	@scripts/install.sh uninstall "$(DESTDIR)$(PREFIX)" "$(PROGRAM_SUFFIX)"

dist:
	@scripts/dist.sh

# Spares an edit tree, which may hold work.
clean:
	rm -rf "$(BUILD)"/[0-9]* "$(BUILD)/default-series" "$(BUILD)/demo" "$(BUILD)/incoming"
	rm -rf "$(BUILD)/hevc-refs" "$(BUILD)/hevc-refs.d" "$(BUILD)/player" "$(BUILD)/with-hevc-lt"
	for p in $(PROGRAMS); do rm -f "$(BUILD)/$$p"; done

.NOTPARALLEL:
.PHONY: all demo picture bench results rps-table coverage fuzz lint export test-configs test test-long fate \
        test-crashes test-player player test-all edit-tree import install uninstall dist clean
