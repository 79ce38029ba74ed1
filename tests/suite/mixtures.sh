# shellcheck shell=sh disable=SC2154
# hevc-refs repair on recordings that mix ordinary traits. tests/programs/mixer builds them, and
# tells the truth about each. Debian's FFmpeg and the unpatched one are the players.
# builds: unpatched

# settings NUMBER: x265's, which make other parameter sets.
settings() {
    case $1 in
        0) echo keyint=12:bframes=0:ref=2:ctu=32 ;;
        1) echo keyint=16:bframes=3:open-gop=1:sao=0 ;;
        2) echo keyint=12:bframes=2:open-gop=0:ctu=16:slices=3 ;;
        3) echo keyint=20:bframes=3:open-gop=1:ctu=16:slices=2:ref=1:signhide=0 ;;
        4) echo keyint=24:bframes=3:open-gop=0:ctu=32:weightp=0:cbqpoffs=3 ;;
    esac
}

# use_part SETTINGS NUMBER: adds 48 pictures that no other part has to the files parts and names.
use_part() {
    part=$tmp/part-$1-$2
    if [ ! -f "$part.crc" ]; then
        stock -v error -f lavfi \
            -i "testsrc2=s=96x64,hue=h=$(($2 * 29)),noise=alls=12:allf=t:all_seed=$1$2" \
            -frames:v 48 -c:v libx265 -preset veryfast -crf 26 -x265-params \
            "$(printf %s log-level=0:info=0:scenecut=0:frame-threads=1:pools=1: \
                open-gop=0:log2-max-poc-lsb=8: "$(settings "$1")")" \
            "$part.hevc"
        checksums stock "$part.hevc" >"$part.crc"
    fi
    echo "$part.hevc" >>parts
    cat "$part.crc" >>names
}

# use_audio aac|mp2|pcm|none: adds the names of its frames.
use_audio() {
    frames=$tmp/noise.$1
    case $1 in
        pcm)  seq 1 32 32000 >>names; return ;;
        none) return ;;
    esac
    if [ ! -f "$frames.crc" ]; then
        stock -v error -f lavfi -i anoisesrc=d=30:r=48000:seed=1 -b:a 64k "$frames"
        play stock "$frames" | cut -d ' ' -f 3 >"$frames.crc"
    fi
    cat "$frames.crc" >>names
}

# one_in N VALUE...: one of the values, or more often none.
one_in() {
    [ "$(draw "$1")" = 0 ] || { echo none; return; }
    shift
    pick "$@"
}

# Sets a variable for each trait. A container has only those that it can hold.
draw_traits() {
    in=$(pick ts ts ts vob mkv mkv mp4 mov hevc)
    sets=$(pick once repeated) end=$(one_in 3 ahead behind) delimiters=$(pick yes no)
    audio=$(pick aac aac none) gap=$(one_in 4 audio video) loss=$(one_in 2 pictures audio both)
    edit=none clock=none time=none repeat=none framing=none
    case $in in
        ts)   clock=$(one_in 2 restart wrap) repeat=$(one_in 5 yes) loss=$(pick "$loss" \
            "$loss" transport)
              time=$(one_in 2 picture audio missing) ;;
        vob)  clock=$(one_in 2 restart wrap) audio=$(pick mp2 none) time=missing ;;
        mkv)  audio=$(pick "$audio" pcm) time=$(one_in 2 picture audio missing) ;;
        mp4)  sets=$(pick "$sets" entries) edit=$(one_in 2 start skip inside) \
            time=$(one_in 6 missing) ;;
        mov)  sets=$(pick "$sets" entries) edit=$(one_in 2 start skip inside) \
            audio=$(pick aac pcm) ;;
        hevc) audio=none gap=none ;;
    esac
    case $in-$time in mkv-none|mp4-none) framing=$(one_in 5 slices) ;; esac
    # MOV counts the samples of PCM, and so has no gaps in it.
    [ "$in-$audio" != mov-pcm ] || { gap=$(one_in 4 video) loss=$(one_in 2 pictures); }
    # Without audio to run on, a long gap in a stream is a jump of its clock.
    [ "$audio" != none ] || gap=none

    out=$(pick mp4 mov mkv mkv ts ts hevc "$in")
    [ "$audio" != pcm ] || out=$(pick mov mkv)
    [ "$edit" != inside ] || out=$(pick mov "$in")
    options=$(pick '' --conceal --drop-damaged '--conceal --drop-damaged')$(pick '' ' --decode')
    [ "$out" != hevc ] || options="$options --drop-tracks"
}

