# Descriptions for hevcgen of streams with joins, losses, or entries that no flag can mend.
# awk -v kind=parts|camera|above|lossy|anchored|layers|link -v seed=N [-v part=K]

# The same numbers in every awk.
function draw(n) {
    state = state * 16807 % 2147483647
    return int(state / 7) % n
}

function group(kind, leading, poc) {
    print kind, poc, kind == "cra" ? "I st=-4u" : "P st=-4"
    print leading, poc - 2, "B st=-2,2"
    print leading, poc - 3, "B st=-1,1,3"
    print leading, poc - 1, "B st=-1,1"
}

# One of three runs of open GOPs. No run goes on where the one before it ends,
# not even in the LSB, as headers could not show that join. Nor does one merely overlap it.
function parts(    bits, gop, first, count, after, k, poc) {
    bits = 5 + draw(4)
    gop  = 4 * (2 + draw(3))
    for (k = 1; k <= part; k++) {
        do {
            first = draw(8) + (k > 1)
        } while (k > 1 && ((first * gop - after) % 2 ^ bits == 0 ||
                           (first * gop < after && (first + 2) * gop >= after)))
        count = 1 + draw(3)
        after = (first + count) * gop
    }
    # Odd seeds join two encodes.
    print "set pcm_bits=3 reorder=2 lsb_bits=" bits, seed % 2 && part == 2 ? "tmvp=1" : ""
    print first ? "skip" : "", "\nidr 0 I"
    for (poc = 4; poc < after; poc += 4) {
        if (poc == first * gop)
            print "start"
        group(poc % gop ? "pic" : "cra", poc % gop ? "pic" : "rasl", poc)
    }
}

# Every few pictures, one predicts from a long-term picture alone.
function camera(    every, poc, lt, lost) {
    every = 4 + draw(8)
    print "set pcm_bits=3 lsb_bits=" 6 + draw(3), "slices=" 1 + draw(2), "\nidr 0 I"
    for (poc = 1; poc < 100; poc++) {
        if (poc % 40 == 1)
            lt = poc - 1
        lost = poc % 40 > 1 && !draw(12)
        print "pic", poc, "P", (poc % every && poc % 40 > 1 ? "st=-1" : ""),
              "lt=" lt (poc % 40 ? "" : "m"), "lost=" lost
    }
}

# A healthy camera that anchors on each IDR picture.
function anchored(    every, gop, poc) {
    every = 4 + draw(6)
    print "set noise=1 pcm_bits=3 lsb_bits=" 7 + draw(4), "slices=" 1 + draw(2)
    for (gop = 0; gop < 4; gop++) {
        print "idr 0 I\npic 1 P lt=0"
        for (poc = 2; poc < 30; poc++)
            print "pic", poc, "P", (poc % every ? "st=-1" : ""), "lt=0"
    }
}

function both_layers(line) {
    print line "\n" line, "layer=1"
}

# A healthy camera with long-term recovery, in one layer or two, and with any way to split a
# picture. It runs over several LSB ranges, unless those are long.
function link(    bits, layer, tools, every, renew, gop, n, poc, lt, line) {
    split("slices=1,slices=3,slices=4 dependent=1,slices=2 tiles=2,slices=4 tiles=2," \
          "slices=2 wpp=1,slices=4 wpp=1 dependent=1", tools, ",")
    bits  = draw(6) + 4
    layer = seed % 2 ? 0 : 1 + seed / 2 % 2
    every = 4 + draw(6)
    renew = 20 + draw(200)
    gop   = 25 + draw(300)
    print "set width=4 height=4 noise=1 pcm_bits=2 layer=" layer, tools[1 + draw(7)],
          "lsb_bits=" (bits > 8 ? 16 : bits)
    for (n = 0; n < (bits == 7 || bits == 8 ? 400 : 120); n++) {
        poc = n % gop
        if (poc % renew == 1)
            lt = poc - 1
        line = "pic " poc " P " (poc % every && poc - 1 > lt ? "st=-1 " : "") "lt=" lt
        if (!poc)
            line = (n ? "set\n" : "") "idr 0 I"
        print line
        sub(/^set./, "", line)
        if (layer)
            print line, "layer=1"
    }
}

# Healthy open GOPs with a second view, or with alpha.
function layers(    poc, leading) {
    print "set pcm_bits=3 reorder=2 lsb_bits=8 layer=" 1 + seed % 2
    both_layers("idr 0 I")
    for (poc = 4; poc < 100; poc += 4) {
        leading = poc % 16 ? "pic " : "rasl "
        # A muxer repeats only the parameter sets of the base layer.
        if (poc % 16 == 0)
            print "set"
        both_layers(poc % 16 ? "pic " poc " P st=-4" : "cra " poc " I st=-4u")
        both_layers(leading poc - 2 " B st=-2,2")
        both_layers(leading poc - 3 " B st=-1,1,3")
        both_layers(leading poc - 1 " B st=-1,1")
    }
}

# In each group the later picture comes first, and the others name it as a long-term
# picture beside the one that is a whole period older.
function above(    step, poc, last) {
    step = 2 ^ (1 + draw(2))
    last = 16 * (1 + draw(3))
    print "set pcm_bits=3 reorder=1 list_mod=" draw(2), "slices=" 1 + draw(3),
          "weights=" draw(2), "\nidr 0 I"
    for (poc = step; poc <= last; poc += step) {
        print "pic", poc, "P lt=" (poc > step ? poc - step "m," : "") "0m"
        print "pic", poc - 1, draw(2) ? "P" : "B", "lt=" (poc % 16 ? poc ",0m" : "0m," poc)
    }
}

BEGIN {
    state = seed * 7919 + 1
    draw(1)
    if (kind == "parts")
        parts()
    else if (kind == "camera")
        camera()
    else if (kind == "above")
        above()
    else if (kind == "anchored")
        anchored()
    else if (kind == "layers")
        layers()
    else if (kind == "link")
        link()
    if (kind != "lossy")
        exit
}

# The output of "hevcgen random" with losses, and a POC LSB wide enough that they
# leave no doubt about any entry. A key picture is kept, as it has the parameter sets.
/^(skip|start)/ { next }
/^set ./        { $0 = $0 " lsb_bits=16 sps_lt="; single = /sub_layers=1/ }
/^(pic|rasl|cra)/ {
    for (i = 4; i <= NF; i++)
        if ($i ~ /^lt=/)
            gsub(/s/, "", $i)
    if ($1 != "cra" && !draw(25))
        $0 = $0 " lost=1"
    # Until the highest sub-layer has occurred, its losses look like its removal.
    if (!has_top_layer)
        gsub(/ lost=1/, "")
    has_top_layer += /tid=2/ || single
}
{ print }
