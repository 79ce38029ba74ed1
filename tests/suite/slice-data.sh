# shellcheck shell=sh disable=SC2154,SC2034
# Damage inside pictures: the decoder's check, hevc-refs --decode, and hevc_mend's part.
# builds: unpatched

# Leaves a line in $tmp/verdicts for each file with a wrong picture.
is_found() {
    number=$1
    damaged=$(inner_damage "$1")
    echo "$(recipe), $damaged"
    wrong=$(count_wrong stock "$damaged")
    # What the demuxer has seen needs no option.
    set -- --decode
    ! grep -q lost_ts_packets recipe || ! grep -q 'Packet corrupt' decoder.log || set --
    status=0
    refs check "$@" "$damaged" >out || status=$?
    cat out
    case $status in
        0) [ "$wrong" = 0 ] || echo "missed seed $number" >>"$tmp/verdicts"
           return ;;
        1) has '1 with findings' out ;;
        *) same "$status" 2
           has 'could not be read' out ;;
    esac
    [ "$wrong" = 0 ] || echo found >>"$tmp/verdicts"

    repairs_or_cannot "$damaged" out.mkv --drop-damaged "$@"
    [ -e out.mkv ] || return 0
    same "$(count_wrong stock out.mkv)" 0
    [ -s shown ]
}

# One in each hundred or part of it. A flipped sign bit, for one, leaves a valid stream.
detection_rate() {
    awk '/missed/ { print; missed++ } END { exit !NR || missed > int((NR + 99) / 100) }' \
        "$tmp/verdicts"
}

: >"$tmp/verdicts"
for seed in $(seeds 40); do
    check "seed $seed" is_found "$seed"
done
check 'of each 100 files with a wrong picture, or fewer, at most one is missed' detection_rate

# silent FILE: with each kind of threading.
silent() {
    for threading in '1' '3 -thread_type slice' '3 -thread_type frame'; do
        # shellcheck disable=SC2086 # the options
        patched -v warning -threads $threading -i "$1" -map 0:V -f null - 2>log
        fails grep 'slice data\|corrupt decoded' log
    done
}

healthy() {
    use_source rows "$1"
    silent source.mp4
    refs check --decode source.mp4
}
for variant in 0 1 2 3 4 5; do
    check "a healthy stream is no finding, variant $variant" healthy "$variant"
done

padding() {
    describe 'set width=6 height=4 slices=2 wpp=1' 'idr 0 I' 'pic 1..2 P st=-1'
    for bytes in '00 00 03 00 00 03' '5a 17 c3' "$(printf 'ff %.0s' $(seq 40))"; do
        edit_bytes "s/ 00 00 00 01 02 01/ $bytes&/g" <in.hevc >padded.hevc
        silent padded.hevc
    done
}
check 'padding is no damage' padding

# noticed SETTINGS: three bytes go from inside the second picture.
noticed() {
    describe "set width=16 height=8 $1" 'idr 0 I' 'pic 1..2 I'
    silent in.hevc
    spoil in.hevc $(($(wc -c <in.hevc) / 2)) 3 </dev/null
    for threading in '1' '3 -thread_type slice' '3 -thread_type frame'; do
        # shellcheck disable=SC2086 # the options
        set -- -threads $threading -i in.hevc -fps_mode passthrough -f framecrc -
        patched -v repeat+warning "$@" >shown 2>log
        same "$(grep -c 'slice data of POC 1 ' log) $(grep -c 'corrupt decoded frame' log)" '1 1'
        same "$(grep -c '^0,' shown)" 3
        fails patched -v quiet -xerror -err_detect explode "$@" >shown
    done
}
for settings in slices=1 'slices=4 dependent=1' wpp=1 'tiles=4 slices=2'; do
    check "the decoder notices and flags damage: $settings" noticed "$settings reorder=1"
done

# The data is intact, so only the hash can tell.
hash_kinds() {
    x265 0 "keyint=25:bframes=0:hash=$1" whole.hevc
    refs check --decode whole.hevc
    edit_bytes "s/\( 00 00 01 50 01 84 .. ..\) ../\1 5a/30" <whole.hevc >in.hevc
    refs check in.hevc
    exits 1 refs check --decode in.hevc >out
    has 'broken picture data at packet 29' out
}
for kind in 1 2 3; do
    check "picture hashes, kind $kind" hash_kinds "$kind"
done

hash_after_loss() {
    x265 0 keyint=25:bframes=0:hash=1 whole.hevc
    filter 'noise=drop=eq(n\,30)' whole.hevc in.hevc
    refs repair --decode --conceal in.hevc out.hevc >out
    has 'Track 0: added 1 stand-in' out
    same "$(checksums stock out.hevc | grep -c .)" 100
}
check 'a hash does not condemn the whole picture after a loss' hash_after_loss

# Pictures 4 and 5 predict from the flagged picture 3, and 6 does not.
flagged_packet() {
    describe 'idr 0 I' 'pic 1 P lt=0' 'pic 2..5 P st=-1 lt=0' 'pic 6 P lt=0'
    driver -i -m 3 hevc_mend=drop=damaged:strict=1:stats_file=report.json in.hevc >out.hevc
    same "$(jq -c 'select(.type == "suspect").packet' report.json) $(summary dropped)" '3 0'
    driver -m 3 hevc_mend=drop=damaged:corrupt=damaged:stats_file=report.json in.hevc >out.hevc
    same "$(jq -c 'select(.type == "damage") | [.packets, .corrupt, .dropped]' report.json)" \
        '[[[3,5]],1,3]'
}
check 'hevc_mend suspects a flagged packet, and drops it only if told' flagged_packet

# found FILE TEXT RIGHT [OPTION]...
found() {
    file=$seam_cases/$1 text=$2 right=$3
    cp "$seam_cases/source/$1.txt" source.crc
    shift 3
    exits 1 refs check "$@" "$file" >out
    has "$text" out
    exits 1 refs repair "$@" "$file" kept.mkv >out
    has 'broken picture data' out
    refs repair --drop-damaged "$@" "$file" out.mp4
    refs check --decode out.mp4
    same "$(tally stock out.mp4)" "$right 0 0"
}

discard_corrupt() {
    cp "$seam_cases/source/lost-cells.ts.txt" source.crc
    patched -v error -fflags +discardcorrupt -i "$seam_cases/lost-cells.ts" -c copy \
        -bsf:v hevc_mend=drop=damaged out.ts
    same "$(tally stock out.ts)" '71 0 0'
}

two_settings() {
    exits 1 refs check --decode "$seam_cases/two-settings.mp4" >out
    has 'wrong parameter sets at 0:00:02.021: 50 pictures' out
}

whole_sample() {
    silent "$1"
    refs check --decode "$1" >out || same $? 1
    has '^Files:' out
    fails grep 'broken picture data\|could not be read' out
}

if [ -d "$seam_cases" ]; then
    check lost-cells.ts found lost-cells.ts 'broken picture data at 0:00:01.021: 29 pictures' 71
    check zeroed.mp4 found zeroed.mp4 'broken picture data at 0:00:01.160' 80 --decode
    check two-settings.mp4 two_settings
    check appended-segments.ts refs check "$seam_cases/appended-segments.ts"
    check '-fflags +discardcorrupt' discard_corrupt
    # The capture ends inside its last picture.
    for file in "$samples"/hevc-conformance/* "$samples"/field/*; do
        [ "${file##*/}" = test-137.ts ] || check "${file##*/} is whole" whole_sample "$file"
    done
else
    skip 'the seam cases and the samples' 'no SAMPLES'
fi
