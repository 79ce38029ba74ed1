/*
 * hevc-refs: check and repair references in HEVC recordings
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

#include <signal.h>
#include <stddef.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <libavutil/avutil.h>

#include "common/messages.h"
#include "common/progress.h"
#include "common/scratch.h"
#include "common/version.h"
#include "write/temp_output.h"

#include "actions.h"

static const char usage[] =
    "Usage: hevc-refs check [--json] [--decode] FILE|FOLDER...\n"
    "       hevc-refs repair [OPTION]... IN OUT\n"
    "       hevc-refs repair [OPTION]... FOLDER OUT_FOLDER\n"
    "       hevc-refs --version\n"
    "\n"
    "Finds and mends broken references in HEVC video, without re-encoding.\n"
    "\n"
    "check    Looks at every HEVC track for ambiguous references, joins, losses\n"
    "         and faults of the container, and tells which repair works.\n"
    "         Folders are searched in depth. Files without HEVC are skipped.\n"
    "  --json           print JSON Lines; for repair too\n"
    "  --decode         also find damage inside pictures; slower; for repair too\n"
    "\n"
    "repair   Copies IN to OUT, with its joins and ambiguous references mended.\n"
    "         The extension of OUT chooses the container. IN is never changed.\n"
    "         Of a folder, it copies the files that need it, each in its container.\n"
    "  --conceal        fill in for lost pictures and parts, so that the rest plays\n"
    "  --drop-damaged   drop the pictures that a loss or a cut has ruined\n"
    "  --drop-tracks    leave out the tracks that the container cannot hold\n"
    "  --overwrite      replace OUT if it exists\n"
    "  --strict         write no OUT if it would lose more than damaged pictures\n"
    "\n"
    "After --, every argument is a file name.\n"
    "Exit status: 0 clean, 1 findings (repair: in OUT), 2 could not read or write.\n";

static const struct {
    const char *name, *actions;
    size_t offset;
} flags[] = {
    { "--decode", "check,repair", offsetof(Options, decode)       },
    { "--json",   "check,repair", offsetof(Options, json)         },
    { "--conceal",      "repair", offsetof(Options, conceal)      },
    { "--drop-damaged", "repair", offsetof(Options, drop_damaged) },
    { "--drop-tracks",  "repair", offsetof(Options, drop_tracks)  },
    { "--overwrite",    "repair", offsetof(Options, overwrite)    },
    { "--strict",       "repair", offsetof(Options, strict)       },
};

static int set_flag(Options *options, const char *action, const char *argument)
{
    for (size_t i = 0; i < FF_ARRAY_ELEMS(flags); i++)
        if (!strcmp(argument, flags[i].name) && is_one_of(action, flags[i].actions)) {
            *(int *)((char *)options + flags[i].offset) = 1;
            return 1;
        }
    return 0;
}

static void stop(int number)
{
    /* The status would say that there is no OUT. */
    if (temp_output_is_published())
        return;
    stop_workers();
    temp_output_abort();
    progress_abort();
    _exit(STATUS_ERROR);
}

static void catch_signals(void)
{
    static const int numbers[] = { SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM };
    struct sigaction action = { .sa_handler = stop, .sa_flags = SA_RESTART };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(numbers); i++) {
        struct sigaction old;

        /* One that nohup or a shell has ignored stays so. */
        if (!sigaction(numbers[i], NULL, &old) && old.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN);
}

static int check_scratch_folder(void)
{
    Scratch scratch = { 0 };
    int ret         = scratch_open(&scratch);

    scratch_close(&scratch);
    if (ret < 0)
        return complain("cannot make a temporary file in %s: %s. Set TMPDIR to another folder.",
                        scratch_folder(), av_err2str(ret));
    return 0;
}

static enum Status show_usage(enum Status status)
{
    fputs(usage, status ? stderr : stdout);
    return status;
}

static enum Status run(int argc, char **argv)
{
    const char *action = argc > 1 ? argv[1] : "";
    char **names       = argv + 2;
    Options options    = { 0 };
    int nb_names = 0, only_names = 0;
    struct stat info;

    if (!strcmp(action, "-h") || !strcmp(action, "--help"))
        return show_usage(STATUS_CLEAN);
    if (!strcmp(action, "--version")) {
        printf("hevc-refs %s, FFmpeg %s\n", PROJECT_VERSION, av_version_info());
        return STATUS_CLEAN;
    }
    if (strcmp(action, "check") && strcmp(action, "repair"))
        return show_usage(STATUS_ERROR);

    for (int i = 2; i < argc; i++) {
        int is_option = !only_names && !strncmp(argv[i], "--", 2);

        if (is_option && !argv[i][2]) {
            only_names = 1;
        } else if (is_option && !strcmp(argv[i], "--help")) {
            return show_usage(STATUS_CLEAN);
        } else if (!is_option || !set_flag(&options, action, argv[i])) {
            if (is_option && access(argv[i], F_OK)) {
                complain("unknown option %s; see --help", argv[i]);
                return STATUS_ERROR;
            }
            names[nb_names++] = argv[i];
        }
    }

    catch_signals();
    catch_messages();
    if (check_scratch_folder() < 0)
        return STATUS_ERROR;
    if (!strcmp(action, "check"))
        return nb_names ? check(&options, names, nb_names) : show_usage(STATUS_ERROR);
    if (nb_names != 2)
        return show_usage(STATUS_ERROR);
    if (!stat(names[0], &info) && S_ISDIR(info.st_mode))
        return repair_folder(&options, names[0], names[1]);
    return repair(&options, names[0], names[1]);
}

int main(int argc, char **argv)
{
    enum Status status = run(argc, argv);

    if (!fflush(stdout) && !ferror(stdout))
        return status;
    complain("cannot write to standard output");
    return temp_output_is_published() ? status : STATUS_ERROR;
}
