# shellcheck shell=sh disable=SC2154
# Concealing at the settings that players have, and the flags that they get.
# builds: unpatched

cases=$samples/../network-cases

# Without WPP, a whole slice must end before it is proven.
use_one_slice() {
    [ -f "$tmp/one-slice.mp4" ] ||
        stock -v error -i "$(fine_footage 3)" -c:v libx265 -preset veryfast -crf 16 \
            -x265-params log-level=0:info=0:keyint=25:bframes=0:wpp=0 "$tmp/one-slice.mp4"
    use_transport one-slice "$tmp/one-slice.mp4"
}

# shown FILE [INPUT OPTION]...
shown() {
    shown_file=$1
    shift
    checksums patched "$shown_file" -show_concealed 1 "$@"
}

flagged_loss() {
    use_one_slice
    seed_with "${FIRST_SEED:-5}"
    for kind in P P P P key; do
        lose_part "$kind" >picture
        shown lossy.ts -threads 1 >one
        cat decoder.log >>logs
        shown lossy.ts -threads 4 | diff one -
    done
    has 'Concealing it' logs
}
check 'a loss that MPEG-TS flags is concealed as with one thread' flagged_loss

# A raw stream has no flag. At five pictures a second, even a busy machine keeps up.
paced_loss() {
    use_one_slice
    seed_with 5
    cp whole.ts lossy.ts
    spoil lossy.ts "$(awk '$1 == 8 { print $2 + 188 * int($3 / 3) }' whole.layout)" 188 </dev/null
    stock -v fatal -i lossy.ts -frames:v 12 -c copy lossy.hevc
    shown lossy.hevc -threads 1 >one
    has 'Concealing it' decoder.log
    # shellcheck disable=SC2046 # an option or none
    shown lossy.hevc -threads 4 -readrate 0.2 -probesize 32 \
        $(! ffmpeg_that has-input-filters || echo -readrate_initial_burst 0.01) | diff one -
}
check 'a loss in a paced stream is concealed as with one thread' paced_loss

# count_waits FILE: of pictures whose rows are held back until a slice ends.
count_waits() {
    patched -v debug -threads 4 -show_concealed 1 -i "$1" -f null - 2>log
    grep -c 'Threads waited' log || :
}

# waits_between LEAST MOST FILE
waits_between() {
    count_waits "$3" >waits
    cat waits
    [ "$(cat waits)" -ge "$1" ]
    [ "$(cat waits)" -le "$2" ]
}

few_waits() {
    use_one_slice
    stock -v error -stream_loop 7 -i "$tmp/one-slice.mp4" -c copy long.ts
    waits_between 0 0 long.ts
    "$bin/ffprobe" -v error -show_entries packet=pos -of csv=p=0 long.ts |
        awk -F , '$1 != "" && n++ % 100 == 10 { print $1 + 376 }' | sort -rn >places
    while read -r place; do
        spoil long.ts "$place" 188 </dev/null
    done <places
    stock -v fatal -i long.ts -c copy long.hevc
    waits_between 4 12 long.ts
    waits_between 4 40 long.hevc
}
check 'of 400 pictures with four losses, few wait for whole slices' few_waits

# flags FILE THREADS: a checksum and the flags of each frame.
flags() {
    "$bin/live_decoder" 0 "$1" "show_concealed=1:threads=$2" 2>log
}

# Which pictures are exact, Debian's FFmpeg tells from the undamaged stream.
flags_cover_damage() {
    use_transport "$1" "$2"
    checksums stock whole.ts >exact
    same "$(flags whole.ts 3 | grep -c ' ')" 0
    seed_with "${FIRST_SEED:-9}"
    for _ in $(seq 12); do
        lose_steadily 8 >/dev/null
        flags lossy.ts 1 >one
        same "$(grep -v ' ' one | grep -vxFf exact)" ''
        flags lossy.ts 4 >four
        same "$(grep -v ' ' four | grep -vxFf exact)" ''
        same "$(grep -n ' ' four | cut -d : -f 1)" "$(grep -n ' ' one | cut -d : -f 1)"
        cat one
    done >all
    has '^0x[0-9a-f]* derived$' all
}
with_b_pictures() { flags_cover_damage fine-3 "$(fine_footage 3)"; }
with_slices() { flags_cover_damage sliced "$(sliced_footage 2 0)"; }
check 'no frame that differs lacks a flag: B pictures' with_b_pictures
check 'no frame that differs lacks a flag: slices' with_slices

