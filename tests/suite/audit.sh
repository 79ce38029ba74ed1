# shellcheck shell=sh disable=SC2154
# dry_run, stats_file, strict and the log.

dry_run() {
    generate reorder
    driver -e -c hvc1 hevc_poc_msb=stats_file=real.json in.hevc >out.hevc
    filter "$stamp" in.hevc in.mp4
    same "$(packets in.mp4 hevc_poc_msb=dry_run=1:extra_pps=extradata)" "$(packets in.mp4 null)"
    driver -e -c hvc1 hevc_poc_msb=dry_run=1:stats_file=report.json in.hevc >out.hevc
    cmp in.hevc out.hevc
    same "$(summary dry_run)" true
    same "$(jq -c 'del(.dry_run)' report.json)" "$(jq -c 'del(.dry_run)' real.json)"
}
check 'a dry run changes nothing and reports what a real one does' dry_run

two_spellings() {
    generate loss
    filter hevc_mend=stats_file=report.json,hevc_poc_msb=stats_file=./report.json in.hevc out.hevc
    same "$(jq -r .type report.json | xargs)" 'damage summary summary'
}
check 'one stats_file under two names' two_spellings

# The driver stamps packet n with dts 40 n and pts 40 n + 80.
report() {
    generate highest-poc
    driver hevc_poc_msb=stats_file=report.json in.hevc >out.hevc
    same "$(jq -c 'select(.type == "entry") |
                  [.packet, .pts, .dts, .time_base, .poc, .lsb,
                   .candidates, .chosen]' report.json)" \
         '[259,10440,10360,"1/1000",259,0,[256,0],256]'
    filter hevc_poc_msb=stats_file=- in.hevc out.hevc >report.json
    same "$(summary repaired)" 1
    same "$(grep -c '264 pictures: 1 entries repaired' log)" 1
}
check 'the report, in a file and on standard output' report

unwritable_report() {
    generate highest-poc
    fails filter hevc_poc_msb=stats_file=missing/report.json in.hevc out.hevc
    has 'Cannot write the report' log
    [ -w /dev/full ] || return 0
    exits 3 driver hevc_poc_msb=stats_file=/dev/full in.hevc >out.hevc
    cmp out.hevc repaired.hevc
}
check 'a report that cannot be written is an error' unwritable_report

# strict NAME OPTIONS passes|fails
strict() {
    generate "$1"
    if [ "$3" = passes ]; then
        filter "hevc_poc_msb=strict=1:$2" in.hevc - -xerror -f null
    else
        fails filter "hevc_poc_msb=strict=1:$2" in.hevc - -xerror -f null
        has 'strict=1' log
    fi
}
check 'strict: a conforming stream passes the check' strict cycle-restart \
    mode=standard:dry_run=1 passes
check 'strict: an ambiguous one fails it' strict highest-poc mode=standard:dry_run=1 fails
check 'strict: a repaired one passes' strict highest-poc dry_run=0 passes
check 'strict: an unrepairable one fails' strict inexpressible dry_run=0 fails
check 'strict: an unreadable slice fails' strict damaged dry_run=0 fails

strict_loses_nothing() {
    generate inexpressible
    filter hevc_poc_msb=strict=1 in.hevc out.hevc
    cmp in.hevc out.hevc
    has 'POC 13 .*MSB is above the current one' log
}
check 'strict without -xerror drops no packet' strict_loses_nothing

no_flood() {
    printf '%s\n' 'idr 0 I' 'pic 1..60 P st=-1 cut=1' >description
    generate description
    driver hevc_poc_msb in.hevc >out.hevc 2>log
    cmp in.hevc out.hevc
    same "$(grep -c 'damaged or truncated' log)" 5
    has '60 unreadable slices' log
}
check 'warnings do not flood the log' no_flood

# The checker that the property tests rely on has to be able to say no.
checker() {
    generate prev-poc-vals
    fails flags in.hevc 2>log
    same "$(grep -c 'needs the flag' log)" 2
    flags repaired.hevc
}
check 'the conformance checker finds what only 7.4.7.1 forbids' checker
