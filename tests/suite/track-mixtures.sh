# shellcheck shell=sh disable=SC2154
# hevc-refs repair on recordings with many tracks, which Debian's FFmpeg has muxed.

# video plain|stills NUMBER: prints the name of four seconds of pictures, or of those with pauses.
video() {
    [ -f "$tmp/$1-$2.mkv" ] || {
        pauses=0
        [ "$1" = plain ] || pauses="$((3 + $2 * 19))*gte(N,$((24 + $2)))+12*gte(N,70)"
        stock -v error -f lavfi \
            -i "testsrc2=s=96x64:d=4,hue=h=$(($2 * 40)),setpts='PTS+($pauses)/TB'" \
            -fps_mode vfr -c:v libx265 -preset veryfast -x265-params \
            "log-level=0:info=0:scenecut=0:keyint=25:open-gop=0:bframes=$(($2 % 2 * 3))" \
            "$tmp/$1-$2.mkv"
    }
    echo "$tmp/$1-$2.mkv"
}

# audio CODEC: prints the name of four seconds of noise.
audio() {
    case $1 in
        switch) set -- "$tmp/switch.aac" ;;
        latm)   set -- "$tmp/noise.latm" -c:a aac -f latm ;;
        opus)   set -- "$tmp/noise.opus" -c:a libopus ;;
        truehd) set -- "$tmp/noise.thd" -strict experimental ;;
        *)      set -- "$tmp/noise.$1" ;;
    esac
    audio_file=$1
    shift
    [ -f "$audio_file" ] || case $audio_file in
        *switch.aac) for channels in 2 6; do
                         stock -v error -f lavfi -i anoisesrc=d=2:seed=1 -ac "$channels" -f adts -
                     done >"$audio_file" ;;
        *) stock -v error -f lavfi -i anoisesrc=d=4:seed=1 -ac 2 "$@" "$audio_file" ;;
    esac
    echo "$audio_file"
}

# holds CONTAINER CONTENT
holds() {
    case $2-$1 in
        latm-*ts|switch-*ts|truehd-mkv|srt-mkv|mov_text-mp4) ;;
        latm-*|switch-*|truehd-*|srt-*|mov_text-*|opus-m2ts) false ;;
    esac
}

draw_traits() {
    in=$(pick ts ts m2ts mkv mkv mp4 mp4)
    out=$(pick "$in" "$in" ts mkv mp4)
    pace=$(pick plain plain stills) programs=1 subtitles='' has_chapters=no fragments=no \
        audio_codecs=''
    for _ in $(seq "$(draw 4)"); do
        codec=$(pick aac ac3 eac3 opus latm truehd switch)
        ! holds "$in" "$codec" || audio_codecs="$audio_codecs $codec"
    done
    case $in in
        ts)  programs=$(pick 1 2) ;;
        mkv) subtitles=$(pick '' srt) has_chapters=$(pick yes no) ;;
        mp4) subtitles=$(pick '' mov_text) has_chapters=$(pick yes no) \
            fragments=$(pick yes no no) ;;
    esac
    # FFmpeg's muxer gives the tracks of a Blu-ray stream types that it does not know again.
    [ "$in" != m2ts ] || audio_codecs=$(pick '' ' ac3')
    [ "$fragments" = no ] || has_chapters=no subtitles=''
}

build() {
    printf '%s\n' 1 '00:00:01,000 --> 00:00:02,000' one '' 2 '00:00:02,500 --> 00:00:03,000' \
        two >text.srt
    printf '%s\n' ';FFMETADATA1' '[CHAPTER]' TIMEBASE=1/10 START=0 END=15 title=a \
                  '[CHAPTER]' TIMEBASE=1/10 START=15 END=40 title=b >chapters.txt
    set -- -i "$(video "$pace" "$(draw 4)")"
    maps='-map 0' count=1
    for file in $(for codec in $audio_codecs; do audio "$codec"; done) ${subtitles:+text.srt}; do
        set -- "$@" -i "$file"
        # With delay_moov, the muxer does not always insert this filter itself.
        case $fragments:$file in yes:*aac*) maps="$maps -bsf:$count aac_adtstoasc" ;; esac
        maps="$maps -map $count" count=$((count + 1))
    done
    if [ "$programs" = 2 ]; then
        set -- "$@" -i "$(video plain 3)" -bsf:v:1 "noise=drop=eq(n\\,$((2 + $(draw 90))))" \
            -program "$(seq -s : -f 'st=%g' 0 $((count - 1)))" -program "st=$count"
        maps="$maps -map $count"
    fi
    [ "$has_chapters" = no ] || set -- "$@" -i chapters.txt -map_chapters "$count"
    [ "$fragments" = no ] || set -- "$@" -movflags frag_keyframe+delay_moov
    # shellcheck disable=SC2086 # the options
    stock -v error "$@" $maps -c copy -c:s "${subtitles:-copy}" -strict experimental \
        -bsf:v:0 "noise=drop=eq(n\\,$((2 + $(draw 20))))" "in.$in"
}

# The pictures from the last key picture on, with their times.
last_pictures() {
    stock -v fatal -copyts -i "$1" -map "0:v:$2" -fps_mode passthrough -enc_time_base 1:1000 \
        -f framecrc - |
        awk -F ', *' '!/^#/ { if (!count++) origin = $3;
                              printf "%.1f %s\n", ($3 - origin + 2) / 1000, $6 }' |
        tail -n 20
}

mixture() {
    seed_with "$1"
    draw 2 >/dev/null
    draw_traits
    echo "in=$in out=$out pace=$pace programs=$programs fragments=$fragments:" \
        "$audio_codecs $subtitles"
    build
    status=0
    refs repair "$(pick --conceal --drop-damaged)" "in.$in" "out.$out" >report 2>log || status=$?
    cat report log
    for content in $audio_codecs $subtitles; do
        ! holds "$out" "$content" || continue
        [ "$status" = 2 ] || continue
        has 'cannot hold track' log
        return
    done
    same "$status" 0

    last_pictures "in.$in" 0 >wanted
    [ -s wanted ]
    last_pictures "out.$out" 0 | diff wanted -
    case $in-$out in *ts-*ts) keeps_other_packets "in.$in" "out.$out"; return ;; esac
    number=0
    for codec in $audio_codecs; do
        keeps_track "in.$in" "out.$out" "a:$number"
        number=$((number + 1))
    done
    [ -z "$subtitles" ] || keeps_track "in.$in" "out.$out" s:0
    chapters "in.$in" >in.chapters
    chapters "out.$out" >out.chapters
    cmp -s in.chapters out.chapters || has 'not kept: .*chapter' report
}

for seed in $(seeds 40); do
    check "seed $seed" mixture "$seed"
done
