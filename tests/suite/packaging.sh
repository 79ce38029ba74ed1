# shellcheck shell=sh disable=SC2154
# Fetching, export, import, install and dist.
# builds: unpatched

as_maintainer() {
    git -c user.name=maintainer -c user.email=maintainer@example.org -c commit.gpgsign=false "$@"
}

same_as_wrapper() {
    diff -r -x .git -x .pc -x .hevc-long-term "$1" "$base/src"
}

exported() {
    "$root/scripts/export.sh" "$base"
    cp -pR "$pristine" tree
    git init -q tree
    git -C tree add -f .
    as_maintainer -C tree commit -q -m pristine
    start=$(git -C tree rev-parse HEAD)
    (cd tree && as_maintainer am -q --whitespace=error "$base"/export/*.patch)
    same_as_wrapper tree
    for patch in "$base"/export/*.patch; do
        git mailinfo /dev/null /dev/null <"$patch" | sed -n 's/^Subject: //p' >subject
        grep -qFf subject "$base/export/cover-letter.txt" || { cat subject; false; }
    done
    # No message of the decoder patches names a filter.
    fails grep '^+.*hevc_\(poc_msb\|mend\|rps\)\>' "$base"/export/*-avcodec-hevc-*.patch

    (cd tree && sh tests/fate/source-check.sh "$PWD/tests") >source
    diff source tree/tests/ref/fate/source
    [ ! -f tree/tools/check_commit_msg.sh ] || (cd tree &&
        sh tools/check_commit_msg.sh "$start..HEAD")

    cp -pR "$pristine" quilted
    (cd quilted && QUILT_PATCHES=$base/export quilt --quiltrc - push -a -q --fuzz=0)
    same_as_wrapper quilted
}

# The fixes from the LSB match on build on each other.
fixes_stand_alone() {
    for name in $(series_patches "$series" fixes); do
        rm -rf tree
        new_tree tree
        apply_patch tree "$root/patches/$series/$name"
        echo "$name" >>applied
    done
    [ "$(wc -l <applied)" -ge 2 ]
}

# Nothing before the last patch needs its files.
without_packed_syntax() {
    new_tree tree
    "$root/configure-wrapper.sh" --stage=rps --build-dir=out tree --disable-everything \
        --disable-autodetect --disable-asm --disable-programs --disable-doc --optflags=-O0 \
        --enable-bsf=hevc_rps
    [ ! -e tree/libavcodec/bsf/hevc_packed ]
    make -s -j"$(cpu_count)" -C out libavcodec/libavcodec.a
    nm out/libavcodec/libavcodec.a |
        awk '$1 == "U" && $2 ~ /^ff_hevc/ { wanted[$2] } NF == 3 { have[$3] }
        END { for (name in wanted) if (!(name in have)) print name }' >unresolved
    same "$(cat unresolved)" ''
    fails grep -a experimental out/libavcodec/bsf/hevc_rps.o
}

core_alone() {
    new_tree tree
    "$root/configure-wrapper.sh" --stage=core --build-dir=out tree --disable-everything \
        --disable-autodetect --disable-asm --disable-doc --disable-avdevice --disable-network \
        --disable-swscale --disable-swresample --disable-debug --disable-ffprobe --optflags=-O1 \
        --enable-decoder=hevc --enable-parser=hevc --enable-demuxer=hevc --enable-bsf=hevc_poc_msb \
        --enable-encoder=rawvideo --enable-muxer=hevc,rawvideo --enable-protocol=file,md5
    fate out fate-hevc-poc-msb >log
    for reference in tree/tests/ref/fate/hevc-long-term-* tree/tests/ref/fate/hevc-poc-msb-*; do
        series_runs "$reference" || continue
        has "TEST *${reference##*/}\$" log
    done
    fails grep -a 'detect_joins\|hevc_mend' out/ffmpeg
}

export_of_a_stage() {
    STAGE=core "$root/scripts/export.sh" "$base"
    tail -n 1 "$base/export/series" >last
    has add-hevc_poc_msb last
    same "$(grep -c '^Stage' "$base/export/cover-letter.txt")" 2
    same "$(grep -c '^\* ' "$base/export/cover-letter.txt")" "$(grep -c . "$base/export/series")"
    fails env STAGE=none "$root/scripts/export.sh" "$base"
}

# The manual page is made of the sections that the patches include.
manual_builds() {
    perl "$base/src/doc/texi2pod.pl" -I"$base/src/doc" -Dconfig-not-all=yes -I"$bin/doc" \
        "$base/src/doc/ffmpeg-bitstream-filters.texi" manual.pod
    same "$(sed -n 's/^=head2 hevc_//p' manual.pod | xargs)" 'mend metadata mp4toannexb poc_msb rps'
    has 'The packed syntax' manual.pod
}

