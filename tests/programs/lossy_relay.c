/*
 * Passing datagrams on over the loopback address, but not all
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

/*
 * lossy_relay SEED PER-MILLE FROM-PORT TO-PORT
 *
 * The first few always arrive. It ends two seconds after the last, and prints how many it lost.
 */

#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>

#include <libavutil/lfg.h>

#define SPARED     8
#define FIRST_WAIT 60000 // in milliseconds
#define LAST_WAIT  2000

static struct sockaddr_in loopback(const char *port)
{
    return (struct sockaddr_in) {
        .sin_family      = AF_INET,
        .sin_port        = htons(atoi(port)),
        .sin_addr.s_addr = htonl(INADDR_LOOPBACK),
    };
}

int main(int argc, char **argv)
{
    struct pollfd link = { .fd = socket(AF_INET, SOCK_DGRAM, 0), .events = POLLIN };
    struct sockaddr_in from, to;
    int count = 0, nb_lost = 0;
    AVLFG random;

    if (argc != 5)
        return 1;
    av_lfg_init(&random, atoi(argv[1]));
    from = loopback(argv[3]);
    to   = loopback(argv[4]);
    if (bind(link.fd, (struct sockaddr *)&from, sizeof(from))) {
        perror("bind");
        return 1;
    }
    while (poll(&link, 1, count ? LAST_WAIT : FIRST_WAIT) > 0) {
        char datagram[2048];
        ssize_t size = recv(link.fd, datagram, sizeof(datagram), 0);

        if (++count > SPARED && av_lfg_get(&random) % 1000 < atoi(argv[2]))
            nb_lost++;
        else if (size > 0)
            sendto(link.fd, datagram, size, 0, (struct sockaddr *)&to, sizeof(to));
    }
    printf("%d\n", nb_lost);
    return 0;
}
