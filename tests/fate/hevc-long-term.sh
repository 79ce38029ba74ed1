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
    sum=$(ffmpeg -v repeat+warning -f hevc -i "$(target_path "$1")" $(hevc_note decode) \
                 -fps_mode passthrough -f rawvideo md5: 2>"$log") || { cat "$log" >&2; return 1; }
    [ -n "$(hevc_note concealed)" ] || echo "pictures $sum"
    sed -n -e 's/.*\(Could not find ref.*\)/\1/p' -e 's/.*\(POC .* has an ambiguous.*\)/\1/p' "$log"
}

# hevc_filter INPUT FILTERS SUFFIX: sets $filtered
hevc_filter(){
    filtered="${outdir}/${test}.$3"
    cleanfiles="$cleanfiles $filtered"
    ffmpeg -f hevc -i "$(target_path "$1")" -c copy -copyinkf -bsf:v "$2" \
           -f hevc -y "$(target_path "$filtered")"
}

hevc_decode(){
    hevc_generate stream "$1" && hevc_pictures "$generated"
}

# The output must be the stream that the description calls repaired, and stay so.
hevc_repair(){
    hevc_generate stream "$1" || return
    options=$(hevc_note options)
    report="${outdir}/${test}.json"
    cleanfiles="$cleanfiles $report"
    hevc_filter "$generated" "hevc_poc_msb=stats_file=$report${options:+:$options}" once || return
    # ffmpeg makes up the timestamps of raw streams, each release in its own way.
    sed 's/"pts":.*"layer"/"layer"/' "$report"
    hevc_generate repaired "$1" && cmp "$generated" "$filtered" &&
        hevc_filter "$filtered" "hevc_poc_msb${options:+=$options}" twice && cmp "$generated" "$filtered"
}

# The name starts with the mode.
hevc_rps(){
    hevc_generate stream "$1" || return
    passlog="${outdir}/${test}.passlog"
    cleanfiles="$cleanfiles $passlog"
    second_pass="pass=2:passlogfile=$passlog"
    hevc_filter "$generated" "hevc_rps=pass=1:passlogfile=$passlog" first &&
        cmp "$generated" "$filtered" || return

    case $1 in
        prune-*)     bsf=hevc_rps ;;
        predefine-*) bsf="hevc_rps=mode=predefine:$second_pass" ;;
        pack-*)
            for bsf in hevc_rps=mode=pack "hevc_rps=mode=pack:$second_pass"; do
                hevc_filter "$generated" "$bsf" packed && do_md5sum "$filtered" | cut -d ' ' -f 1 &&
                    hevc_filter "$filtered" hevc_rps=mode=unpack unpacked &&
                    cmp "$generated" "$filtered" || return
            done
            return ;;
    esac
    hevc_filter "$generated" "$bsf" second && hevc_generate repaired "$1" &&
        cmp "$generated" "$filtered" && hevc_pictures "$filtered"
}