upward_include() {
    copy_project project
    while read -r file header; do
        cp "project/$file" saved
        echo "#include \"$header\"" >>"project/$file"
        fails project/scripts/lint.sh "$base" 2>log
        has "$header is not below" log
        mv saved "project/$file"
    done <<'EOF'
bsf/hevc_common/editor.c libavcodec/bsf/hevc_mend/refs.h
bsf/hevc_common/editor.h ../hevc_rps/mode.h
bsf/hevc_rps/record.h libavcodec/bsf/hevc_packed/model.h
bsf/hevc_mend/refs.c libavcodec/bsf/hevc_poc_msb/rules.h
bsf/hevc_mend/invent/cabac_enc.c libavcodec/bsf/hevc_mend/refs.h
bsf/hevc_mend.c hevc_rps/mode.h
command/read/input.c find/decoder.h
command/common/text.c ../tell/findings.h
command/write/plan.c actions.h
EOF
}

headers() {
    # shellcheck disable=SC2046 # one word a header
    set -- $(new_files | sed -n 's|^libavcodec/.*\.h$|&.o|p')
    # FFmpeg does not rebuild these when a header changes.
    (cd "$bin" && rm -f "$@" && make -s "$@" && [ -f "$1" ])
}

every_file_has_a_patch() {
    new_files | while read -r path; do home_of "$path"; done | sort >listed
    (cd "$root" && find bsf libavcodec-overlay fate-refs tests/fate tests/hevcgen -type f) | sort |
        diff - listed
    for other in $(all_series); do
        series_patches "$other" | sed "s|^\.\./||; t; s|^|$other/|"
    done | sort -u >listed
    (cd "$root/patches" && printf '%s\n' */*.patch) | diff - listed
    fails grep -l '^--- /dev/null' "$root"/patches/*/*.patch
    same "$(for patch in "$root"/patches/*/*.patch; do grep -v '^@@\|^index\|^Subject' "$patch" |
        sum; done | sort | uniq -d)" ''
}

