# shellcheck shell=sh disable=SC2154
# hevc-refs repair --conceal keeps what arrived of a damaged picture.
# builds: unpatched sanitize

complaints() {
    grep -i '^\[hevc\|warning\|error' decoder.log | sed 's/ @ 0x[0-9a-f]*//; s/\[DT[^]]*]//' |
        sort -u
}

# judge DECODER FILE: the MD5 of its pictures. libde265 stumbles over repeated parameter sets.
judge() {
    judged=$2
    if [ "$1" = libde265 ]; then
        filter hevc_mp4toannexb,filter_units=pass_types=32-34 "$2" sets.hevc -frames:v 1
        filter hevc_mp4toannexb,filter_units=remove_types=32-34 "$2" slices.hevc
        cat sets.hevc slices.hevc >judged.hevc
        judged=judged.hevc
    fi
    pictures "$1" "$judged"
}

# A judge plays the healthy whole.ts as FFmpeg does. Its messages on that are usual.
find_judges() {
    judges=''
    healthy=$(pictures patched whole.ts)
    for player in unpatched stock libde265 ${hm:+hm}; do
        [ "$(judge "$player" whole.ts)" != "$healthy" ] || judges="$judges $player"
        complaints >"$player.usual"
    done
    echo "judges:$judges"
}

# agree FILE: the judges show the same, without a new message, and a second check is clean.
agree() {
    refs check --decode "$1"
    agreed=$(pictures patched "$1")
    for player in $judges; do
        same "$player: $(judge "$player" "$1")" "$player: $agreed"
        same "$(complaints | grep -vxFf "$player.usual")" ''
    done
}

# share FILE: as a later check tells it.
share() {
    refs check --json "$1" | jq -s 'map(.kept // empty) | first // 0'
}

# luma FILE PICTURE [FILTER]
luma() {
    stock -v error -i "$1" -vf "select=eq(n\\,$2),${3:-null},extractplanes=y" -frames:v 1 \
        -f rawvideo -
}

# encoded NAME X265-OPTIONS [PIXEL-FORMAT]: of a size that splits the last CTBs.
encoded() {
    [ -f "$tmp/$1.mp4" ] ||
        stock -v error -i "$(footage 2 0)" -frames:v 20 -vf "crop=328:200,format=${3:-yuv420p}" \
        -c:v libx265 \
            -preset veryfast -crf 14 -x265-params "log-level=0:info=0:scenecut=0:keyint=8:$2" \
            "$tmp/$1.mp4"
    use_transport "$1" "$tmp/$1.mp4"
    find_judges
}

# Each kind of picture is hit, with the place known and unknown. Most must keep a part.
losses() {
    seed_with "$1"
    nb_partial=0
    for kind in first key key P P B; do
        [ -n "$(lose_part "$kind")" ] || continue
        stock -v fatal -i lossy.ts -c copy lossy.mkv
        for type in ts $([ "$(draw 2)" = 0 ] || echo mkv); do
            # With too little left of the first picture, --conceal has nothing to copy.
            refs repair --overwrite --decode --conceal --drop-damaged "lossy.$type" "out.$type"
            agree "out.$type"
        done
        [ "$(share out.ts)" = 0 ] || nb_partial=$((nb_partial + 1))
    done
    [ "$nb_partial" -ge 2 ]
}

encoder_losses() {
    seed=$1
    shift
    encoded "$@"
    losses "$seed"
}

# generated NAME SETTINGS
generated() {
    printf '%s\n' "set width=34 height=12 pcm_bits=1 $2" 'idr 0 I' 'pic 1..3 P st=-1 intra=30' \
        'idr 0 I' \
        'pic 1 P st=-1 intra=30' 'pic 2..4 P st=-1 lt=0 intra=30' 'cra 5 I st=-1u' \
        'pic 6..7 P st=-1 intra=30' >description
    generate description
    use_transport "$1" in.hevc
    find_judges
}

generator_losses() {
    generated "$2" "$(echo "$2" | tr , ' ')"
    losses "$1"
}