# build SEED: leaves in.*, whole.hevc and truth.
build() {
    : >parts
    : >names
    setting=$(draw 5) changes=$(draw 2) first=$(draw 4)
    for number in $(seq 0 "$([ "$gap" = audio ] && echo 7 || echo $((1 + $(draw 2))))"); do
        [ "$changes" = 0 ] || setting=$(draw 5)
        use_part "$setting" $((first + number))
    done
    mv names picture.names
    : >names
    use_audio "$audio"
    set -- "seed=$1" "in=$in" "sets=$sets" "end=$end" "delimiters=$delimiters" "audio=$audio" \
        "gap=$gap" \
           "loss=$loss" "edit=$edit" "clock=$clock" "time=$time" "repeat=$repeat" "samples=$framing"
    echo "$* out=$out options=$options" "$(sed 's/.*part//' parts | xargs)"
    tr '\n' '\0' <parts | xargs -0 "$bin/mixer" "$@" "frames=$frames" >told
    { grep ^picture told | paste -d ' ' - picture.names; grep ^audio told |
        paste -d ' ' - names; } |
        grep -E '^(picture|audio) ' >truth
}

# play PLAYER FILE [INPUT OPTION]...: a line for each picture that it shows, and for each frame of
# audio that it would give to a decoder.
play() {
    player=$1 played=$2
    shift 2
    case $audio-$played in aac-*.ts|aac-*.aac) strip=aac_adtstoasc ;; *) strip=null ;; esac
    # Audio may start later than the probe of a stream reaches by default.
    "$player" -v error -copyts -analyzeduration 20M "$@" -i "$played" -map '0:v?' -map '0:a?' \
        -c:a copy -bsf:a "$strip" -copyinkf:a \
        -fps_mode passthrough -enc_time_base:v 1:90000 -f framecrc - >played.crc 2>player.log
    : >samples
    [ "$audio" != pcm ] || "$player" -v error "$@" -i "$played" -map 0:a -c copy -f s16le - |
        od -An -v -td2 -w2 >samples
    awk -F '[,:] *' -v pcm="$([ "$audio" = pcm ] && echo 1)" '
        /^#tb/         { split($2, base, "/"); unit[substr($1, 5)] = base[1] / base[2] }
        /^#media_type/ { is_video[substr($1, 13)] = $2 == "video" }
        /^#/           { next }
        is_video[$1]   { printf "picture %.4f %s\n", $3 * unit[$1], $6; next }
        !pcm           { if (!/F=0x5/) printf "audio %.4f %s\n", $3 * unit[$1], $6; next }
        { for (i = 0; i < $5 / 2 && (getline value <"samples") > 0; i++)
              if (value % 32 == 1 && !/F=0x5/)
                  printf "audio %.4f %d\n", $3 * unit[$1] + i / 1000, value }' played.crc
}

# judge [NAME=VALUE]...: see mixtures.awk.
judge() {
    awk -f "$root/tests/suite/mixtures.awk" wrong="$may_be_wrong" loss_stays="$verdict" "$@" truth \
        possible played
}

# list_possible PLAYER: at an end of sequence, decoders differ in what they discard. Of a loss that
# stays, they make what they can, so there the pictures count that they show in order from IN.
list_possible() {
    if [ "$end" = none ]; then cp picture.names possible; else checksums "$1" \
        whole.hevc >possible; fi
    [ "$verdict" = 1 ] || return 0
    checksums "$1" "in.$in" | awk '
        FILENAME == "possible" { place[$1] = NR; next }
        $1 in place            { name[++count] = $1 }
        END { for (i = 1; i <= count; i++) {
                  in_order = 1
                  for (j = 1; j <= count; j++)
                      if ((j - i) * (place[name[j]] - place[name[i]]) < 0)
                          in_order = 0
                  if (in_order) print name[i] } }' possible - >ordered
    mv ordered possible
}

