# shellcheck shell=sh disable=SC2154
# Losses inside pictures, and how close each repair comes to the source.

# cut_scene: prints the name of footage whose second key picture starts another scene.
cut_scene() {
    scenes=$tmp/scenes.mp4
    [ -f "$scenes" ] ||
        stock -v error -i "$(footage 2 0)" -i "$(footage 4 0)" -filter_complex \
            '[0]trim=end_frame=25[a];
             [1]trim=start_frame=25,setpts=PTS-STARTPTS,hflip,vflip,hue=h=70[b];[a][b]concat' \
            -c:v libx265 -preset veryfast -crf 24 \
            -x265-params log-level=0:info=0:keyint=25:scenecut=0:bframes=0:open-gop=0 "$scenes"
    echo "$scenes"
}

# fine_footage PAN: prints the name of footage whose B pictures take several transport packets.
fine_footage() {
    fine=$tmp/fine-$1.mp4
    [ -f "$fine" ] ||
        stock -v error -i "$(footage "$1" 0)" -vf noise=alls=4:allf=t -c:v libx265 \
        -preset veryfast -crf 14 \
            -x265-params log-level=0:info=0:keyint=25:scenecut=0:bframes=3 "$fine"
    echo "$fine"
}

# sliced_footage PAN BFRAMES: prints the name of footage with four slices a picture.
sliced_footage() {
    sliced=$tmp/sliced-$1-$2.mp4
    [ -f "$sliced" ] ||
        stock -v error -i "$(footage "$1" 0)" -vf noise=alls=3:allf=t -c:v libx265 \
        -preset veryfast -crf 17 \
            -x265-params "log-level=0:info=0:keyint=25:scenecut=0:bframes=$2:slices=4:ctu=32" \
            "$sliced"
    echo "$sliced"
}

# use_transport NAME FILE: leaves whole.ts, its pictures in whole.y4m, and in whole.layout a line
# for each packet: its index, first byte, count of transport packets and kind (key, P or B).
use_transport() {
    cached=$tmp/transport-$1
    if [ ! -f "$cached.layout" ]; then
        patched -v error -i "$2" -map 0:v:0 -frames:v 50 -c copy -f hevc source.hevc
        refs repair --overwrite source.hevc "$cached.ts" >/dev/null
        describe_transport "$cached"
    fi
    link_transport "$cached"
}

# describe_transport STEM: makes STEM.y4m and STEM.layout of STEM.ts.
describe_transport() {
    stock -v error -i "$1.ts" -fps_mode passthrough -f yuv4mpegpipe -strict -1 "$1.y4m"
    "$bin/ffprobe" -v error -show_entries packet=pts,size,pos,flags -of csv=p=0 "$1.ts" |
        awk -F , 'NF > 3 { print n++, $3, int($2 / 184),
                                 ($4 ~ /K/ ? "key" : $1 < latest ? "B" : "P")
                           if ($1 > latest) latest = $1 }' >"$1.layout"
}

link_transport() {
    for part in ts y4m layout; do
        ln -sf "$1.$part" "whole.$part"
    done
}

# lose_part KIND: makes lossy.ts, with 1 to 7 transport packets lost at a random place inside a
# picture of that kind, and prints that picture's index. The first picture has the kind "first".
lose_part() {
    awk -v kind="$1" '$3 > 2 && ($1 ? $4 : "first") == kind' whole.layout >candidates
    [ -s candidates ] || return 0
    # shellcheck disable=SC2046 # the fields
    set -- $(sed -n "$((1 + $(draw "$(grep -c . candidates)")))p" candidates)
    first=$((1 + $(draw $(($3 - 1)))))
    count=$((1 + $(draw 7)))
    [ $((first + count)) -le "$3" ] || count=$(($3 - first))
    cp whole.ts lossy.ts
    spoil lossy.ts $(($2 + 188 * first)) $((188 * count)) </dev/null
    echo "$1"
}

# errors FILE: the luma MSE of each picture against whole.y4m. Where one is missing, the one
# before it counts.
errors() {
    stock -v fatal -threads 1 -flags output_corrupt -i "$1" -i whole.y4m -filter_complex \
        '[1]settb=1/90000,setpts=PTS+0.004/TB[b];[0]tpad=stop=50:stop_mode=clone[a];
         [b][a]psnr=shortest=1:stats_file=psnr.log' -f null -
    sed 's/.*mse_y:\([^ ]*\).*/\1/' psnr.log
}

# decibels COUNT FILE...: a PSNR for each file of errors, over so many of the pictures that the
# first one has wrong. It is at most 58 dB.
decibels() {
    span_limit=$1
    shift
    paste "$@" | awk -v limit="$span_limit" '
        $1 > 0 && span < limit { span++; files = NF; for (i = 1; i <= NF; i++) error[i] += $i }
        END { for (i = 1; i <= files; i++)
                  printf "%.1f%s", 10 * log(65025 / (error[i] / span + 0.1)) / log(10),
                         i < files ? " " : "\n" }'
}

# conceal_anew IN OUT [OPTION]...: findings may remain, but a refusal or a crash ends the test.
conceal_anew() {
    rm -f "$2"
    concealed_status=0
    refs repair --conceal "$@" >conceal.log 2>&1 || concealed_status=$?
    [ "$concealed_status" -le 1 ] || { cat conceal.log >&2; exit 1; }
}

# part_trial KIND: the PSNR of a plain stand-in, of no repair, and of the repair with the place
# known and unknown, up to twelve pictures on. Prints nothing if the source has no such picture.
part_trial() {
    packet=$(lose_part "$1")
    [ -n "$packet" ] || return 0
    filter "noise=drop=eq(n\\,$packet),hevc_mend=conceal=1" whole.ts stand-in.ts
    stock -v error -i lossy.ts -c copy lossy.mkv
    conceal_anew lossy.ts known.ts --decode
    conceal_anew lossy.mkv unknown.mkv --decode
    for version in stand-in.ts lossy.ts known.ts unknown.mkv; do
        errors "$version" >"$version.mse"
    done
    decibels 13 stand-in.ts.mse lossy.ts.mse known.ts.mse unknown.mkv.mse
}
