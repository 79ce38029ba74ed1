# shellcheck shell=sh
# What the suites share. Files are in the working folder of the current check.
: "${root:?}" "${base:?}" "${hm=}"

series=${base##*/}
streams=$root/tests/hevcgen/streams
bin=$base/${VARIANT:-default}

hevcgen()   { "$bin/tests/hevcgen/hevcgen" "$@"; }
units()     { "$bin/list_units" "$@"; }
driver()    { "$bin/bsf_driver" "$@"; }
patched()   { "$bin/ffmpeg" -nostdin -nostats -hide_banner -y "$@"; }
unpatched() { "$base/unpatched/ffmpeg" -nostdin -nostats -hide_banner -y "$@"; }
stock()     { "${STOCK_FFMPEG:-/usr/bin/ffmpeg}" -nostdin -nostats -hide_banner -y "$@"; }

# fate BUILD TARGET... FATE's own absolute path would break at a space.
fate() {
    make -s -j"$(cpu_count)" TARGET_PATH=. -C "$@"
}

# ffmpeg_that TRAIT: whether the series under test has it. Each begins with a release.
ffmpeg_that() {
    case $1 in
        decodes-second-view|has-input-filters|keeps-spatial-boxes|reads-hevc-in-flv) \
            first_release_with=7.1 ;;
        frees-absent-pictures|takes-bla-for-duplicate|gives-setts-a-time-base) \
            first_release_with=7.1 ;;
        decodes-alpha|drops-damaged-pictures) \
            first_release_with=8.0 ;;
        passes-over-current-picture) \
            first_release_with=6.1 ;;
        reads-hevc-in-asf) \
            first_release_with=7.1 ;;
        reads-unofficial-flv) \
            first_release_with=8.0 ;;
        reads-hxvs) \
            first_release_with=8.1 ;;
        leaves-cover-art-out-of-V) \
            first_release_with=9.0 ;;
        *) echo "there is no trait $1" >&2; exit 1 ;;
    esac
    [ "$(echo "$series" | tr -d .)" -ge "$(echo "$first_release_with" | tr -d .)" ]
}

# series_runs REFERENCE: whether this series runs the FATE test of a reference that it installs.
series_runs() {
    case $1 in *-two-layers) ffmpeg_that decodes-second-view ;; esac
}

same() {
    [ "$1" = "$2" ] || { echo "expected '$2', got '$1'"; return 1; }
}

# Signals, a program that is not there, and the sanitizers' status. ffmpeg has others above 128.
is_crash() {
    case $1 in 99|126|127|132|134|135|136|137|139) ;; *) false ;; esac
}

# It must fail in the ordinary way: grep must have read its files, and nothing may crash.
fails() {
    fails_status=0
    "$@" || fails_status=$?
    if [ "$fails_status" = 0 ] || is_crash "$fails_status" || [ "$1$fails_status" = grep2 ]; then
        echo "exit status $fails_status, which is no ordinary failure: $*"
        return 1
    fi
}

exits() {
    wanted_status=$1 status=0
    shift
    "$@" || status=$?
    same "$status" "$wanted_status"
}

has() {
    grep -q -- "$1" "$2" || { echo "no '$1' in $2:"; cat "$2"; return 1; }
}

sum() {
    md5sum | cut -c 1-32
}

# note NAME KEY: the text after "# KEY: " in a description.
note() {
    sed -n "s/^# $2: //p" "$streams/$1.txt"
}

# generate NAME-OR-FILE: in.hevc, repaired.hevc, and the pictures in intended.yuv.
generate() {
    description=$1
    [ -f "$description" ] || description=$streams/$1.txt
    hevcgen stream "$description" >in.hevc
    hevcgen repaired "$description" >repaired.hevc
    hevcgen yuv "$description" >intended.yuv
}

# The MD5 of the pictures that were generated last.
intended() {
    sum <intended.yuv
}

# describe LINE...: a stream of tiny pictures.
describe() {
    printf '%s\n' 'set width=2 height=1 pcm_bits=1' "$@" >description
    generate description
}

# sanitized COMMAND...: run it on the build with the sanitizers.
sanitized() {
    bin=$base/${VARIANT:-sanitize}
    export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
    export TSAN_OPTIONS=exitcode=99
    "$@"
}

# filter FILTERS INPUT OUTPUT [OUTPUT OPTION]...; the messages go to the file log.
filter() {
    filter_list=$1 filter_in=$2 filter_out=$3
    shift 3
    patched -v repeat+info -i "$filter_in" -map 0:v:0 -c copy -copyinkf -bsf:v "$filter_list" \
        "$@" "$filter_out" 2>log || { cat log; return 1; }
}

# Raw streams have no timestamps, which containers need.
# shellcheck disable=SC2034 # for the suites
stamp='setts=ts=N*48000'

refs() {
    "${refs_bin:-$bin}/hevc-refs" "$@"
}

# timed RAW OUT [OUTPUT OPTION]...: at 25 pictures a second. 5.1 has a wrong TB, later series a
# wrong DURATION.
timed() {
    filter "setts=ts=$(ffmpeg_that gives-setts-a-time-base && echo 'round(N/25/TB)' ||
        echo 'N*DURATION')" "$@"
}

# in_file NAME FILE [OPTION]...: a generated stream in a container.
in_file() {
    generate "$1"
    shift
    timed in.hevc "$@"
}