for seed in $(seeds 1); do
    while read -r name options format; do
        check "$name, seed $seed" encoder_losses "$seed" "$name" "$options" "$format"
    done <<'EOF'
plain     wpp=0:bframes=0:open-gop=0
wavefront wpp=1:bframes=3:ctu=32:ref=4
slices    slices=3:ctu=32:bframes=2:open-gop=0:radl=1
tools     tskip=1:weightp=1:weightb=1:tu-intra-depth=2:qg-size=16:cbqpoffs=-3:max-tu-size=8:ctu=32:hash=0
lossless  cu-lossless=1:sao=0:bframes=0
no-motion temporal-mvp=0:sao=0:min-cu-size=16:bframes=1
10-bit    bframes=2 yuv420p10le
4:2:2     bframes=0 yuv422p
4:4:4     bframes=0 yuv444p
EOF
    for settings in tiles=4 tiles=4,slices=2 dependent=1,slices=3 wpp=1,dependent=1,slices=2 \
                    options=1,weights=1,tmvp=1,list_mod=1,extension=2; do
        check "$settings, seed $seed" generator_losses "$seed" "$settings"
    done
done

# The picture has 11 by 7 CTBs of 32 samples. The loop filters reach 4 samples above a cut.
exact_above_cut() {
    encoded exact wpp=0:bframes=0:ctu=32
    seed_with "$1"
    nb_compared=0
    for kind in first key key P P P; do
        packet=$(lose_part "$kind")
        refs repair --overwrite --conceal lossy.ts out.ts
        rows=$(($(share out.ts) * 7 / 100))
        [ "$rows" -gt 0 ] || continue
        above=crop=iw:$((32 * rows - 4)):0:0
        same "$(luma out.ts "$packet" "$above" | sum)" "$(luma whole.ts "$packet" "$above" | sum)"
        nb_compared=$((nb_compared + 1))
    done
    [ "$nb_compared" -gt 2 ]
}
for seed in $(seeds 2); do
    check "all above the cut is exact, seed $seed" exact_above_cut "$seed"
done

# slices_of FILE: the size and checksum of each.
slices_of() {
    patched -v error -i "$1" -c copy -f hevc listed.hevc
    units listed.hevc | awk '$3 < 32 { print $2 "-" $7 }'
}

# whole_slices N: the Nth of the three slices of the fourth picture is lost.
whole_slices() {
    encoded three slices=3:ctu=32:bframes=0
    stock -v error -i whole.ts -c copy in.mp4
    slices_of in.mp4 | sed "$((9 + $1))d" >wanted
    # Its header is found by what follows it, and gets a type that means nothing.
    start=$(units listed.hevc |
        awk -v wanted=$((9 + $1)) '$3 < 32 && ++count == wanted { print $1 }')
    bytes=$(od -An -v -tx1 -j $((start + 2)) -N 16 listed.hevc)
    edit_bytes "s/ .. 01$bytes/ 60 01$bytes/" <in.mp4 >lossy.mp4
    refs repair --decode --conceal lossy.mp4 out.mp4 >out
    has '^Track 0: completed 1 picture of which [5-7][0-9]% was kept' out
    slices_of out.mp4 | grep -xFf wanted | diff wanted -
    agree out.mp4
    refs repair --decode --drop-damaged lossy.mp4 true.mp4
    same "$(share true.mp4)" 0
}
for slice in 1 2 3; do
    check "whole slices stay byte for byte, without slice $slice" whole_slices "$slice"
done

# Ten bytes before the end of a picture, its data turns to zeros.
zeros() {
    encoded exact wpp=0:bframes=0:ctu=32
    stock -v error -i whole.ts -c copy in.mp4
    end=$("$bin/ffprobe" -v error -show_entries packet=size,pos -of csv=p=0 in.mp4 |
        awk -F , 'NF > 1 && ++n == 5 { print $1 + $2 }')
    head -c 10 /dev/zero | spoil in.mp4 $((end - 10)) 10
    refs repair --decode --conceal in.mp4 out.mp4
    [ "$(share out.mp4)" -ge 85 ]
    agree out.mp4
}
check 'data that turns to zeros is kept up to there' zeros

