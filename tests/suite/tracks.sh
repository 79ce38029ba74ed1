# shellcheck shell=sh disable=SC2154
# What Debian's tools see in a file beside its video.

stock_probe() {
    stock_program=${STOCK_FFMPEG:-/usr/bin/ffmpeg}
    "${stock_program%ffmpeg}ffprobe" -v fatal -of csv=p=0 "$@" | grep .
}

# transport_lines FILE: a line of hex bytes for each transport packet, without any time code.
transport_lines() {
    case $1 in
        *.m2ts) od -An -v -tx1 -w192 "$1" | cut -c 13- ;;
        *)      od -An -v -tx1 -w188 "$1" ;;
    esac | grep '^ 47'
}

# beside_video FILE SOURCE: the packets of all PIDs but those of the source's HEVC tracks, and of
# these the PCRs.
beside_video() {
    video_pids=$(stock_probe -show_entries stream=codec_name,id "$2" |
        sed -n 's/^hevc,0x//p' | xargs)
    transport_lines "$1" | awk -v video=" $video_pids " '{
        pid = (index("13579bdf", substr($2, 1, 1)) > 0) substr($2, 2) $3
        sub(/^0*/, "", pid)
        if (!index(video, " " pid " "))
            print
        else if ($4 ~ /^[23]/ && $5 != "00" && $6 ~ /^[13579bdf]/)
            print $7, $8, $9, $10, $11, $12
    }'
}

# keeps_other_packets IN OUT
keeps_other_packets() {
    beside_video "$1" "$1" >in.packets
    [ -s in.packets ]
    beside_video "$2" "$1" | cmp in.packets -
}

# track_packets FILE SPECIFIER: the time of each packet after the first picture, and its checksum.
track_packets() {
    strip=null
    [ "$(stock_probe -select_streams "$2" -show_entries stream=codec_name "$1" |
        head -n 1)" != aac ] ||
        strip=aac_adtstoasc
    stock -v fatal -copyts -i "$1" -map 0:v:0 -map "0:$2" -c copy -bsf:1 "$strip" -f framecrc - |
        awk -F '[,:] *' '
            /^#tb/ { split($2, base, "/"); unit[substr($1, 5)] = base[1] / base[2] }
            /^#/   { next }
            $1 == 0 && !pictures++ { origin = $3 * unit[0] }
            $1 == 1 && $5 > 2      { time[++count] = $3 * unit[1]; checksum[count] = $6 }
            END { for (i = 1; i <= count; i++) printf "%.4f %s\n", time[i] - origin, checksum[i] }'
}

# keeps_track IN OUT SPECIFIER: each packet is there, within 12 ms of its time. Releases differ
# by half of that in whether the delay of Opus counts.
keeps_track() {
    track_packets "$1" "$3" >in.track
    track_packets "$2" "$3" | paste -d ' ' in.track - | awk '
        $2 != $4 || ($1 - $3) ^ 2 > 0.012 ^ 2 { print "packet " NR ": " $0; exit 1 }
        END { if (!NR) exit 1 }'
}

# chapters FILE: the start and the title of each. It fails if the file cannot be read.
chapters() {
    stock_probe -show_entries format=nb_streams "$1" >/dev/null || return
    stock_probe -show_entries chapter=start_time:chapter_tags=title "$1" || :
}
