#!/bin/sh
# Run a program with the libavcodec that lies beside this script, in place of the system's.
set -eu

usage() {
    cat <<'END'
Usage: with-hevc-lt PROGRAM [ARGUMENT]...
       with-hevc-lt --check PROGRAM [ARGUMENT]...

Runs PROGRAM with the patched HEVC decoder. No system file is changed.

--check tells whether PROGRAM would load it. Given arguments, it runs PROGRAM
to see, as in: with-hevc-lt --check python3 -c 'import av'
Its exit status is 0 if so, 1 if not, and 2 if that is unknown.
END
}

stop() {
    echo "with-hevc-lt: $*" >&2
    exit 2
}

# Stop if the system's FFmpeg has changed so that our library does not fit it.
check_fit() {
    remedy="Run 'make player' again."
    [ -e "$system" ] || stop "the system no longer has $system. $remedy"
    now=$(basename "$(readlink -f "$system")")
    [ "$now" = "$system_version" ] ||
        stop "this library stands in for $system_version, but the system now has $now. $remedy"
    [ "$(cksum <"$system")" != "$system_sum" ] || return 0

    for library in "$ours" "${system%/*}"/libavformat.so.* "${system%/*}"/libavfilter.so.*; do
        [ -e "$library" ] || continue
        fault=$(ldd -r "$library" 2>&1 | grep 'undefined symbol\|not found' | head -n 1)
        [ -z "$fault" ] || stop "the system's FFmpeg has changed: $fault. $remedy"
    done
    echo "with-hevc-lt: the system's libavcodec has updates that this one lacks. $remedy" >&2
}

# linked_libavcodec FILE: print the path of each that the loader would take for it.
linked_libavcodec() {
    ldd "$1" 2>/dev/null | sed -n 's/^.*libavcodec[^ ]* => \(.*\) (0x.*/\1/p'
}

# decoder_plugin FILE: print the path of the plugin through which that program decodes.
decoder_plugin() {
    case $(ldd "$1" 2>/dev/null) in
        *libgstreamer-1.0*) echo "${system%/*}/gstreamer-1.0/libgstlibav.so" ;;
        *libvlc*)           echo "${system%/*}/vlc/plugins/codec/libavcodec_plugin.so" ;;
    esac
}

# loaded_libavcodec PROGRAM [ARGUMENT]...: run it, and print the path of each that it loads.
loaded_libavcodec() {
    logs=$(mktemp -d)
    LD_DEBUG=files LD_DEBUG_OUTPUT=$logs/log "$@" >&2 || :
    find "$logs" -type f -exec sed -n 's/.*calling init: \(.*libavcodec[-.][^/]*\)$/\1/p' {} + |
        sort -u
    rm -r "$logs"
}

check() {
    path=$(command -v "$1") || stop "there is no program $1"
    if [ $# -gt 1 ]; then
        found=$(loaded_libavcodec "$@")
    else
        found=$(linked_libavcodec "$path")
        [ -n "$found" ] || found=$(linked_libavcodec "$(decoder_plugin "$path")")
    fi

    others=$(printf '%s\n' "$found" | grep -vxF "$ours" | paste -s -d ' ' -)
    if [ -n "$others" ]; then
        echo "No: $1 loads a libavcodec of its own, $others."
        exit 1
    elif [ -n "$found" ]; then
        echo "Yes: $1 loads the patched libavcodec."
    elif grep -q 'Could not find ref with POC' "$path"; then
        echo "No: $1 has an HEVC decoder of its own built in."
        exit 1
    else
        echo "Unknown: $1 has not loaded a libavcodec. Add arguments with which it decodes video."
        exit 2
    fi
}

case ${1-} in
    -h|--help) usage; exit ;;
    --check)   [ $# -gt 1 ] || { usage >&2; exit 2; } ;;
    ''|-*)     usage >&2; exit 2 ;;
esac

folder=$(dirname "$(readlink -f "$0")")
case $folder in *[:\;]*) stop "the loader cannot take a folder with : or ; in its name" ;; esac
{ read -r system && read -r system_version && read -r system_sum; } <"$folder/system"
ours=$folder/${system##*/}
[ -f "$ours" ] || stop "$ours is missing. Run 'make player' again."
export LD_LIBRARY_PATH="$folder${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"

check_fit
[ "$1" = --check ] || exec "$@"
shift
check "$@"