# closer KIND: with the place known and unknown, the mean is no lower than a plain stand-in's.
closer() {
    use_transport "$2" "$3"
    seed_with 1
    for _ in 1 2 3 4; do
        part_trial "$1"
    done >trials
    cat trials
    awk '{ known += $3 - $1; unknown += $4 - $1 }
         END { exit !(NR == 4 && known >= 3 * NR && unknown >= 0) }' trials
}
closer_on_footage() {
    closer "$1" panning "$(footage 2 0)"
}
check 'a P picture comes closer than a stand-in' closer_on_footage P
check 'so does a key picture' closer_on_footage key

scene_cut() {
    stock -v error -i "$recordings/scene-cut-whole.ts" -map 0:v -f yuv4mpegpipe whole.y4m
    ln -s "$recordings/scene-cut-whole.ts" whole.ts
    find_judges
    refs repair --conceal "$recordings/scene-cut.ts" out.ts
    agree out.ts
    errors "$recordings/scene-cut.ts" >before
    errors out.ts >after
    decibels 13 before after | awk '{ print; gains = $2 > $1 } END { exit !gains }'
    same "$("$bin/ffprobe" -v error -select_streams v -show_entries packet=flags -of csv=p=0 \
        out.ts | sed -n '/./p' | sed -n 26p | cut -c 1)" K
}
if [ -d "$recordings" ]; then
    check 'scene-cut.ts comes out better than it went in' scene_cut
else
    skip scene-cut.ts 'no SAMPLES'
fi

# has_only_intra FILE
has_only_intra() {
    filter trace_headers "$1" - -f null
    same "$(awk '/ slice_type / { print $NF }' log | sort -u)" 2
}

# Each picture shows another scene, so that the part is worth keeping.
intra_profile() {
    stock -v error -i "$(footage 2 0)" -frames:v 6 -vf 'crop=328:200,hue=h=n*110:b=mod(n\,2)*3' \
        -c:v libx265 \
        -preset veryfast -crf 14 -x265-params log-level=0:info=0:keyint=1 intra.mp4
    use_transport intra intra.mp4
    find_judges
    seed_with 1
    lose_part key
    refs repair --conceal lossy.ts out.ts >out
    has 'completed 1 picture' out
    has_only_intra out.ts
    agree out.ts
}
check 'an intra profile gets an intra fill' intra_profile

