# shellcheck shell=sh disable=SC2154
# The library of make player, in Debian's programs. Run by make test-player, which sets PLAYER.

launcher=${PLAYER:?}/with-hevc-lt
rm -f "$PLAYER/player/gains"
port=$((20000 + $$ % 2000 * 4))

# Each player_ function takes a launcher (or env), an input, and leaves shown.nut.
player_mpv() {
    "$1" mpv --no-config --really-quiet --network-timeout=2 --o=shown.nut --ovc=rawvideo "$2"
}

player_gstreamer() {
    case $2 in
        udp:*) source="udpsrc uri=$2 buffer-size=4000000 num-buffers=$3 ! tsdemux" ;;
        *)     source="filesrc location=$2 ! parsebin" ;;
    esac
    # shellcheck disable=SC2086 # a pipeline of several words
    "$1" timeout 60 gst-launch-1.0 -q $source ! h265parse ! avdec_h265 ! matroskamux ! \
        filesink location=shown.mkv
    stock -v error -i shown.mkv -fps_mode passthrough -c:v rawvideo shown.nut
}

# Without WPP, as cameras code it.
use_camera() {
    [ -f "$tmp/camera-$1.mp4" ] ||
        stock -v error -i "$(fine_footage "$1")" -c:v libx265 -preset veryfast -crf 16 \
            -x265-params log-level=0:info=0:keyint=25:bframes=0:wpp=0 "$tmp/camera-$1.mp4"
    use_transport "camera-$1" "$tmp/camera-$1.mp4"
}

from_file() {
    "$1" "$2" lossy.ts
}

# Send lossy.ts at its pace. GStreamer ends after so many datagrams, and mpv after a silence.
over_loopback() {
    datagrams=$((($(size_of lossy.ts) + 1315) / 1316))
    "$1" "$2" "udp://127.0.0.1:$port" "$datagrams" &
    receiver=$!
    wait_for udp "$port"
    gst-launch-1.0 -q filesrc location=lossy.ts blocksize=1316 ! \
        identity sleep-time=$((2000000 / datagrams)) ! udpsink host=127.0.0.1 \
        "port=$port" sync=false
    wait "$receiver"
}

# gains WAY PLAYER TRIALS LOSS...: at least 4 dB in the mean over the system's library.
gains() {
    way=$1 player=$2 trials=$3
    shift 3
    seed_with "${FIRST_SEED:-3}"
    for pan in 0 3; do
        use_camera "$pan"
        for _ in $(seq "$trials"); do
            span=$("$@")
            "$way" "$player" env >&2
            errors shown.nut >system.mse
            "$way" "$player" "$launcher" >&2
            errors shown.nut >ours.mse
            compare_errors "$span" system.mse ours.mse
        done
    done >scores
    awk -v label="$player $way $1" \
        '{ gain += $2 - $1 } END { printf "%s %.1f\n", label, gain / NR }' \
        scores | tee -a "$PLAYER/player/gains"
    cat scores
    awk '{ gain += $2 - $1 } END { exit !NR || gain / NR < 4 }' scores
}
for name in mpv gstreamer; do
    check "$name, single losses in a file" gains from_file "player_$name" 5 lose_one_datagram
    check "$name, steady loss in a file" gains from_file "player_$name" 3 lose_while_playing 10
    check "$name, steady loss over UDP" gains over_loopback "player_$name" 2 lose_while_playing 10
done

# shows PLAYER LAUNCHER FILE: the checksums of what it shows.
shows() {
    "$1" "$2" "$3" >&2
    checksums stock shown.nut
}

healthy_stream() {
    use_camera 3
    checksums stock whole.ts >wanted
    shows "$1" env whole.ts | diff wanted -
    shows "$1" "$launcher" whole.ts | diff wanted -
}

# The generator knows the pictures that were meant.
ambiguous_stream() {
    generate highest-poc
    stock -v fatal -r 25 -i in.hevc -c copy in.mp4
    "$1" "$launcher" in.mp4
    same "$(stock -v error -i shown.nut -fps_mode passthrough -f rawvideo - | sum)" "$(intended)"
    "$1" env in.mp4
    [ "$(stock -v error -i shown.nut -fps_mode passthrough -f rawvideo - | sum)" != "$(intended)" ]
}
for name in mpv gstreamer; do
    check "$name shows a healthy stream as before" healthy_stream "player_$name"
    check "$name shows an ambiguous stream as it was meant" ambiguous_stream "player_$name"
