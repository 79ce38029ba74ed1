# shellcheck shell=sh disable=SC2154
# Streams from the encoder of HM, the reference software. Its reconstruction is the truth.
# HM has no setting that makes long-term pictures.

# group LINE...: "POC TEMPORAL-ID REFERENCE...", a line a picture, in decoding order.
group() {
    echo "GOPSize: $#"
    printf '%s\n' "$@" | awk '{
        poc = $1; temporal_id = $2; count = NF - 2
        $1 = $2 = ""
        printf "Frame%d: B %d %d 0 0 0 0 0.5 0 0 %d %d %d %s 0\n", NR, poc, 1 + temporal_id,
               temporal_id, count < 2 ? count : 2, count, $0 }'
}

structure() {
    case $1 in
        random-access)
            printf '%s\n' 'IntraPeriod: 8' 'DecodingRefreshType: 1'
            group '4 0 -4 -6' '2 0 -2 -4 2' '1 0 -1 1 3' '3 0 -1 -3 1' ;;
        closed)
            printf '%s\n' 'IntraPeriod: 8' 'DecodingRefreshType: 2'
            group '4 0 -4' '2 0 -2 2' '1 0 -1 1 3' '3 0 -1 1' ;;
        layers)
            printf '%s\n' 'IntraPeriod: 8' 'DecodingRefreshType: 1'
            group '4 0 -4' '2 1 -2 2' '1 2 -1 1 3' '3 2 -1 1' ;;
        low-delay)
            echo 'IntraPeriod: -1'
            group '1 0 -1 -3 -5' '2 0 -1 -2 -4' ;;
        fields)
            # The first frame has the POCs 0 and 1, so a group starts at 2.
            echo 'IntraPeriod: -1'
            group '2 0 -1 -2' '3 0 -1 -2' ;;
        intra)
            echo 'IntraPeriod: 1'
            group '1 0 -1' ;;
    esac
}

# encode STRUCTURE PIXEL-FORMAT [HM OPTION]...: in.hevc, and its pictures in intended.yuv.
encode() {
    { structure "$1"; cat <<'EOF'; } >hm.cfg
InputFile: source.yuv
BitstreamFile: in.hevc
ReconFile: intended.yuv
SourceWidth: 136
SourceHeight: 96
FrameRate: 25
FramesToBeEncoded: 13
Profile: main
Level: 3.1
MaxCUSize: 32
MaxPartitionDepth: 3
QuadtreeTULog2MaxSize: 5
QuadtreeTUMaxDepthIntra: 2
QuadtreeTUMaxDepthInter: 2
SearchRange: 8
RDOQ: 0
FEN: 1
ECU: 1
CFM: 1
ESD: 1
QP: 30
SEIDecodedPictureHash: 1
EOF
    # The fade gives weighted prediction something to do.
    stock -v error -f lavfi -i testsrc2=s=136x96,fade=out:0:30 -frames:v 13 -pix_fmt "$2" source.yuv
    shift 2
    "$encoder" -c hm.cfg "$@" >encoder.log 2>&1 || { cat encoder.log; false; }
}

# uses PATTERN: the stream has the trait that it is named for.
uses() {
    stock -i in.hevc -c copy -bsf:v trace_headers -f null - 2>&1 |
        sed 's/  *[01][01]* = /=/' >headers
    grep -q " $1\$" headers || { echo "no header has $1"; false; }
}

leaves_alone() {
    filter "$1" in.hevc out.hevc
    cmp in.hevc out.hevc
}

keeps_pictures() {
    filter "$1" in.hevc out.hevc
    plays "$(intended)" out.hevc stock
}

filters_keep_pictures() {
    for options in mode=standard mode=compatible mode=resilient mode=all lsb_bits=16; do
        leaves_alone "hevc_poc_msb=$options"
    done
    has_stage "$series" rps || return 0

    for options in drop=joins drop=start drop=damaged conceal=1; do
        leaves_alone "hevc_mend=$options"
    done
    keeps_pictures hevc_rps=mode=prune
    leaves_alone hevc_rps=pass=1
    keeps_pictures hevc_rps=mode=pack:pass=2,hevc_rps=mode=unpack
    keeps_pictures hevc_rps=mode=predefine:pass=2
    # HM checks the hash of each picture.
    "$hm" -b out.hevc >hm.log
    has '(OK)' hm.log
    fails grep ERROR hm.log
    refs check --decode in.hevc >out
    has '^Files: 1 clean' out
}

# HM weaves the fields of a frame, and FFmpeg shows each alone.
take_fields() {
    mv intended.yuv woven.yuv
    stock -v error -s 136x96 -i woven.yuv -vf setfield=tff,separatefields intended.yuv
}

# from_hm TRAIT STRUCTURE PIXEL-FORMAT [HM OPTION]...
from_hm() {
    trait=$1
    shift
    encode "$@"
    uses "$trait"
    case $* in *FieldCoding*) take_fields ;; esac
    plays "$(intended)" in.hevc patched
    filters_keep_pictures
}

encoder=$("$root/scripts/hm.sh" encoder) || encoder=''
extended='--Profile=main-RExt --InputBitDepth=10 --InternalBitDepth=10'
while read -r name arguments; do
    if [ -n "$encoder" ]; then
        # shellcheck disable=SC2086 # the arguments
        check "$name" from_hm $arguments
    else
        skip "$name" "HM's encoder is not to be had"
    fi
done <<EOF
random-access nal_unit_type=21 random-access yuv420p
closed-groups nal_unit_type=19 closed yuv420p
low-delay num_negative_pics=3 low-delay yuv420p
intra slice_type=2 intra yuv420p
tiles tiles_enabled_flag=1 random-access yuv420p --Profile=main-RExt --NumTileRowsMinus1=1 --TileUniformSpacing=1
wavefronts entropy_coding_sync_enabled_flag=1 random-access yuv420p --WaveFrontSynchro=1
dependent-slices dependent_slice_segment_flag=1 low-delay yuv420p --SliceMode=1 --SliceArgument=8 --SliceSegmentMode=1 --SliceSegmentArgument=3
temporal-layers nuh_temporal_id_plus1=3 layers yuv420p
fields pic_height_in_luma_samples=48 fields yuv420p --FieldCoding=1 --TopFieldFirst=1 --FramesToBeEncoded=7
weighted-prediction luma_weight_l0_flag.0.=1 random-access yuv420p --WeightedPredP=1 --WeightedPredB=1
scaling-lists scaling_list_enabled_flag=1 random-access yuv420p --ScalingList=1
pcm pcm_enabled_flag=1 low-delay yuv420p --PCMEnabledFlag=1 --QP=0
lossless transquant_bypass_enabled_flag=1 low-delay yuv420p --TransquantBypassEnable=1 --CUTransquantBypassFlagForce=1
10-bit bit_depth_luma_minus8=2 random-access yuv420p10le --Profile=main10 --InputBitDepth=10
4:2:2 chroma_format_idc=2 random-access yuv422p10le $extended --InputChromaFormat=422
4:4:4 chroma_format_idc=3 low-delay yuv444p10le $extended --InputChromaFormat=444 --CrossComponentPrediction=1
EOF
