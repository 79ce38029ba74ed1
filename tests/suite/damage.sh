# shellcheck shell=sh disable=SC2154
# Each header with each bit flipped and cut at each byte, under the sanitizers.
# No packet may be dropped, and unpacking undoes packing unless an error says otherwise.
# builds: sanitize

# A few pictures with most of the header syntax, and a repair that needs an extra PPS.
dense_stream() {
    describe "set height=2 slices=2 $1" 'idr 0 I' 'pic 7 P lt=0' 'pic 14 P st=-7 lt=0' \
        'pic 16 I st=-2u lt=0um' 'pic 18 P st=-4 lt=0m,16' 'cra 20 I st=-2u lt=16um' \
        'rasl 19 B st=-1,1 lt=16' 'pic 21 P st=-1 lt=16m,3u'
}

# damaged SETTINGS FILTERS [DRIVER OPTION]...
damaged() {
    dense_stream "$1"
    bsf=$2
    shift 2
    driver "$@" hevc_rps=pass=1 in.hevc >out.hevc
    driver -b "$@" "$bsf" in.hevc
}

damaged_packed_stream() {
    describe 'set options=1 list_mod=1 sps_lt=0,3 sps_st=-1' 'idr 0 I' 'pic 1..3 P st=-1' \
        'pic 4..17 P st=-2,-3 lt=3m,0m l0=3,1,0,2' 'pic 18 B st=-2 lt=3s,0m l0=0,1,2' \
        'pic 19 P lt=3s,18m' 'pic 20 P st=-1 lt=3m'
    driver hevc_rps=pass=1 in.hevc >out.hevc
    driver "hevc_rps=mode=pack$1" in.hevc >packed.hevc
    driver -b hevc_rps=mode=unpack packed.hevc
}

while read -r settings bsf options; do
    # shellcheck disable=SC2086 # the options
    check "$bsf $options" sanitized damaged "$(echo "$settings" | tr , ' ')" "$bsf" $options
done <<'EOF'
options=1,weights=1,tmvp=1,wpp=1,extension=2 hevc_poc_msb=mode=all:stats_file=report.json
dependent=1,sps_lt=0,layer=1 hevc_poc_msb=extra_pps=extradata -l 4 -e
tiles=1,scc=1,range=1 hevc_poc_msb=dry_run=1 -i -n
sps_st=-2u,sps_st=-7,inter_rps=1 hevc_rps -l 2 -e
sps_lt=0,layer=1 hevc_poc_msb=lsb_bits=16:stats_file=report.json -l 4 -e -1
list_mod=1,dependent=1,sps_lt=0 hevc_mend=drop=damaged:stats_file=report.json -l 4 -e -1
list_mod=1,reorder=1,layer=1 hevc_mend=drop=damaged -n
options=1 hevc_mend=dry_run=1:drop=damaged -i
sps_lt=0 hevc_rps=mode=predefine:pass=2 -x
list_mod=1,options=1,sps_st=-7,sps_st=-4,inter_rps=1 hevc_rps=mode=pack,hevc_rps=mode=unpack -i
list_mod=1,sps_st=-7 hevc_rps=mode=pack:pass=2,hevc_rps=mode=unpack -i -l 4 -e
EOF
check 'unpack, packed in one pass' sanitized damaged_packed_stream ''
check 'unpack, packed in two' sanitized damaged_packed_stream :pass=2
