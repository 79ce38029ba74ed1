# shellcheck shell=sh disable=SC2154
# The decoder conceals damage as it plays.
# builds: unpatched sanitize

# use_tool NAME X265-OPTIONS [PIXEL-FORMAT]: of a size that splits the last CTBs.
use_tool() {
    [ -f "$tmp/$1.mp4" ] ||
        stock -v error -i "$(footage 2 0)" -frames:v 20 -vf "crop=328:200,format=${3:-yuv420p}" \
        -c:v libx265 \
            -preset veryfast -crf 12 -x265-params "log-level=0:info=0:scenecut=0:keyint=8:$2" \
            "$tmp/$1.mp4"
    use_transport "$1" "$tmp/$1.mp4"
}

shown() {
    checksums patched "$1" -flags output_corrupt -threads "$2" -thread_type "${3:-frame}"
}

# Whatever the buffers held, and however many threads there are.
is_repeatable() {
    "$bin/live_decoder" 0 "$1" >dark 2>log
    "$bin/live_decoder" 255 "$1" 2>log | diff dark -
    shown "$1" 1 >one
    shown "$1" 3 slice | diff one -
    (sanitized checksums patched "$1" -flags output_corrupt -threads 1) | diff one -
    shown "$1" 4 >four
    same "$(grep -c '^0x' four)" "$(grep -c . one)"
}

coding_tool() {
    use_tool "$@"
    seed_with "${FIRST_SEED:-7}"
    : >concealed
    for kind in first key P; do
        lose_part "$kind" >picture
        is_repeatable lossy.ts
        case $2 in *wpp=1*) diff one four ;; esac
        grep -c 'damaged concealed' dark >>concealed || :
    done
    has '^[1-9]' concealed
    lose_steadily 40 >/dev/null
    is_repeatable lossy.ts
}
check 'WPP' coding_tool wpp wpp=1:bframes=0
check 'no WPP, B pictures' coding_tool plain wpp=0:bframes=2
check 'slices, small CTBs' coding_tool slices wpp=1:slices=3:ctu=16:bframes=0
check '10 bit 4:2:2' coding_tool deep wpp=1:ctu=32:bframes=0 yuv422p10le
check '12 bit 4:4:4' coding_tool full wpp=0:bframes=0 yuv444p12le
check 'grey' coding_tool grey wpp=1:bframes=0 gray

# The lost segments were copies, so the generator knows what concealing must give.
constructed() {
    printf '%s\n' "set $1" 'idr 0 I' 'pic 1 P st=-1 copy=1 drop=2' 'pic 2 P st=-1' >description
    generate description
    plays "$(intended)" in.hevc patched
    misplays "$(intended)" in.hevc unpatched
    is_repeatable in.hevc
}
check 'a lost tile' constructed 'width=16 height=12 tiles=4 slices=3'
check 'a lost dependent segment' constructed 'width=4 height=4 slices=2 dependent=1 wpp=1'

# rows FILE TOP HEIGHT: of the second key picture, as the patched decoder shows them.
rows() {
    patched -v fatal -threads 1 -i "$1" -vf "select=eq(n\\,25)" -frames:v 1 -pix_fmt yuv420p \
        picture.yuv
    tail -c +$((480 * $2 + 1)) picture.yuv | head -c $((480 * $3)) | sum
}

# The second of four slices has the rows from 64 to 128, and loses its end.
whole_slices_stay() {
    use_transport sliced "$(sliced_footage 2 0)"
    cp whole.ts lossy.ts
    spoil lossy.ts "$(awk '$1 == 25 { print $2 + 188 * int($3 * 0.3) }' whole.layout)" \
        188 </dev/null
    [ "$(rows lossy.ts 0 270)" != "$(rows whole.ts 0 270)" ]
    same "$(rows lossy.ts 0 60)" "$(rows whole.ts 0 60)"
    same "$(rows lossy.ts 196 74)" "$(rows whole.ts 196 74)"
}
check 'whole slices stay exact' whole_slices_stay

# ground FILE: the mean Y, Cb and Cr of the last rows of the second key picture.
ground() {
    patched -v fatal -threads 1 -i "$1" \
        -vf 'select=eq(n\,25),crop=480:70:0:200,scale=1:1:flags=area' \
        -frames:v 1 -pix_fmt yuv444p -f rawvideo - | od -An -tu1
}

# fills_from_right_scene FILE SHARE: the second key picture is damaged after so much of its data.
# The decoder and the repair must come near the true colour, from which the wrong choice is far.
fills_from_right_scene() {
    use_transport "${1##*/}" "$1"
    cp whole.ts lossy.ts
    place=$(awk -v share="$2" '$1 == 25 { print $2 + 188 * int($3 * share) }' whole.layout)
    spoil lossy.ts "$place" 188 </dev/null
    refs repair --conceal lossy.ts repaired.ts
    for file in lossy.ts repaired.ts; do
        echo "$(ground "$file") $(ground whole.ts)" |
            awk '{ print; exit NF != 6 || ($1 - $4) ^ 2 + ($2 - $5) ^ 2 + ($3 - $6) ^ 2 > 50 ^ 2 }'
    done
}

new_scene() {
    fills_from_right_scene "$(cut_scene)" 0.85
}
check 'a new scene is not filled with the old one' new_scene

brighter_sky() {
    stock -v error -i "$(footage 0 0)" -vf "drawbox=h=64:c=silver:t=fill,hue=b='0.4*gte(n,25)'" \
        -c:v libx265 \
        -preset veryfast -x265-params log-level=0:info=0:keyint=25:scenecut=0:bframes=0:open-gop=0 \
        brighter.mp4
    fills_from_right_scene brighter.mp4 0.1
}
check 'a plain sky that gets brighter is no new scene' brighter_sky