done

other_codec() {
    stock -v error -i "$(footage 2 0)" -frames:v 10 -c:v "$1" other.mkv
    checksums stock other.mkv >wanted
    shows player_mpv "$launcher" other.mkv | diff wanted -
}
check 'mpv plays H.264' other_codec libx264
check 'mpv plays VP9' other_codec libvpx-vp9

same_lists() {
    for list in vd ad hwdec; do
        mpv --no-config "--$list=help" >wanted
        [ "$(grep -c . wanted)" -gt 20 ]
        "$launcher" mpv --no-config "--$list=help" | diff wanted -
    done
}
check 'mpv lists all its decoders and hardware back ends' same_lists

tells_which_library() {
    for program in mpv gst-launch-1.0; do
        "$launcher" --check "$program" >out
        has '^Yes' out
    done
    "$launcher" --check mpv --version >out
    has '^Yes' out
    exits 1 "$launcher" --check "$bin/ffmpeg" >out
    has 'built in' out
    exits 2 "$launcher" --check sh >out
    has '^Unknown' out

    # As a wheel does, under a name of its own.
    echo 'int avcodec_version(void) { return 0; }' >own.c
    echo 'int avcodec_version(void); int main(void) { return avcodec_version(); }' >wheel.c
    cc -shared -fPIC -o libavcodec-1a2b.so.59 own.c
    cc -o wheel wheel.c -L. -l:libavcodec-1a2b.so.59 "-Wl,-rpath,$PWD"
    exits 1 "$launcher" --check ./wheel >out
    has 'of its own' out
    exits 1 "$launcher" --check ./wheel argument >out
    has 'of its own' out
}
check '--check tells which library a program loads' tells_which_library

# after_change SED-SCRIPT: run the launcher as if the system had been another at the build.
after_change() {
    rm -rf lib
    cp -R "$PLAYER/player/lib" lib
    sed "$1" "$PLAYER/player/lib/system" >lib/system
    lib/with-hevc-lt touch started 2>log
}

notices_changes() {
    exits 2 after_change '1s|^|/gone|'
    has 'no longer has' log
    exits 2 after_change '2s/$/0/'
    has 'now has' log
    [ ! -e started ]
    after_change '3s/^/1/'
    has 'has updates' log
    [ -e started ]
}
check "the launcher notices that the system's FFmpeg has changed" notices_changes

installed() {
    mkdir -p checkout/player
    cp -R "$PLAYER/player/lib" checkout/player
    cp -P "$launcher" checkout
    make -s -C "$root" BUILD="$PWD/checkout" PREFIX="$PWD/my prefix" install
    rm -r checkout
    use_camera 3
    lose_key_picture >/dev/null
    shows player_mpv "$launcher" lossy.ts >wanted
    shows player_mpv "$PWD/my prefix/bin/with-hevc-lt" lossy.ts | diff wanted -
    shows player_mpv env lossy.ts | fails cmp -s wanted -
    make -s -C "$root" BUILD="$PWD/checkout" PREFIX="$PWD/my prefix" uninstall
    same "$(find 'my prefix' ! -type d)" ''
}
check 'it works once installed, without the checkout' installed

debian_recipe() {
    mkdir project
    (cd "$root" && tar cf - --exclude=./build --exclude=./.git .) | tar xf - -C project
    cp -R "$PLAYER/player/source" ffmpeg-package
    release=$(sed 's/^\([0-9]*\.[0-9]*\).*/\1/' ffmpeg-package/RELEASE)
    sed -n '/^make export SERIES/,/^```/p' "$root/docs/building.md" |
        sed "\$d; s/5\\.1/$release/" >recipe
    (cd project && sh -e ../recipe)
    has hevc_poc_msb ffmpeg-package/libavcodec/bitstream_filters.c
    [ -f ffmpeg-package/libavcodec/bsf/hevc_poc_msb.c ]
}
if [ -d "$PLAYER/player/source/debian" ]; then
    check "the recipe for Debian's source package, as printed" debian_recipe
else
    skip "the recipe for Debian's source package" 'apt has no source of this FFmpeg'
fi
