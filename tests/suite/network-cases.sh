# shellcheck shell=sh disable=SC2154
# The files of network-cases/.
# builds: unpatched sanitize

cases=$samples/../network-cases

survives() {
    for options in flags=0:threads=1 flags=output_corrupt:threads=1 flags=0:threads=3; do
        sanitized frames "${VARIANT:-sanitize}" "$cases/$1" "$options" >shown
    done
}

alpha_is_written() {
    "$bin/live_decoder" 0 "$cases/alpha-lost.hevc" >dark
    "$bin/live_decoder" 255 "$cases/alpha-lost.hevc" | diff dark -
    has damaged dark
}

# shows_all FILE COUNT: Debian's FFmpeg shows so many pictures, and all are exact.
shows_all() {
    checksums stock "$cases/$1" >wanted
    same "$(grep -c . wanted)" "$2"
    checksums patched "$cases/$1" | diff wanted -
    refs repair --drop-damaged "$cases/$1" "out.${1#*.}"
    checksums stock "out.${1#*.}" | diff wanted -
}

slices_find_their_places() {
    wanted=$(pictures stock "$cases/slices-source.hevc")
    plays "$wanted" "$cases/$1" patched
    exits 1 refs check "$cases/$1"
    refs repair --drop-damaged "$cases/$1" out.hevc
    plays "$wanted" out.hevc stock
}

# keeps_rows NAME SOURCE PICTURE WIDTH TOP HEIGHT: these rows of luma are those of the source.
keeps_rows() {
    for file in "$1" "$2"; do
        patched -v fatal -threads 1 -i "$cases/$file" -vf "select=eq(n\\,$3)" -frames:v 1 whole.yuv
        tail -c +$(($4 * $5 + 1)) whole.yuv | head -c $(($4 * $6)) >"$file.rows"
    done
    same "$(size_of "$1.rows")" $(($4 * $6))
    cmp "$1.rows" "$2.rows"
}

# is_told FILE WORDS OTHER-WORDS: check says the first, and not the second.
is_told() {
    exits 1 refs check --decode "$cases/$1" >told
    has "$2" told
    fails grep "$3" told
}

if [ ! -d "$cases" ]; then
    skip 'all' 'no SAMPLES'
    return
fi
for name in layer-first layer-vps layer-race alpha-late-slice alpha-lost; do
    check "$name.hevc" survives "$name.hevc"
done
! ffmpeg_that decodes-alpha || check 'a missing alpha picture is written and flagged' \
    alpha_is_written
check outage.ts shows_all outage.ts 85
check smart-cached.ts shows_all smart-cached.ts 126
check first-slice-twice.hevc shows_all first-slice-twice.hevc 30
for name in outage.ts smart-cached.ts; do
    check "$name is not blamed" refs check --decode "$cases/$name"
done
for name in late-slice.hevc swapped-slices.hevc; do
    check "$name" slices_find_their_places "$name"
done
check tiles-lost-slice.hevc keeps_rows tiles-lost-slice.hevc tiles-source.hevc 0 520 100 100
check still-key.hevc keeps_rows still-key.hevc still-key-source.hevc 50 2560 0 1590
check cached-key.ts is_told cached-key.ts '1 loss' 'times'
check half-missing.ts is_told half-missing.ts 'broken picture data' 'incomplete start'