# from_mixed FILE [OPTION]...: repairs it to out.*, and the judges must agree on that.
from_mixed() {
    repaired=out.${1#*.} original=$mixed/$1
    shift
    refs repair --overwrite --conceal --decode "$@" "$original" "$repaired" >out
    judges="unpatched stock ${hm:+hm}"
    # One file has a profile of 0, and its repair keeps that.
    for player in $judges; do
        judge "$player" "$original" >/dev/null
        complaints | sed -n '/Unknown.* profile/p' >"$player.usual"
        # What builds on a stand-in no longer has its hash. agree still compares HM's pictures.
        [ "$player" != hm ] || { judge hm "$repaired" >/dev/null; complaints |
            sed -n '/rxCRC/p; /md5sum/p' >hm.usual; }
    done
    agree "$repaired"
}

key_slice() {
    stock -v error -i "$mixed/slices-whole.hevc" -f yuv4mpegpipe whole.y4m
    from_mixed key-slice.mkv
    filter 'noise=drop=eq(n\,25),hevc_mend=conceal=1' "$mixed/key-slice.mkv" stand-in.mkv
    errors stand-in.mkv >before
    errors out.mkv >after
    decibels 25 before after |
        awk '{ print; gains = $1 > 30 && $2 > $1 + 2 } END { exit !gains }'
}

# stays_intact FILE PICTURE: with either option, it is as FFmpeg shows it of the input.
stays_intact() {
    intact=$(checksums stock "$mixed/$1" | sed -n "$(($2 + 1))p")
    from_mixed "$1"
    fails grep 'completed\|dropped' out
    refs repair --drop-damaged --decode "$mixed/$1" "dropped.${1#*.}"
    refs check --decode "dropped.${1#*.}"
    for repaired in out.* dropped.*; do
        checksums stock "$repaired" >shown
        has "$intact" shown
    done
}

padding() {
    from_mixed unpadded.mp4
    unpadded=$(pictures stock out.mp4)
    from_mixed padded.mp4
    same "$(pictures stock out.mp4)" "$unpadded"
}

# mse_between FILE PICTURE PICTURE
mse_between() {
    stock -v error -i "$1" -filter_complex \
        "split[a][b];[a]select=eq(n\\,$2),setpts=0[c];
         [b]select=eq(n\\,$3),setpts=0[d];[c][d]psnr=stats_file=-" \
        -frames:v 1 -f null - | sed 's/.*mse_y:\([^ ]*\).*/\1/'
}

# The scene is still, so the picture differs from the one before it about as that from its own.
long_group_sample() {
    refs repair --conceal "$mixed/long-group.ts" out.ts
    echo "$(mse_between out.ts 698 699) $(mse_between out.ts 699 700)" |
        awk '{ print; exit !(NF == 2 && $2 < 2 * $1 + 10) }'
}

checkerboard() {
    from_mixed checkerboard.ts
    echo "$(mse_between out.ts 5 6) $(mse_between out.ts 6 7)" |
        awk '{ print; exit !(NF == 2 && $2 < 1.2 * $1) }'
}

intra_only() {
    from_mixed intra-only.ts
    has_only_intra out.ts
}

deblock_override() {
    from_mixed deblock-override.ts
    same "$(judge libde265 out.ts)" "$agreed"
}

first_key_early() {
    from_mixed first-key-early.ts
    [ "$(share out.ts)" -gt 0 ]
    same "$(checksums unpatched out.ts | grep -c .)" "$(stamps "$mixed/first-key-early.ts" |
        grep -c .)"
}

if [ -d "$mixed" ]; then
    check 'key-slice.mkv: the next picture finds no new motion' key_slice
    check 'glued.mkv: only the stray bytes go' stays_intact glued.mkv 29
    check 'foreign-hash.ts: only the hash goes' stays_intact foreign-hash.ts 9
    check 'padded.mp4 and unpadded.mp4 come out alike' padding
    check 'long-group.ts is filled from the picture before' long_group_sample
    check 'intra-only.ts keeps to its profile' intra_only
    check 'deblock-override.ts: libde265 agrees' deblock_override
    check 'checkerboard.ts does not tear' checkerboard
    check 'first-key-early.ts keeps its beginning' first_key_early
else
    skip 'the mixed cases' 'no SAMPLES'
fi

sanitized_repairs() {
    encoded wavefront wpp=1:bframes=3:ctu=32:ref=4
    seed_with "$1"
    cp whole.ts in.ts
    lose_datagrams in.ts 1 1000 150
    place=$(draw "$(size_of in.ts)")
    flip in.ts "$place" 255
    stock -v fatal -i in.ts -c copy -copyinkf in.mkv
    for type in ts mkv; do
        sanitized refs repair --decode --conceal --drop-damaged "in.$type" "out.$type"
        refs check --decode "out.$type"
    done
}
for seed in $(seeds 4); do
    check "a bad link under the sanitizers, seed $seed" sanitized_repairs "$seed"
done

# Files hold these bytes, so they must be known for ever.
stored_mark() {
    uuid=7b1fc6529e344d8ab3652ce79148d05f
    text=$(printf 'partly invented, 83%% recorded' | od -An -v -tx1 | tr -d ' \n')
    describe 'idr 0 I' "nal 4e01052d$uuid${text}80" 'pic 1..3 P st=-1'
    refs check in.hevc >out
    has '1 partly invented picture (83% recorded), after which 2 pictures may smear' out
}
check 'a later check knows the mark' stored_mark