# ahead_of PTS: a time at which out.ts has yet to bring that picture. FFmpeg seeks there by the
# DTS, and to any picture.
ahead_of() {
    "$bin/ffprobe" -v error -select_streams v -show_entries packet=pts_time,dts_time \
        -of csv=p=0 out.ts |
        awk -F , -v pts="$1" \
        'NF > 1 && !found && $1 > pts - 0.001 { found = 1; printf "%.3f", $2 - 0.2 }'
}

# From MPEG-TS to MPEG-TS, broken audio stays as it is.
is_passed_on() {
    case $in-$out-$loss-$time in ts-ts-transport-*|ts-ts-*-audio) ;; *) false ;; esac
}

# plays_well PLAYER: from the start, and after a seek to a key picture.
plays_well() {
    echo "played by $1"
    list_possible "$1"
    play "$1" "out.$out" >played
    ! is_passed_on || { grep ^picture played >pictures && mv pictures played; }
    case $out in
        hevc) judge; return ;;
        vob)  judge has_audio=1; return ;;
    esac
    judge has_audio="$(! is_passed_on && echo 1)" timed="$([ "$in-$loss" = hevc-none ] ||
        [ "$in" != hevc ] && echo 1)" \
          restarts="$([ "$clock" = restart ] && echo 1)"

    awk 'FILENAME == "truth" { if ($4 $5 == "goodkey") keys[$6]; next }
         $1 == "picture" && $3 in keys { print $2, $3; delete keys[$3] }' truth played >keys
    [ -s keys ] || return 0
    # shellcheck disable=SC2046 # the time and the name
    set -- "$1" $(sed -n "$((1 + $(draw "$(grep -c . keys)")))p" keys)
    [ "$out" != ts ] || set -- "$1" "$(ahead_of "$2")" "$3"
    echo "after a seek to $2"
    play "$1" "out.$out" -seek_timestamp 1 -noaccurate_seek -ss "$2" | grep ^picture >played
    judge from="$3"
}

plays_again() {
    checksums unpatched "out.$out" >once
    play_twice unpatched "out.$out" >twice
    cat once once | cmp - twice
}

# OUT is IN, so that must have played well as it was stored.
needed_nothing() {
    [ "$edit" = none ] || return 0
    list_possible unpatched
    play unpatched "out.$out" | grep ^picture >played
    case $clock-$time-$in in restart-*|*-missing-*|*-hevc) judge ;; *) judge timed=1 ;; esac
}

mixture() {
    seed_with "$1"
    draw 2 >/dev/null
    draw_traits
    build "$1"
    # shellcheck disable=SC2086 # the options
    refs repair $options "in.$in" "out.$out" >report && verdict=0 || verdict=$?
    cat report

    # A loss remains a finding only if no option was given against it.
    may_be_wrong=0
    case $loss/$options in
        none/*|audio/*)  same "$verdict" 0 ;;
        */--conceal*)    same "$verdict" 0; may_be_wrong=1 ;;
        */--drop-damaged*) same "$verdict" 0 ;;
        *)               [ "$verdict" -le 1 ]; may_be_wrong=1 ;;
    esac
    case $out in vob|hevc) ;; *) fails grep 'not kept: the \(timestamps of [0-9]\|division\)' \
        report ;; esac
    if cmp -s "in.$in" "out.$out"; then
        needed_nothing
        return
    fi
    [ "$in-$out-$repeat" != ts-ts-none ] || [ "$clock" = restart ] ||
        keeps_other_packets in.ts out.ts
    plays_well stock
    plays_well unpatched
    [ "$may_be_wrong" = 1 ] || plays_again
}

for seed in $(seeds 48); do
    check "seed $seed" mixture "$seed"
done
