#!/bin/sh
# Make $BUILD/SERIES/src a patched FFmpeg tree and print $BUILD/SERIES.
# Reads BUILD, SERIES and FFMPEG_SRC. Exits 3 if no source is to be had.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

: "${BUILD:?}"
series=${SERIES-}
[ -z "$series" ] || is_series "$series" ||
    die "SERIES=$series is not supported (supported: $(all_series | paste -s -d ' ' -))"

# unpack TREE-OR-TARBALL. The user's own tree is only read.
unpack() {
    incoming=$BUILD/incoming
    rm -rf "$incoming"
    mkdir -p "$incoming"
    if [ -d "$1" ]; then
        (cd "$1" && tar cf - --exclude=./.git .) | tar xf - -C "$incoming" --no-same-owner
        chmod -R u+w "$incoming"
        [ ! -f "$incoming/ffbuild/config.mak" ] || make -s -C "$incoming" distclean >&2
    else
        tar xf "$1" -C "$incoming" --strip-components=1 --no-same-owner
    fi

    [ -f "$incoming/RELEASE" ] || die "$1 is not FFmpeg's source"
    release=$(cat "$incoming/RELEASE")
    found=$(series_for "$release")
    [ "${series:-$found}" = "$found" ] || die "$1 is FFmpeg $release, but SERIES is $series"
    series=$found

    rm -rf "${BUILD:?}/$series"
    mkdir "$BUILD/$series"
    mv "$incoming" "$BUILD/$series/src"
    printf '%s\n' "$1" >"$BUILD/$series/origin"
}

use_given_source() {
    [ -e "$FFMPEG_SRC" ] || die "FFMPEG_SRC=$FFMPEG_SRC does not exist"
    given=$(CDPATH='' cd -- "$(dirname -- "$FFMPEG_SRC")" && pwd)/$(basename -- "$FFMPEG_SRC")
    for known in ${series:-$(all_series)}; do
        origin=$BUILD/$known/origin
        if [ -f "$origin" ] && [ "$(cat "$origin")" = "$given" ] &&
           [ -z "$(find -H "$given" -name .git -prune -o -type f -newer "$origin" -print)" ]; then
            series=$known
            return
        fi
    done
    unpack "$given"
}

use_fetched_source() {
    for series in ${series:-$(cat "$BUILD/default-series" 2>/dev/null || all_series)}; do
        [ ! -f "$BUILD/$series/origin" ] || return 0
        status=0
        tarball=$("$root/scripts/fetch.sh" "$series") || status=$?
        case $status in
            0) unpack "$tarball"; return ;;
            3) say "FFmpeg $series is not on offer" ;;
            *) exit 1 ;;
        esac
    done
    say "no FFmpeg source found; pass FFMPEG_SRC=tree-or-tarball"
    exit 3
}

"$root/scripts/packages.sh" build
if [ -n "${FFMPEG_SRC-}" ]; then
    use_given_source
else
    use_fetched_source
fi
[ -n "${SERIES-}" ] || echo "$series" >"$BUILD/default-series"

messages=$("$root/configure-wrapper.sh" --no-configure "$BUILD/$series/src" 2>&1) || die "$messages"
printf "%s\n" "$messages" | grep 'untested\|lacks the stages' >&2 || :
echo "$BUILD/$series"