conventions() {
    use_tool wpp wpp=1:bframes=0
    seed_with 1
    picture=$(lose_part key)
    "$bin/live_decoder" 0 lossy.ts >frames 2>log
    same "$(grep -n damaged frames | sed 's/0x[^ ]*//')" "$((picture + 1)): damaged concealed"
    same "$(grep -c 'Concealing it' log)" 1
    for setting in 0 deblock; do
        checksums patched lossy.ts -ec "$setting" >plain
        has 'damaged or incomplete.$' decoder.log
        fails grep "$(sed -n 's/ damaged concealed//p' frames)" plain
    done
    checksums patched lossy.ts -threads 1 >shown
    has "$(sed -n 's/ damaged concealed//p' frames)" shown
    fails patched -xerror -err_detect explode -i lossy.ts -f null - 2>log
}
check 'flags, the log, -ec and explode' conventions

# gains DECIBELS COUNT THREADS LOSS...: in the mean over so many trials on each of two sources.
gains() {
    least=$1 trials=$2
    shift 2
    seed_with 3
    for pan in 0 4; do
        use_transport "footage-$pan" "$(footage "$pan" 0)"
        for _ in $(seq "$trials"); do
            live_trial "$@"
        done
    done >scores
    cat scores
    awk -v least="$least" '{ gain += $2 - $1 } END { exit !NR || gain / NR < least }' scores
}
check 'one lost datagram' gains 4 5 1 lose_one_datagram
check 'steady loss, frame threads' gains 3 2 4 lose_steadily 40
check 'a lost IDR picture' gains 4 1 1 lose_key_picture

starts_at_recovery_point() {
    describe 'set options=1' skip 'idr 0 I' 'pic 1..4 P st=-1' start 'nal 4e0106012180' \
        'pic 5 I st=-1 hidden=1' 'pic 6 P st=-1 hidden=1' 'pic 7..9 P st=-1'
    same "$(patched -v error -f hevc -i in.hevc -fps_mode passthrough -f rawvideo - |
        sum)" "$(intended)"
}
check 'a start at a recovery point' starts_at_recovery_point

# resumes FILE COUNT: the file "all" has what Debian's ffmpeg shows. x265's refresh is not exact
# at first, so only the later pictures must match.
resumes() {
    checksums patched "$1" >shown
    same "$(grep -c '^0x' shown)" "$2"
    same "$(tail -n 60 shown | sum)" "$(tail -n 60 all | sum)"
}

# Of 150 pictures, number 30 is lost, and the next refresh goes from 50 to 74.
refresh_loss() {
    file=$mixed/refresh-loss.mkv
    checksums stock "$file" >all
    resumes "$file" $((30 + 76))
    same "$(checksums patched "$file" -ec 0 | grep -c '^0x')" 30
    filter 'noise=drop=lt(n\,49)' "$file" late.mkv
    resumes late.mkv 76
}

same_poc() {
    same "$(checksums patched "$mixed/same-poc.mkv" -flags output_corrupt | grep -c '^0x')" 76
    has 'POC 10 does not continue' decoder.log
    fails grep Duplicate decoder.log
}

if [ -d "$mixed" ]; then
    ! ffmpeg_that drops-damaged-pictures || check refresh-loss.mkv refresh_loss
    check same-poc.mkv same_poc
else
    skip 'refresh-loss.mkv and same-poc.mkv' 'no SAMPLES'
fi

# receive PATTERN: start that line of docs/live.md, with a port of our own.
receive() {
    port=$((20000 + $$ % 2000 * 4))
    grep "^ffmpeg .*$1" "$root/docs/live.md" | sed "s/:5000/:$port/" >script
    printf '%s\n' 'c=IN IP4 127.0.0.1' "m=video $port RTP/AVP 96" \
        'a=rtpmap:96 H265/90000' >camera.sdp
    PATH=$bin:$PATH timeout 100 sh script 2>log &
    receiver=$!
}

# A busy machine loses datagrams of its own, so half the pictures will do.
shows_stream() {
    wait "$receiver" || { cat log; false; }
    [ "$(checksums stock live.avi | grep -c '^0x')" -ge 25 ]
}

# over_lossy_link PATTERN FORMAT ADDRESS
over_lossy_link() {
    whole=$(fine_footage 0)
    receive "$1"
    "$bin/lossy_relay" 1 20 $((port + 2)) "$port" >lost &
    wait_for udp "$port"
    wait_for udp $((port + 2))
    patched -v error -re -i "$whole" -c copy -bsf:v hevc_mp4toannexb \
        -f "$2" "$3://127.0.0.1:$((port + 2))?pkt_size=1316"
    shows_stream
    wait
    has '^[1-9]' lost
    has 'Concealing it' log
}

over_rtsp() {
    whole=$(footage 0 0)
    receive rtsp:
    wait_for tcp "$port"
    patched -v error -re -i "$whole" -c copy -f rtsp -rtsp_transport tcp \
        "rtsp://127.0.0.1:$port/live"
    shows_stream
}

if [ -r /proc/net/udp ]; then
    check 'the line for UDP, as printed' over_lossy_link udp: mpegts udp
    check 'the line for RTP, as printed' over_lossy_link sdp rtp rtp
    check 'the line for RTSP, as printed' over_rtsp
else
    skip 'the lines for live streams' 'no way to see that a receiver listens'
fi
