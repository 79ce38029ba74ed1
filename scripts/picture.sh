#!/bin/sh
# picture.sh SERIES_DIR: make the pictures in docs/. Each has one moment with a
# loss, concealed, and intended.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$(cd "$1" && pwd)
"$root/scripts/packages.sh" test
# shellcheck source=tests/suite/helpers.sh
. "$root/tests/suite/helpers.sh"
# shellcheck source=tests/suite/footage.sh
. "$root/tests/suite/footage.sh"
# shellcheck source=tests/suite/real-damage.sh
. "$root/tests/suite/real-damage.sh"
# shellcheck source=tests/suite/part-loss.sh
. "$root/tests/suite/part-loss.sh"
make_tmp
cd "$tmp"
export LC_ALL=C

# panel LABEL FILE [SECONDS]: by default the fourth picture after the loss.
panel() {
    awk -v text="$1" -f "$root/scripts/label.awk" >label.gray
    stock -v fatal -f rawvideo -s 100x7 -pix_fmt gray -i label.gray -flags output_corrupt -i "$2" -filter_complex \
        "[0]scale=400:28:flags=neighbor,format=rgb24,pad=488:28:0:0:white[a];
         [1]trim=start=${3:-0.35},setpts=0,format=rgb24,pad=488:274:4:0:white[b];[a][b]vstack" -frames:v 1 "$1.png"
}

whole=$(footage 0 0)
lose "$whole" 5
panel 'one picture lost' lost.mp4
panel concealed concealed.mp4
panel intended "$whole"
stock -v error -i 'one picture lost.png' -i concealed.png -i intended.png -filter_complex hstack=3 \
    -q:v 3 -bitexact "$root/docs/conceal.jpg"

# One datagram, well into the second key picture.
use_transport panning "$(footage 2 0)"
place=$(awk '$1 == 25 { print $2 + 188 * int($3 * 0.6) }' whole.layout)
cp whole.ts lossy.ts
spoil lossy.ts "$place" 1316 </dev/null
refs repair --conceal lossy.ts kept.ts >/dev/null
panel 'one part lost' lossy.ts 1.1
panel concealed kept.ts 1.1
panel intended whole.ts 1.1
stock -v error -i 'one part lost.png' -i concealed.png -i intended.png -filter_complex hstack=3 \
    -q:v 3 -bitexact "$root/docs/part-loss.jpg"

# The same loss, as the patched decoder shows it.
patched -v fatal -threads 1 -i lossy.ts -c:v rawvideo live.nut
panel concealed live.nut 1.1
stock -v error -i 'one part lost.png' -i concealed.png -i intended.png -filter_complex hstack=3 \
    -q:v 3 -bitexact "$root/docs/live.jpg"
