#!/bin/sh
# test-configs.sh SERIES_DIR: build the configurations that prove the dependencies.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"
# shellcheck source=scripts/configure-options.sh
. "$root/scripts/configure-options.sh"

base=$1
"$root/scripts/packages.sh" configs
bare='--disable-everything --disable-autodetect --disable-doc --disable-programs --disable-asm
    --disable-avdevice --disable-avfilter --disable-avformat --disable-swscale --disable-swresample
    --optflags=-O1 --disable-debug'
# A shared library has to resolve every symbol, which a static one need not.
shared='--enable-shared --disable-static --extra-ldsoflags=-Wl,-z,defs'

# config NAME OPTIONS OBJECT...: build, and find each object made, or with ! not made.
config() {
    name=$1 options=$2
    shift 2
    "$root/scripts/build.sh" "$base" "config-$name" "$bare $options" >"$tmp/log" 2>&1 ||
        { tail -n 30 "$tmp/log"; die "$name does not build"; }
    for object do
        found=$(find "$base/config-$name/libavcodec" -name "${object#!}.o")
        case $object:$found in
            !*:?*) die "$name builds $found" ;;
            [!!]*:) die "$name lacks $object" ;;
        esac
    done
    echo "ok    $name"
}

make_tmp
config poc-msb-alone "$shared --enable-bsf=hevc_poc_msb" hevc_poc_msb '!hevcdec' '!hevc_rps'
config mend-alone "$shared --enable-bsf=hevc_mend" hevc_mend '!hevcdec' '!hevc_poc_msb'
config rps-alone "$shared --enable-bsf=hevc_rps" hevc_rps '!hevcdec' '!hevc_poc_msb'
config decoder-alone "$shared --enable-decoder=hevc" lt_resolve '!picture_reader'
config clang "$shared --cc=clang --enable-decoder=hevc --enable-bsf=hevc_poc_msb,hevc_mend,hevc_rps" hevc_poc_msb hevc_rps hevcdec

# The installed programs must load the libraries that were built with them, and not the system's.
shared_build=$base/shared-programs
FFMPEG_SRC=$base/src SERIES='' make -s -C "$root" BUILD="$shared_build" PREFIX="$tmp/prefix" \
    CONFIGURE_OPTS="$testable --enable-shared --disable-static --disable-asm --optflags=-O1" all install >"$tmp/log" 2>&1 ||
    { tail -n 30 "$tmp/log"; die 'the shared programs do not build'; }
for program in "$shared_build/ffmpeg" "$tmp"/prefix/bin/*; do
    libraries=$(ldd "$(readlink -f "$program")" | grep 'lib\(av\|sw\)')
    echo "$libraries" | grep -q libavcodec || die "$program is not linked to a shared libavcodec"
    ! echo "$libraries" | grep -v "=> \($tmp/prefix\|.*/shared-programs\)/" ||
        die "$program loads other libraries than its own"
done
"$tmp/prefix/bin/ffmpeg-hevc-lt" -bsfs 2>&1 | grep -q hevc_poc_msb || die 'it lacks our filter'
echo 'ok    shared programs'

config hardware "$shared --enable-decoder=hevc --enable-vaapi --enable-vdpau --enable-hwaccel=hevc_vaapi,hevc_vdpau" \
    vaapi_hevc vdpau_hevc
