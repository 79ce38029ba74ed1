# Reads the flags of each packet, and prints the packets' file names as a network delivers them.
# awk -v how=drop|repeat|swap -v state=SEED

function draw(n) {
    state = state * 16807 % 2147483647
    return int(state / 7) % n
}

function send(i) {
    if (i <= count)
        printf "packet%03d\n", i
}

/./           { count++ }
/^K/ && count > 1 { key[keys++] = count }

END {
    for (events = 1 + draw(3); events; events--)
        run[keys && !draw(3) ? key[draw(keys)] - draw(2) : 2 + draw(count - 1)] = \
            draw(3) ? 1 : 1 + draw(how == "drop" ? 12 : 3)

    for (i = 1; i <= count; i += size) {
        size = i in run ? run[i] : 1
        if (!(i in run)) {
            send(i)
        } else if (how == "repeat") {
            for (j = 0; j < 2 * size; j++)
                send(i + j % size)
        } else if (how == "swap") {
            for (j = 1; j <= size; j++)
                send(i + j)
            send(i)
            size++
        }
    }
}
