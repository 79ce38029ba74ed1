#!/bin/sh
# packages.sh GROUP...: install the Debian packages that a kind of work lacks,
# or print the command if that is not allowed. A development package is a group of its own.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

missing=''

program() {
    command -v "$1" >/dev/null || missing="$missing ${2:-$1}"
}

header() {
    echo "#include <$1>" | cc -E - >/dev/null 2>&1 || missing="$missing $2"
}

package() {
    command -v dpkg-query >/dev/null || return 0
    dpkg-query -W -f '${Status}\n' "$1" 2>/dev/null | grep -q ' installed$' || missing="$missing $1"
}

for group do
    case $group in
        build)
            program cc gcc
            header stdio.h libc6-dev
            header zlib.h zlib1g-dev
            program patch
            program xz xz-utils
            case $(uname -m) in x86_64|amd64|i?86) program nasm ;; esac ;;
        test)
            program "${STOCK_FFMPEG:-/usr/bin/ffmpeg}" ffmpeg
            command -v dec265 >/dev/null || program libde265-dec265 libde265-examples
            program git
            program jq
            program mkvmerge mkvtoolnix
            program quilt ;;
        lint)
            program cppcheck
            program shellcheck ;;
        bench)
            program valgrind ;;
        fuzz)
            program clang
            set -- "$(clang --print-runtime-dir 2>/dev/null)"/libclang_rt.fuzzer*
            [ -e "$1" ] || missing="$missing libclang-rt-dev" ;;
        configs)
            program clang
            program pkg-config
            header va/va.h libva-dev
            header vdpau/vdpau.h libvdpau-dev ;;
        player)
            program nm binutils
            program pkg-config
            package dpkg-dev ;;
        test-player)
            program mpv
            program gst-launch-1.0 gstreamer1.0-tools
            for name in libav plugins-base plugins-good plugins-bad; do
                package "gstreamer1.0-$name"
            done ;;
        *-dev)
            package "$group" ;;
        *) die "unknown group $group" ;;
    esac
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" = 0 ]; then
    as_root='env'
elif sudo -n true 2>/dev/null; then
    as_root='sudo -n env'
fi
if [ -z "${as_root-}" ] || [ "${INSTALL_PACKAGES:-yes}" = no ] || ! command -v apt-get >/dev/null; then
    die "some packages are missing. On Debian, run: sudo apt-get install$missing"
fi

say "installing$missing"
$as_root apt-get -qq update >&2 || say "apt-get update failed; trying the lists at hand"
# shellcheck disable=SC2086 # one word a package
$as_root DEBIAN_FRONTEND=noninteractive apt-get -qq -y --no-install-recommends install $missing >&2