# unused_files STAGE: the files of ours that the newest series has up to there, but does not use.
unused_files() {
    for patch in $(series_patches "$(newest_series)" "$1"); do
        new_files_of "$(patch_slug "$patch")"
    done | while read -r path; do home_of "$path"; done >brought
    series_patches "$(newest_series)" "$1" | sed "s|^|patches/$(newest_series)/|" |
        cat - brought >all

    while read -r file; do
        name=${file##*/}
        case $file in
            # A file of code needs a caller, and a header a user beside that file.
            bsf/*.c|libavcodec-overlay/hevc/*.c)
                grep -o '^[a-z].*\<ff_[a-z0-9_]*' "$root/$file" | sed 's/.*\<ff_/ff_/' >signs
                grep -vxF "$file" all | grep '\.c$\|\.patch$' >users ;;
            *.h)
                printf '%s\n' "\"$name\"" "/$name\"" >signs
                grep -vxF "${file%h}c" all >users ;;
            */streams/*.txt)
                grep -q "^fate-refs/.*-${name%.txt}\$" all || echo "$file"
                continue ;;
            *)  continue ;;
        esac
        (cd "$root" && xargs cat) <users >text
        grep -qFf signs text || echo "$file"
    done <brought
}

stages_bring_what_they_use() {
    for stage in $(all_stages); do
        same "$stage: $(unused_files "$stage")" "$stage: "
    done
}

edit_and_import() {
    copy_project project
    project/scripts/edit-tree.sh "$base" tree
    project/scripts/import.sh tree upstream
    # Another point release moves the hunks, and nothing else.
    diff -r -I '^@@' -I '^index' "$root/patches" project/patches

    echo '/* ours */' >>tree/libavcodec/bsf/hevc_rps.c
    echo '/* theirs */' >>tree/libavcodec/bsf.c
    fails project/scripts/import.sh tree upstream
    as_maintainer -C tree commit -q -a --amend --no-edit
    project/scripts/import.sh tree upstream
    has ours project/bsf/hevc_rps.c
    has theirs project/patches/"$series"/*packed-syntax.patch
    fails grep ours.\\*/ project/patches/"$series"/*.patch
}

# Through a link, from another folder, and with no ffmpeg on the PATH that has the filters.
installed_command_works() {
    generate highest-poc
    mkdir elsewhere
    ln -s "$PWD/$1" elsewhere/link
    (cd elsewhere && exits 1 ./link check ../in.hevc && ./link repair ../in.hevc out.hevc)
    cmp elsewhere/out.hevc repaired.hevc
}

install_and_uninstall() {
    mkdir build
    ln -s "$bin/ffmpeg" "$bin/ffprobe" "$bin/hevc-refs" build/
    set -- -s -C "$root" BUILD="$PWD/build" DESTDIR="$PWD/my root" PREFIX=/opt
    make "$@" install
    same "$(cd 'my root/opt' && echo bin/* share/man/man1/*)" \
         'bin/ffmpeg-hevc-lt bin/ffprobe-hevc-lt bin/hevc-refs share/man/man1/hevc-refs.1'
    installed_command_works 'my root/opt/bin/hevc-refs'
    'my root/opt/bin/ffmpeg-hevc-lt' -hide_banner -bsfs >log
    has hevc_poc_msb log
    make "$@" uninstall
    same "$(find 'my root' -type f)" ''
}

dist() {
    make -s -C "$root" BUILD="$PWD/build" dist
    mkdir unpacked
    tar xf build/*.tar.gz -C unpacked --strip-components=1
    for folder in bsf command patches scripts tests docs .ci; do
        diff -r "$root/$folder" "unpacked/$folder"
    done
    unpacked/configure-wrapper.sh --check "$pristine"
    mkdir unpacked/build
    ln -s "$bin/ffmpeg" "$bin/ffprobe" "$bin/hevc-refs" unpacked/build/
    make -s -C unpacked BUILD=build PREFIX="$PWD/prefix" PROGRAM_SUFFIX= install
    rm -rf unpacked
    installed_command_works prefix/bin/hevc-refs
}

# With no Debian mirror, and a folder in place of FFmpeg's site.
fetch() {
    copy_project project
    mkdir mocks site ffmpeg-8.1.9
    printf '#!/bin/sh\nexit 1\n' >mocks/apt-get
    chmod +x mocks/apt-get
    # shellcheck disable=SC2016 # the mock's variables
    printf '#!/bin/sh\nfor url do :; done\nwhile [ "$1" != -o ]; do shift; done\ncp "$url" "$2"\n' \
        >mocks/curl
    chmod +x mocks/curl
    export PATH="$PWD/mocks:$PATH" FFMPEG_RELEASES="$PWD/site" FFMPEG_CACHE="$PWD/cache"

    exits 3 project/scripts/fetch.sh 8.1
    echo 8.1.9 >ffmpeg-8.1.9/RELEASE
    tar cJf site/ffmpeg-8.1.9.tar.xz ffmpeg-8.1.9
    echo '8.1.9 0000' >project/patches/8.1/release
    exits 1 project/scripts/fetch.sh 8.1 2>log
    has 'pinned SHA-256' log

    echo "8.1.9 $(sha256sum <site/ffmpeg-8.1.9.tar.xz | cut -c 1-64)" >project/patches/8.1/release
    same "$(project/scripts/fetch.sh 8.1)" "$PWD/cache/ffmpeg-8.1.9.tar.xz"
    rm site/*
    same "$(project/scripts/fetch.sh 8.1)" "$PWD/cache/ffmpeg-8.1.9.tar.xz"

    # The stand-in is no real tree, so the search is all that can succeed.
    fails env BUILD=build project/scripts/source.sh
    same "$(cat build/default-series)" 8.1
    exits 3 env BUILD=build SERIES=7.1 project/scripts/source.sh
}

own_source() {
    same "$(BUILD=build FFMPEG_SRC=$pristine "$root/scripts/source.sh")" "build/$series"
    same_as_wrapper "build/$series/src"
    [ ! -e "$pristine/.hevc-long-term" ]
    other=$(all_series | grep -vxF "$series" | head -n 1)
    fails env BUILD=build SERIES="$other" FFMPEG_SRC="$pristine" "$root/scripts/source.sh" 2>log
    has "but SERIES is $other" log
}

everyday_formats() {
    generate plain
    filter "$stamp" in.hevc video.mkv
    stock -v error -i video.mkv -f lavfi -i sine=d=1 -c:v copy -c:a pcm_alaw in.mkv
    for format in hls:out.m3u8 segment:out%d.ts avi:out.avi; do
        case $format in avi:*) set -- -c:a copy -tag:v HEVC ;; *) set -- -c:a aac ;; esac
        patched -v error -i in.mkv -c:v copy "$@" -f "${format%:*}" "${format#*:}"
        plays "$(intended)" "$(echo "${format#*:}" | sed 's/%d/0/')" patched
    done
    patched -demuxers >list
    has ' mpeg  *MPEG-PS' list
}

missing_package() {
    fails env INSTALL_PACKAGES=no STOCK_FFMPEG=/nonexistent "$root/scripts/packages.sh" test 2>log
    has 'apt-get install ffmpeg' log
}

check 'the export applies with git am and quilt, and passes the source checks' exported
check 'the small decoder fixes apply alone' fixes_stand_alone
check 'the series builds without the packed syntax' without_packed_syntax
check 'the core alone builds, and passes its FATE tests' core_alone
check 'a stage brings only files that it uses' stages_bring_what_they_use
check 'the export of a stage' export_of_a_stage
check "the filters are in FFmpeg's manual" manual_builds
check 'the lint fails on an upward include' upward_include
check 'each header compiles alone' headers
check 'each file belongs to one patch, and no patch is kept twice' every_file_has_a_patch
check 'edit as commits and write back' edit_and_import
check 'install and uninstall' install_and_uninstall
check 'dist' dist
check 'the cache, the pinned checksum and the fallback series' fetch
check 'the default build has HLS, segment, MPEG-PS, AVI and the AAC encoder' everyday_formats
check 'FFMPEG_SRC' own_source
check 'a missing package is named' missing_package