# flagged_are 'PLACE...' LINE...: of the frames that the description shows, counted from 1.
flagged_are() {
    wanted_places=$1
    shift
    printf '%s\n' 'set options=1' 'idr 0 I' "$@" >description
    generate description
    for threads in 1 4; do
        same "$(flags in.hevc "$threads" | grep -n derived | cut -d : -f 1 |
            xargs)" "$wanted_places"
    done
}
check 'the flag ends at a key picture' flagged_are '3 4' \
    'pic 1 P st=-1' 'pic 2 P st=-1 lost=1' 'pic 3..4 P st=-1' 'idr 0 I' 'pic 1 P st=-1'
check 'the flag ends at an intact long-term picture' flagged_are '3 4' \
    'pic 1 P lt=0' 'pic 2 P st=-1 lt=0 lost=1' 'pic 3..4 P st=-1 lt=0' 'pic 5 P lt=0' \
    'pic 6 P st=-1'
check 'the flag ends at a completed refresh' flagged_are '3 4 5' \
    'pic 1 P st=-1' 'pic 2 P st=-1 lost=1' 'pic 3 P st=-1' 'nal 4e0106012180' 'pic 4..7 P st=-1'
check 'a loss during a refresh outlasts it' flagged_are '4 5 6' \
    'pic 1 P st=-1' 'nal 4e0106012180' 'pic 2 P st=-1' 'pic 3 P st=-1 lost=1' 'pic 4..6 P st=-1'

# at_least DECIBELS DECODER FILE SOURCE FIRST: the PSNR of the pictures from that one on. Where a
# picture is missing, the one before it counts.
at_least() {
    "$2" -v fatal -threads 1 -flags output_corrupt -i "$3" -fps_mode passthrough -c:v rawvideo \
        shown.nut
    stock -v error -i shown.nut -vf fps=25 -c:v rawvideo even.nut
    stock -v error -r 25 -i even.nut -r 25 -i "$cases/$4" \
        -lavfi psnr=shortest=1:stats_file=psnr.log -f null -
    sed "1,${5}d; s/.*mse_y:\([^ ]*\).*/\1/" psnr.log | awk -v least="$1" '
        { sum += $1 }
        END { found = 10 * log(65025 * NR / sum) / log(10); print found; exit !(found >= least) }'
}

# both_fill_well DECIBELS FILE SOURCE FIRST
both_fill_well() {
    at_least "$1" patched "$cases/$2" "$3" "$4"
    refs repair --conceal "$cases/$2" out.ts
    at_least "$1" stock out.ts "$3" "$4"
}

plays_on() {
    same "$(shown "$cases/refresh-no-sei.ts" | grep -c .)" 119
    same "$(shown "$cases/smart-lost-idr.ts" | grep -c .)" 149
}

starts_with_real_picture() {
    checksums stock "$cases/snapshot.ts" | tail -n 25 >wanted
    shown "$cases/snapshot.ts" | diff wanted -
}

resumes_at_once() {
    checksums stock "$cases/recovery-zero.hevc" | sed 6,15d >wanted
    checksums patched "$cases/recovery-zero.hevc" | diff wanted -
}

# The last picture before the freeze is number 12. Colours carried downward are far from it.
fills_after_freeze() {
    patched -v fatal -threads 1 -i "$cases/freeze-then-key.hevc" -fps_mode passthrough \
        -frames:v 13 -c:v rawvideo shown.nut
    stock -v error -i shown.nut -vf 'select=gte(n\,11),crop=iw:ih/8:0:ih*7/8' \
        -fps_mode passthrough row%d.pgm
    stock -i row1.pgm -i row2.pgm -lavfi psnr -f null - 2>&1 | grep -o 'average:.*' >closeness
    has 'average:\(inf\|[3-9][0-9]\.\)' closeness
}

if [ -d "$cases" ]; then
    check 'show_concealed plays on after a loss' plays_on
    check one-ref-loss.ts both_fill_well 26 one-ref-loss.ts one-ref-source.hevc 1
    check refresh-no-sei.ts both_fill_well 40 refresh-no-sei.ts refresh-source.hevc 70
    check fill-worse.ts at_least 34 patched "$cases/fill-worse.ts" fill-worse-source.ts 20
    if ffmpeg_that drops-damaged-pictures; then
        check snapshot.ts starts_with_real_picture
        check recovery-zero.hevc resumes_at_once
        check freeze-then-key.hevc fills_after_freeze
    fi
else
    skip 'the files of network-cases' 'no SAMPLES'
fi
