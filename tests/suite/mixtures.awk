# Judges what a player shows of a repaired mixture, and prints each fault.
#
# truth:    the lines of mixer, each with the name of its picture or frame at the end
# possible: the names of the pictures that this player shows of the healthy video
# the rest: lines "picture|audio TIME NAME", as they were played
#
# from:     only the pictures from the one with this name on are due, and no audio
# wrong:    1 if pictures may be shown that were never recorded
# timed:    1 if the file has a time for each
# has_audio, restarts, loss_stays: 1 if audio is due; if the clock restarts; if a loss is not mended

function fault(text) {
    if (faults++ < 8)
        print text
}

function abs(x) {
    return x < 0 ? -x : x
}

FILENAME == "truth" {
    id = ++count
    kind[id] = $1; time[id] = $2; epoch[id] = $3; state[id] = $4
    if ($4 == "waits")
        state[id] = loss_stays ? "harmed" : "good"
    id_of[$1, $6] = id
    next
}

FILENAME == "possible" {
    possible[id_of["picture", $1]] = 1
    next
}

!(($1, $3) in id_of) {
    if (!wrong && from == "")
        fault("a wrong " $1 " at " $2)
    next
}

{
    id = id_of[$1, $3]
    if (state[id] == "hidden")
        fault("the hidden " $1 " of " time[id] " is played")
    # Among harmed pictures, a stand-in repeats its neighbour, and a decoder may lose the order.
    if (id in played && wrong) {
        again[id] = again[id] " " $2
        next
    }
    if (wrong && (state[id] == "harmed" || ($1 == "picture" && !(id in possible))))
        next
    if (id <= last[$1])
        fault("the " $1 " of " time[id] " comes again, or too late")
    last[$1] = id
    played[id] = $2
}

# The offset from the truth is the same throughout an epoch, but for one picture's time. The next
# epoch runs on.
function judge_time(id,    offset, leeway, i, times) {
    offset = played[id] - time[id]
    if (!(epoch[id] in offset_of))
        offset_of[epoch[id]] = offset
    for (i = split(again[id], times, " "); i; i--)
        if (abs(times[i] - time[id] - offset_of[epoch[id]]) < abs(offset - offset_of[epoch[id]])) {
            played[id] = times[i]
            offset = times[i] - time[id]
        }
    leeway = state[id] == "good" ? 0.0405 : 0.6
    if (abs(offset - offset_of[epoch[id]]) > leeway)
        fault("the " kind[id] " of " time[id] " is off by " offset - offset_of[epoch[id]])
    if (kind[id] != "picture")
        return
    if (previous && played[id] <= played[previous])
        fault("the time of the picture of " time[id] " does not rise")
    previous = id
}

END {
    first = from == "" ? 1 : id_of["picture", from]
    for (id = first; id <= count; id++) {
        is_due = kind[id] == "picture" ? state[id] == "good" && id in possible \
                                       : has_audio && state[id] ~ /good|loose/
        if (is_due && !(id in played))
            fault("the " kind[id] " of " time[id] " is missing")
        if (timed && id in played)
            judge_time(id)
    }
    if (restarts && 1 in offset_of && abs(offset_of[1] - offset_of[0]) > 0.5)
        fault("after the restart, the time is off by " offset_of[1] - offset_of[0])
    exit faults > 0
}
