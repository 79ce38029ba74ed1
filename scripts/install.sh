#!/bin/sh
# install.sh install|uninstall PREFIX SUFFIX: for what is in $BUILD.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

: "${BUILD:?}"
prefix=$2 suffix=$3
private=$prefix/lib/hevc-lt

# put MODE FILE TARGET
put() {
    mkdir -p "${3%/*}"
    install -m "$1" "$2" "$3"
    echo "installed $3"
}

install_programs() {
    if [ -x "$BUILD/hevc-refs" ]; then
        put 755 "$BUILD/hevc-refs" "$prefix/bin/hevc-refs"
        put 644 "$root/command/hevc-refs.1" "$prefix/share/man/man1/hevc-refs.1"
    else
        echo 'This series has no hevc-refs.'
    fi
    for program in ffmpeg ffprobe; do
        put 755 "$BUILD/$program" "$prefix/bin/$program$suffix"
    done
    rm -rf "$private/ffmpeg"
    built=$BUILD/$(dirname "$(readlink "$BUILD/ffmpeg")")
    grep -q '^CONFIG_SHARED=yes' "$built/ffbuild/config.mak" || return 0
    for library in "$built"/lib*/lib*.so.*; do
        put 644 "$library" "$private/ffmpeg/${library##*/}"
    done
}

install_player() {
    rm -rf "$private/player"
    for file in "$BUILD"/player/lib/*; do
        put 644 "$file" "$private/player/${file##*/}"
    done
    chmod 755 "$private/player/with-hevc-lt"
    mkdir -p "$prefix/bin"
    ln -sf ../lib/hevc-lt/player/with-hevc-lt "$prefix/bin/with-hevc-lt"
    cat "$private/player/about"
}

if [ "$1" = install ]; then
    [ ! -x "$BUILD/ffmpeg" ] || install_programs
    [ ! -x "$BUILD/with-hevc-lt" ] || install_player
else
    for name in hevc-refs with-hevc-lt "ffmpeg$suffix" "ffprobe$suffix"; do
        rm -f "$prefix/bin/$name"
    done
    rm -rf "$prefix/share/man/man1/hevc-refs.1" "$prefix/share/hevc-refs" "$private"
fi
