#!/bin/sh
# lint.sh SERIES_DIR: the linters and the compiler, on our files only.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$1
say includes
(cd "$root" && awk -f scripts/layers.awk bsf/*.c bsf/*/*.[ch] bsf/*/*/*.[ch])
(cd "$root" && awk -f scripts/command-layers.awk command/*.[ch] command/*/*.[ch])

say 'long lines'
(cd "$root" && find bsf command libavcodec-overlay player tests -name '*.[ch]' -exec \
    awk 'length > 100 { print FILENAME ":" FNR; long++ } END { exit long > 0 }' {} +) ||
    die 'these lines of C pass 100 columns'

"$root/scripts/packages.sh" lint
"$root/scripts/build.sh" "$base" default
build=$(cd "$base/default" && pwd)
cd "$root"

say shellcheck
shellcheck -x configure-wrapper.sh .ci/run player/*.sh scripts/*.sh tests/*.sh tests/suite/*.sh tests/fate/*.sh

say 'compiler warnings'
warnings='-Werror -Wall -Wextra -Wshadow -Wmissing-prototypes -Wstrict-prototypes -Wformat=2 -Wvla -Wundef'
# FFmpeg's own style needs these: its headers mix signs, and its tables leave fields zero.
warnings="$warnings -Wno-sign-compare -Wno-unused-parameter -Wno-missing-field-initializers"
for file in bsf/*.c bsf/*/*.c bsf/*/*/*.c libavcodec-overlay/*/*.c command/*.c command/*/*.c \
            player/*.c tests/*/*.c tests/*/*/*.c; do
    case $file in */surface_lists.c) internal=-DHAVE_AV_CONFIG_H ;; command/*|tests/*) internal='' ;; *) internal=-DHAVE_AV_CONFIG_H ;; esac
    # shellcheck disable=SC2086 # lists of options
    cc -std=c17 -O2 $warnings $internal -D_ISOC11_SOURCE -D_XOPEN_SOURCE=700 -DHEVC_RPS_PACKED \
        -Icommand -isystem "$build" -isystem "$build/src" -c -o /dev/null "$file"
done

say cppcheck
cppcheck --quiet --error-exitcode=1 --enable=warning,style,performance,portability --inline-suppr \
    --std=c11 -j "$(cpu_count)" -Dav_cold= '-Dav_printf_format(a,b)=' '-DPRId64="ld"' '-DPRIu32="u"' \
    --suppress=variableScope bsf libavcodec-overlay command player tests
