# shellcheck shell=sh disable=SC2154
# Sourced by fate-run.sh, after hevc-long-term.sh.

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
