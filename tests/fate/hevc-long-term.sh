# shellcheck shell=sh disable=SC2154
# Sourced by fate-run.sh, whose variables and ffmpeg function these use.
# Each test function takes the name of a description in tests/hevcgen/streams.

# hevc_generate MODE NAME: sets $generated
hevc_generate(){
    description="${base}/hevcgen/streams/$2.txt"
    generated="${outdir}/${test}.$1"
    cleanfiles="$cleanfiles $generated"
    "tests/hevcgen/hevcgen${HOSTEXECSUF}" "$1" "$description" >"$generated"
}

# The text after "# KEY: " in the description.
hevc_note(){
    sed -n "s/^# $1: //p" "$description"
}

# Print the MD5 of the decoded pictures, and what the decoder says of references.
hevc_pictures(){
    log="${outdir}/${test}.log"
    cleanfiles="$cleanfiles $log"
    # shellcheck disable=SC2046
    sum=$(ffmpeg -v repeat+warning $(hevc_note input) -f hevc -i "$(target_path "$1")" \
        $(hevc_note decode) \
                 -fps_mode passthrough -f rawvideo md5: 2>"$log") || { cat "$log" >&2; return 1; }
    [ -n "$(hevc_note concealed)" ] || echo "pictures $sum"
    sed -n -e 's/.*\(Could not find ref.*\)/\1/p' -e 's/.*\(POC .* has an ambiguous[^.]*\).*/\1/p' \
           -e 's/.*CRA picture with POC .* \(does not continue\).*/a CRA picture \1/p' \
           -e 's/.*\(Skipping repeated pictures\).*/\1/p' \
           -e 's/.*\(Slices of POC .* out of order\).*/\1/p' \
           -e 's/.*\(So many pictures are lost\).*/\1/p' \
           -e 's/.*\(Slice of layer .* outside.*\)/\1/p' \
           -e 's/.*\(VPS changed in.*\)/\1/p' \
           -e 's/.*\(The base layer has changed.*\)/\1/p' \
           -e 's/.*\(The alpha picture of.*\)/\1/p' \
           -e 's/.*\(Layer .* is not in the VPS.*\)/\1/p' "$log"
    [ -z "$(hevc_note flags)" ] || echo "flagged $(grep -c 'corrupt decoded frame' "$log")"
    # Frame threads finish in any order.
    sed -n 's/.*\(The slice data of.*\)/\1/p' "$log" | sort
}

# hevc_filter INPUT FILTERS SUFFIX: sets $filtered
hevc_filter(){
    filtered="${outdir}/${test}.$3"
    cleanfiles="$cleanfiles $filtered"
    ffmpeg -f hevc -i "$(target_path "$1")" -c copy -copyinkf -bsf:v "$2" \
           -f hevc -y "$(target_path "$filtered")"
}

# hevc_report FILTER NAME: run it with the description's $options, and print its report.
hevc_report(){
    hevc_generate stream "$2" || return
    options=$(hevc_note options)
    report="${outdir}/${test}.json"
    cleanfiles="$cleanfiles $report"
    hevc_filter "$generated" "$1=stats_file=$report${options:+:$options}" once || return
    # ffmpeg makes up the timestamps of raw streams, each release in its own way.
    sed 's/"pts":.*"layer"/"layer"/; s/"[a-z]*_pts":[^,]*,//g; s/"delay":[^,]*,//' "$report"
}

hevc_decode(){
    hevc_generate stream "$1" && hevc_pictures "$generated"
}
