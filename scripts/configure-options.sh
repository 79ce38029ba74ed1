# shellcheck shell=sh disable=SC2034
# The sets of options for FFmpeg's configure from which our builds start.

bare='--disable-everything --disable-autodetect --disable-doc --disable-avdevice'

# What FATE, the test programs and the tests of hevc-refs need.
testable="$bare --enable-decoder=hevc,aac,mjpeg,mp2,mp3 --enable-parser=hevc,aac,mpegaudio
    --enable-demuxer=hevc,mov,matroska,mpegts,mpegps,flv,dhav,avi,asf,hxvs --enable-encoder=rawvideo,wrapped_avframe
    --enable-muxer=hevc,mp4,mov,matroska,mpegts,mpeg2vob,avi,asf,flv,rawvideo,framecrc,md5,null
    --enable-protocol=file,pipe,md5 --enable-bsf=null,hevc_mp4toannexb,extract_extradata,setts"

# Every format, and the decoders through which ffmpeg learns the parameters of
# the streams that it copies.
lean="--disable-autodetect --disable-doc --disable-avdevice --disable-debug --enable-zlib
    --disable-decoders --disable-encoders --disable-hwaccels --disable-filters
    --enable-decoder=hevc,h264,rawvideo,mjpeg,png,bmp,gif,aac,aac_latm,ac3,eac3,mp1,mp2,mp3,flac,opus
    --enable-decoder=vorbis,alac,dca,truehd,amrnb,amrwb,g723_1,adpcm_g722,adpcm_g726,adpcm_g726le,adpcm_ima_wav,'pcm_*'
    --enable-encoder=rawvideo,wrapped_avframe,png,aac,pcm_s16le
    --enable-filter=scale,crop,format,select,setpts,hstack,vstack,pad,aresample"
