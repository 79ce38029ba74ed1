# shellcheck shell=sh disable=SC2154
# Seeded streams with joins or losses, and how to judge what a decoder makes of them.
# Each maker takes a seed. It leaves in.hevc, and in the file truth a line for each
# picture in output order, as "hevcgen list" prints it. Joins also leave part?.hevc.

structure() {
    awk -v kind="$1" -v seed="$2" -v part="${3-}" -f "$root/tests/suite/structures.awk"
}

# checksums DECODER FILE [INPUT OPTION]...: of each picture; the messages go to decoder.log.
checksums() {
    decoder=$1 coded=$2
    shift 2
    [ -s "$coded" ] || { echo "there is no $coded" >&2; return 1; }
    decoder_status=0
    "$decoder" -v repeat+warning "$@" -i "$coded" -map 0:V:0 -fps_mode passthrough \
        -f framecrc - >frames.crc 2>decoder.log || decoder_status=$?
    sed -n 's/^0,.* \(0x[0-9a-f]*\).*/\1/p' frames.crc
    # The line spoils a comparison even where a pipe hides the status.
    ! is_crash "$decoder_status" || { echo "$decoder crashed on $coded"; return 1; }
}

# advised_options FILE: a line for each repair that this output of "hevc-refs check" offers.
advised_options() {
    more=$(grep -o 'Give it --[a-z-]*' "$1" | cut -d ' ' -f 3 | xargs)
    sed -n 's/repair mends this/repair loses/; s/No repair leaves.*//; p' "$1" |
        grep -o 'repair [a-z -]*loses' | sed "s/^repair//; s/loses\$/$more/" | sort -u
}

# play_twice DECODER FILE: the same for a file that loops. In a stream without an index, FFmpeg
# seeks past the first key picture.
play_twice() {
    case $2 in
        *.ts|*.vob|*.hevc) cat "$2" "$2" >"twice-$2" && checksums "$1" "twice-$2" ;;
        *)                 checksums "$1" "$2" -stream_loop 1 ;;
    esac
}

# open_gops SEED FILE: from x265, with a key picture every 12 to 24 pictures.
open_gops() {
    stock -v error -f lavfi -i "testsrc2=s=96x64:d=4.8,hue=h=$1,noise=alls=9:allf=t" -c:v libx265 \
        -preset veryfast \
        -x265-params \
        "log-level=0:info=0:scenecut=0:keyint=$((12 + $1 % 4 * 4)):bframes=$((2 + $1 % 3))" "$2"
}

generated_join() {
    : >truth
    for part in 1 2 3; do
        structure parts "$1" "$part" >description
        hevcgen stream description >"part$part.hevc"
        hevcgen list description >>truth
        ! grep -q tmvp description || touch two-encodes
    done
    cat part?.hevc >in.hevc
}

# Three GOPs out of five or more: forward and back, or back and forward.
x265_join() {
    open_gops "$1" whole.hevc
    stock -v error -i whole.hevc -c copy -bsf:v "$stamp" -f segment -segment_time 0.01 gop%d.hevc
    case $(($1 % 3)) in 0) set -- 0 3 1 ;; 1) set -- 2 1 4 ;; 2) set -- 1 4 3 ;; esac
    cp "gop$1.hevc" part1.hevc && cp "gop$2.hevc" part2.hevc && cp "gop$3.hevc" part3.hevc
    for part in part?.hevc; do
        checksums stock "$part" | sed 's/$/ - - unharmed/'
    done >truth
    cat part?.hevc >in.hevc
}

described() {
    hevcgen stream description >in.hevc
    hevcgen list description >truth
}

camera_loss() {
    structure camera "$1" >description
    described
}

random_loss() {
    hevcgen random "$1" | structure lossy "$1" >description
    described
}

x265_loss() {
    open_gops "$1" whole.hevc
    lost="$((2 + $1 * 7 % 37)) $((40 + $1 * 11 % 37)) $((80 + $1 * 13 % 37))"
    filter "noise=drop=$(echo "$lost" | sed 's/[0-9][0-9]*/eq(n\\,&)/g; s/ /+/g')" \
        whole.hevc in.hevc
    checksums stock whole.hevc >all
    filter trace_headers whole.hevc - -f null
    awk -v lost="$lost" -f "$root/tests/suite/harm.awk" all log >truth
}

# truth PATTERN: the checksums of the pictures whose harm matches.
truth() {
    awk -v harm="$1" '$4 ~ harm { print $1 }' truth
}

# score EXPECTED SHOWN: how many of the expected pictures are shown in order, and how many others.
score() {
    awk 'FILENAME == ARGV[1] { want[++n] = $1; next }
         { shown++
           for (i = n; i; i--)
               if (want[i] == $1 && best[i - 1] + 1 > best[i])
                   for (j = i; j <= n && best[j] <= best[i - 1]; j++)
                       best[j] = best[i - 1] + 1 }
         END { print best[n] + 0, shown - best[n] }' "$1" "$2"
}
