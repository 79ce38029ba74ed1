#!/bin/sh
# build.sh SERIES_DIR VARIANT: bring the build in SERIES_DIR/VARIANT up to date.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"
# shellcheck source=scripts/configure-options.sh
. "$root/scripts/configure-options.sh"

base=$1 variant=$2
dir=$base/$variant
series=${base##*/}
filters=--enable-bsf=hevc_poc_msb,hevc_mend,hevc_rps
has_stage "$series" mend || filters=--enable-bsf=hevc_poc_msb

# Once make has read a dependency file, a header that is gone would stop it.
drop_stale_dependencies() {
    new_files | cksum | cmp -s - "$dir/file-list" && return
    find "$dir" -path '*/bsf/hevc*.d' -o -name 'hevc_rps*.d' -o -name 'lt_resolve.d' | sed 'p; s/d$/o/' | tr '\n' '\0' | xargs -0 rm -f
    new_files | cksum >"$dir/file-list"
}

# configure OPTIONS, which may hold shell quoting. Runs only after a change.
configure() {
    mkdir -p "$dir"
    [ -L "$dir/src" ] || ln -s ../src "$dir/src"
    drop_stale_dependencies
    options=$(printf '%s' "$*" | tr -s ' \n' ' ')
    wanted="$options $(cat "$dir/src/configure" "$dir/src/libavcodec/bitstream_filters.c" | cksum)"
    [ "$(cat "$dir/configured" 2>/dev/null)" != "$wanted" ] || return 0

    say "configuring $dir"
    rm -f "$dir/configured"
    eval "set -- $options"
    "$root/configure-wrapper.sh" --build-dir="$dir" "$base/src" "$@" >"$dir/configure.log" 2>&1 ||
        { cat "$dir/configure.log" >&2; exit 1; }
    printf '%s\n' "$wanted" >"$dir/configured"
}

# Programs must load our shared libraries and not the system's, both here and once installed.
# shellcheck disable=SC2016 # $ORIGIN is the loader's
find_own_libraries() {
    [ "$variant" != player ] || return 0 # its libavcodec works with the system's other libraries
    LD_RUN_PATH='$ORIGIN/../lib/hevc-lt/ffmpeg'
    for name in avcodec avdevice avfilter avformat avutil postproc swresample swscale; do
        LD_RUN_PATH=$LD_RUN_PATH:'$ORIGIN'/lib$name:'$ORIGIN'/../lib$name
    done
    export LD_RUN_PATH="$LD_RUN_PATH:"'$ORIGIN'
}

# Our make's variables (PREFIX, SAMPLES, ...) must not reach FFmpeg's.
compile() {
    [ -f "$dir/make.log" ] || say "building $dir, which takes a few minutes (log: $dir/make.log)"
    ! grep -q '^CONFIG_SHARED=yes' "$dir/ffbuild/config.mak" || find_own_libraries
    MAKEFLAGS='' make -C "$dir" -j"$(cpu_count)" "$@" >"$dir/make.log" 2>&1 ||
        { tail -n 40 "$dir/make.log" >&2; die "the build failed; see $dir/make.log"; }
}

# link_with FOLDER [TARGET]: run one of our Makefiles against this build's libraries.
link_with() {
    has_stage "$series" mend || return 0 # hevc-refs and the test programs need it
    [ "$(readlink "$dir/project")" = "$root" ] || { rm -f "$dir/project" && ln -s "$root" "$dir/project"; }
    makefile=project/$1/Makefile
    shift
    compile -f "$makefile" "$@"
}

test_programs() {
    link_with command
    link_with tests/programs
}

# Start from a copy of the default build, unless the copy is still current.
copy_default_build() {
    "$0" "$base" default
    [ -z "$(find "$dir/copied" -newer "$base/default/ffmpeg" \
                 -newer "$root/tests/programs/surface_lists.c" \
                 -newer "$root/tests/programs/live_decoder.c" \
                 -newer "$base/src/.hevc-long-term/files" 2>/dev/null)" ] || return 1
    rm -rf "$dir"
    cp -pR "$base/default" "$dir"
}

case $variant in
    default)
        [ "${CONFIGURE_OPTS-lean}" != lean ] || CONFIGURE_OPTS=$lean
        configure "$CONFIGURE_OPTS $filters ${EXTRA_CONFIGURE_OPTS-}"
        compile
        link_with command ;;
    programs)
        dir=$base/default
        compile tests/hevcgen/hevcgen
        test_programs ;;
    unpatched)
        # FFmpeg's own decoder with our tests: what users have today.
        copy_default_build || exit 0
        rm "$dir/src"
        cp -pR "$base/src" "$dir/src"
        mkdir "$dir/pristine"
        cp -pR "$base/src/." "$dir/pristine"
        "$root/configure-wrapper.sh" --revert "$dir/pristine" 2>/dev/null
        (cd "$dir/pristine" && find libavcodec -name 'hevcdec.[ch]' -o -path '*/hevc[/_]refs.c' \
                                               -o -path '*/hevc[/_]filter.c' \
                                               -o -path '*/hevc[/_]mvs.c' \
                                               -o -path '*/hevc[/_]cabac.c') |
            while read -r path; do cp "$dir/pristine/$path" "$dir/src/$path"; done
        # These need the patched context, and nothing calls them now.
        for name in conceal fill propagation; do
            [ ! -f "$dir/src/libavcodec/hevc/$name.c" ] || : >"$dir/src/libavcodec/hevc/$name.c"
        done
        compile ffmpeg
        link_with tests/programs surface_lists live_decoder
        touch "$dir/copied" ;;
    coverage)
        copy_default_build || exit 0
        objects=$(library_objects)
        # shellcheck disable=SC2086 # one word an object
        (cd "$dir" && rm $objects) && compile ECFLAGS='--coverage -O0' $objects
        sed 's/^LDFLAGS=/&--coverage /' "$base/default/ffbuild/config.mak" >"$dir/ffbuild/config.mak"
        touch -r "$base/default/ffbuild/config.mak" "$dir/ffbuild/config.mak"
        compile all tests/hevcgen/hevcgen
        test_programs
        touch "$dir/copied" ;;
    sanitize)
        flags='-fsanitize=address,undefined -fno-sanitize-recover=all'
        configure "$testable $filters --disable-asm --disable-swscale --disable-swresample
            --disable-network --disable-ffprobe --disable-stripping --assert-level=2
            --optflags=-O1 --enable-debug=1 --extra-cflags='$flags' --extra-ldflags='$flags'"
        compile all tests/hevcgen/hevcgen
        test_programs ;;
    threads)
        configure "$testable $filters --disable-asm --disable-swscale --disable-swresample
            --disable-network --disable-programs --disable-stripping --optflags=-O1 --enable-debug=1
            --extra-cflags=-fsanitize=thread --extra-ldflags=-fsanitize=thread"
        compile
        link_with tests/programs live_decoder ;;
    fuzz)
        flags='-fsanitize=address,undefined -fno-sanitize-recover=all'
        configure "$bare $filters --enable-decoder=hevc --enable-parser=hevc --cc=clang
            --disable-asm --disable-programs --disable-swscale --disable-swresample
            --disable-avfilter --disable-network --assert-level=2
            --optflags=-O1 --enable-ossfuzz --libfuzzer=-fsanitize=fuzzer
            --extra-cflags='$flags -fsanitize=fuzzer-no-link' --extra-ldflags='$flags'"
        mkdir -p "$dir/tools"
        compile tools/target_bsf_hevc_poc_msb_fuzzer tools/target_bsf_hevc_mend_fuzzer \
            tools/target_bsf_hevc_rps_fuzzer tools/target_dec_hevc_fuzzer
        link_with tests/programs split_fuzzer cuts_fuzzer network_fuzzer ;;
    player)
        # build.sh SERIES_DIR player SONAME OPTIONS
        configure "$4"
        compile "libavcodec/$3" ;;
    *)
        # Any other name is a one-off configuration.
        shift 2
        configure "$*"
        compile ;;
esac