# join_in_file FILE [OPTION]...: the stream "join", each picture at its place in output order.
join_in_file() {
    in_file join unordered.mp4
    step='PTS/max(N\,1)'
    place='N+between(N\,1\,8)*(2*mod(N\,2)-1)+2*eq(N\,9)-2*eq(N\,11)'
    filter "setts=pts=$step*($place):dts=if(lt(N\\,2)\\,N-2\\,$step*(N-2))" unordered.mp4 "$@"
}

# stamps FILE: the PTS of each picture that is shown, in seconds.
stamps() {
    "$bin/ffprobe" -v error -select_streams v:0 -show_entries packet=pts_time,flags \
        -of csv=p=0 "$1" |
        awk -F , 'NF > 1 && $2 !~ /D/ { print $1 }'
}

# with_audio X265-OPTIONS FILE [SIZE]
with_audio() {
    x265 1 "$1" video.mp4 "${3-}"
    stock -v error -i video.mp4 -f lavfi -i sine=d=4 -c:v copy -c:a aac "$2"
}

# seeds USUAL-COUNT
seeds() {
    seq "${FIRST_SEED:-1}" $((${FIRST_SEED:-1} + ${SEEDS:-$1} - 1))
}

# pictures patched|unpatched|stock|libde265|hm FILE [OUTPUT OPTION]...: their MD5.
pictures() {
    decoder=$1 coded=$2 decoded_status=0
    shift 2
    rm -f decoded.yuv
    if [ "$decoder" != libde265 ] && [ "$decoder" != hm ]; then
        "$decoder" -v repeat+warning -i "$coded" "$@" -fps_mode passthrough -an -f rawvideo \
            decoded.yuv
    else
        case $coded in
            *.hevc|*.bit|*.265) ;;
            *) stock -v error -i "$coded" -map 0:v:0 -c copy \
                -f hevc extracted.hevc; coded=extracted.hevc ;;
        esac
        case $decoder in
            # HM aborts on zeros at the end of a file, so an end of bitstream follows them.
            hm) printf '\0\0\1\112\1' | cat "$coded" - >ended.hevc &&
                "$hm" -b ended.hevc -o decoded.yuv ;;
            *)  "$(command -v libde265-dec265 || echo dec265)" -q -o decoded.yuv "$coded" ;;
        esac >&2
    fi 2>decoder.log || decoded_status=$?
    if [ "$decoder" = patched ] && is_crash "$decoded_status"; then
        echo "a crash of $decoder on $coded"
        return
    fi
    # Two decoders that show nothing must not agree.
    if [ -s decoded.yuv ]; then sum <decoded.yuv; else echo "nothing from $decoder on $coded"; fi
}

# plays MD5 FILE DECODER...: each shows the pictures with that MD5.
plays() {
    played_sum=$1 played=$2
    shift 2
    for player do
        [ "$player" != hm ] || [ -n "$hm" ] || continue
        same "$player: $(pictures "$player" "$played")" "$player: $played_sum"
    done
}

# misplays SUM FILE DECODER [OPTION]...: it shows pictures, but not those. A crash is no such case.
misplays() {
    played_sum=$1 played=$2 player=$3
    shift 3
    pictures "$player" "$played" "$@" >played.sum
    has '^[0-9a-f]*$' played.sum
    fails is_crash "$decoded_status"
    [ "$(cat played.sum)" != "$played_sum" ]
}

# packets FILE FILTERS: the extradata, and each packet's properties and checksum.
packets() {
    patched -v error -i "$1" -map 0:v:0 -c copy -copyinkf -bsf:v "$2" -f framecrc - >packets.crc
    has '^0,' packets.crc >&2
    sum <packets.crc
}

# outgrows FILTERS MESSAGE LAST-LINE LINE...: pad the last picture until its slice has 255 bytes.
outgrows() {
    bsf=$1 message=$2 last=$3
    shift 3
    for extension in $(seq 105 135); do
        describe "$@" "pps extension=$extension" "$last"
        driver -l 1 -e "$bsf" in.hevc >out.hevc 2>log || fails is_crash $?
        ! grep -q "$message" log || return 0
    done
    false
}

# summary FIELD: from report.json.
summary() {
    jq -r "select(.type == \"summary\").$1" report.json
}

# flags FILE: check 7.4.7.1 on FFmpeg's own trace, and list the flagged entries.
flags() {
    patched -v repeat+info -xerror -i "$1" -c copy -copyinkf -bsf:v trace_headers -f null - 2>trace
    awk -f "$root/tests/suite/conformance.awk" trace
}

# Bytes from pairs of hex digits, with any spaces between the pairs.
unhex() {
    awk -v digits=0123456789abcdef '{
        gsub(/ /, "")
        for (i = 1; i < length($0); i += 2)
            printf "\\0%o", 16 * index(digits, substr($0, i, 1)) + \
                            index(digits, substr($0, i + 1, 1)) - 17
    }' >escapes
    printf %b "$(cat escapes)"
}

# edit_bytes SED-SCRIPT: edit the input as one line of " xx" bytes.
edit_bytes() {
    { od -An -v -tx1 | tr -d '\n'; echo; } | sed "$1" | unhex
}

pristine=$base/unpatched/pristine

# Hard links are quick, and show if a script writes through them.
new_tree() {
    cp -Rl "$pristine" "$1" 2>/dev/null || cp -pR "$pristine" "$1"
}

copy_project() {
    mkdir "$1"
    (cd "$root" && tar cf - Makefile configure-wrapper.sh scripts command patches bsf \
        libavcodec-overlay tests fate-refs) |
        tar xf - -C "$1"
}
