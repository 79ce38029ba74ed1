#!/bin/sh
# fetch.sh SERIES: print the path of an FFmpeg tarball of that series, from the
# cache, Debian's source package or FFmpeg's site. Exits 3 if none has it.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"
# shellcheck source=scripts/debian.sh
. "$root/scripts/debian.sh"

series=$1

newest_version() {
    sort -t. -k3,3n | tail -n 1
}

from_cache() {
    version=$(for file in "$cache/ffmpeg-$series".*tar.xz; do
                  [ ! -f "$file" ] || basename "$file"
              done | newest_version)
    [ -n "$version" ] && echo "$cache/$version"
}

# keep FILE VERSION. The rename keeps a partial file from ever being found.
keep() {
    mkdir -p "$cache" && cp "$1" "$cache/partial$$" &&
        mv "$cache/partial$$" "$cache/ffmpeg-$2.tar.xz"
}

from_debian() {
    say "looking for FFmpeg $series among Debian's source packages"
    open_debian deb-src sid trixie bookworm || return 1

    package=$(private_apt apt-cache showsrc --only-source ffmpeg |
              sed -n "s/^Version: \([0-9]*:${series%.*}\.${series#*.}[.-].*\)/\1/p" | newest_version)
    [ -n "$package" ] || return 1
    version=${package#*:}
    version=${version%-*}
    (cd "$tmp" && private_apt apt-get -qq source --download-only --tar-only "ffmpeg=$package" >&2) || :
    file=$tmp/ffmpeg_$version.orig.tar.xz
    # apt may fail over Debian's own packaging tarball, which we do not need.
    private_apt apt-cache showsrc --only-source ffmpeg |
        grep -q "^ $(sha256_of "$file") .* ${file##*/}\$" && keep "$file" "$version"
}

sha256_of() {
    { sha256sum "$1" || shasum -a 256 "$1"; } 2>/dev/null | cut -d ' ' -f 1
}

from_release() {
    [ -f "$root/patches/$series/release" ] || return 1
    read -r version pinned <"$root/patches/$series/release"
    url=${FFMPEG_RELEASES:-https://ffmpeg.org/releases}/ffmpeg-$version.tar.xz
    say "downloading $url"
    if command -v curl >/dev/null; then
        curl -fsSL --connect-timeout 20 -o "$tmp/release" "$url"
    else
        wget -q -T 20 -O "$tmp/release" "$url"
    fi || return 1
    [ "$(sha256_of "$tmp/release")" = "$pinned" ] || die "$url does not have the pinned SHA-256"
    keep "$tmp/release" "$version"
}

make_tmp
from_cache || { { from_debian || from_release; } && from_cache; } || exit 3
