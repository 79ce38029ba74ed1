#!/bin/sh
# Build a patched libavcodec that can stand in for the system's, and $BUILD/with-hevc-lt.
# Reads BUILD and FFMPEG_SRC.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"
# shellcheck source=scripts/debian.sh
. "$root/scripts/debian.sh"

work=${BUILD:?}/player

# Sets $soname and $system, the newest libavcodec that the loader knows.
find_system_library() {
    found=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null |
            awk '$1 ~ /^libavcodec\.so\.[0-9]+$/ { print $1, $NF; exit }')
    [ -n "$found" ] || die 'this system has no shared libavcodec; install your player first'
    soname=${found%% *} system=${found#* }
}

# describe LIBRARY
describe() {
    [ -x "$tmp/describe" ] || cc -o "$tmp/describe" "$root/player/describe.c" -ldl
    "$tmp/describe" "$1"
}

# Unpack the source package of the system's library, with the distribution's patches, and print
# its folder.
fetch_distribution_source() {
    command -v dpkg-query >/dev/null || return 1
    owner=$(dpkg-query -S "*/$(basename "$(readlink -f "$system")")" 2>/dev/null) || return 1
    wanted=$(dpkg-query -W -f '${source:Package}=${source:Version}' "${owner%%: *}") || return 1
    if [ "$(cat "$work/source-package" 2>/dev/null)" != "$wanted" ]; then
        say "fetching the source package $wanted"
        rm -rf "$work/source" "$work/source-package"
        mkdir "$tmp/package"
        open_own_sources
        (cd "$tmp/package" && private_apt apt-get -qq source --download-only "$wanted" >&2) ||
            return 1
        dpkg-source -q --no-check --no-copy -x "$tmp"/package/*.dsc "$work/source" >&2 || return 1
        echo "$wanted" >"$work/source-package"
    fi
    echo "$work/source"
}

find_source() {
    [ -z "${FFMPEG_SRC-}" ] || { echo "$FFMPEG_SRC"; return; }
    fetch_distribution_source && return
    series=$(tested_series "${release#n}") ||
        die "found no source of FFmpeg $release; pass FFMPEG_SRC=tree-or-tarball"
    say "apt has no source of FFmpeg $release; taking FFmpeg's own $series"
    "$root/scripts/fetch.sh" "$series" || die 'pass FFMPEG_SRC=tree-or-tarball'
}

# version_in TREE MAJOR|MINOR
version_in() {
    sed -n "s/^#define LIBAVCODEC_VERSION_$2  *//p" "$1"/libavcodec/version*.h
}

# Programs check that the library is no older than the one that they were built with.
check_version() {
    system_minor=$(readlink -f "$system" | sed -n 's/.*\.so\.[0-9]*\.\([0-9]*\)\..*/\1/p')
    refusal="FFmpeg $(cat "$1/RELEASE") cannot stand in for the system's $release"
    [ "libavcodec.so.$(version_in "$1" MAJOR)" = "$soname" ] || die "$refusal"
    [ "$(version_in "$1" MINOR)" -ge "${system_minor:-0}" ] || die "$refusal"
}

needed_packages() {
    tr ' ' '\n' <"$tmp/system" |
        awk 'NR == FNR { has[$0]; next } $1 in has { print $2 }' - "$root/player/packages"
}

# Print the system's options, quoted, but for outside libraries that libavcodec does not use.
# All components stay, as the other libraries' choice of them decides what libavcodec exports.
configure_options() {
    eval "set -- $(sed -n 's/^configuration //p' "$tmp/system")"
    for option do
        case $option in
            --enable-gpl|--enable-version3|--enable-nonfree) ;;
            --enable-decoder=*|--enable-encoder=*|--enable-parser=*|--enable-bsf=*) ;;
            --enable-hwaccel=*|--enable-demuxer=*|--enable-muxer=*|--enable-filter=*) ;;
            --enable-*) grep -q -- "^$option " "$root/player/packages" || continue ;;
            --disable-stripping) continue ;;
        esac
        printf "'%s' " "$(printf %s "$option" | sed "s/'/'\\\\''/g")"
    done
    echo --enable-shared --disable-static --disable-programs --disable-doc --disable-debug \
        --extra-cflags=-DHEVC_SHOW_CONCEALED=1
}

exported_symbols() {
    nm -D --defined-only "$1" | awk '{ print $NF }' | sort
}

# check_library LIBRARY: it must have the system's symbols. Name the codecs that it lacks.
check_library() {
    exported_symbols "$system" >"$tmp/symbols"
    lacking=$(exported_symbols "$1" | comm -23 "$tmp/symbols" - | xargs)
    [ -z "$lacking" ] || die "the new library lacks symbols that the system's has: $lacking"

    describe "$1" >"$tmp/own" || die "the new library does not load with the system's others"
    grep -v '^release\|^configuration' "$tmp/system" | grep -vxFf "$tmp/own" >"$tmp/lacking" || :
    if [ -s "$tmp/lacking" ]; then
        say "left out: $(paste -s -d , "$tmp/lacking" | sed 's/,/, /g')"
    else
        say "it has all of the system's codecs and hardware back ends"
    fi
}

# tell_what_it_does SERIES
tell_what_it_does() {
    if has_stage "$1" mend; then
        echo 'with-hevc-lt PROGRAM resolves ambiguous HEVC references, and conceals losses.'
    else
        echo "with-hevc-lt PROGRAM resolves ambiguous HEVC references. On FFmpeg $1 it conceals"
        echo "no losses; that takes one of $(series_with mend | paste -s -d ' ' -)."
    fi
}

export LC_ALL=C
make_tmp
mkdir -p "$work"
"$root/scripts/packages.sh" build player
find_system_library
describe "$system" >"$tmp/system"
release=$(sed -n 's/^release //p' "$tmp/system")

source=$(find_source)
base=$(BUILD=$work SERIES='' FFMPEG_SRC=$source "$root/scripts/source.sh")
check_version "$base/src"
# shellcheck disable=SC2046 # one word a package
"$root/scripts/packages.sh" $(needed_packages)
"$root/scripts/build.sh" "$base" player "$soname" "$(configure_options)"

mkdir "$tmp/lib"
strip -o "$tmp/lib/$soname" "$base/player/libavcodec/$soname"
check_library "$tmp/lib/$soname"
install -m 755 "$root/player/with-hevc-lt.sh" "$tmp/lib/with-hevc-lt"
tell_what_it_does "${base##*/}" >"$tmp/lib/about"
# with-hevc-lt tells by this whether the system's library is still the one that ours was made for.
printf '%s\n' "$system" "$(basename "$(readlink -f "$system")")" "$(cksum <"$system")" \
    >"$tmp/lib/system"

rm -rf "${work:?}/lib"
mv "$tmp/lib" "$work/lib"
ln -sf player/lib/with-hevc-lt "$BUILD/with-hevc-lt"
printf '%s/' "$BUILD"
cat "$work/lib/about"
