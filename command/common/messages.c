/*
 * Error messages: our own, and FFmpeg's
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

#include <string.h>

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>

#include "compat.h"
#include "messages.h"
#include "progress.h"

static void note_for_decoder(const AVCodecContext *context, int level)
{
    DecoderMessages *messages = context->opaque;

    if (!messages || level > AV_LOG_ERROR)
        return;
    atomic_store(&messages->complained, 1);
}

static av_printf_format(3, 0) void note_for_format(const AVFormatContext *context, int level,
                                                   const char *format, va_list args)
{
    Messages *messages = context->opaque;

    if (!messages)
        return;
    messages->saw_corrupt_packet |= av_strstart(format, WORDS_FOR_CORRUPT_PACKET, NULL);
    messages->nb_errors          += level <= AV_LOG_ERROR;
    if (level > AV_LOG_ERROR || *messages->error)
        return;
    vsnprintf(messages->error, sizeof(messages->error), format, args);
    messages->error[strcspn(messages->error, "\n")] = 0;
}

static av_printf_format(3, 0) void note_message(void *object, int level, const char *format,
                                                va_list args)
{
    const AVClass *class = object ? *(const AVClass **)object : NULL;

    if (level > AV_LOG_WARNING)
        return;
    if (class == avcodec_get_class())
        note_for_decoder(object, level);
    else if (class == avformat_get_class())
        note_for_format(object, level, format, args);
}

void catch_messages(void)
{
    av_log_set_callback(note_message);
}

const char *messages_reason(Messages *messages, int error)
{
    if (!*messages->error)
        av_strerror(error, messages->error, sizeof(messages->error));
    return messages->error;
}

static _Thread_local char *diverted;

char *divert_complaints(char reason[COMPLAINT_SIZE])
{
    char *before = diverted;

    diverted = reason;
    return before;
}

int complain(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    if (diverted) {
        vsnprintf(diverted, COMPLAINT_SIZE, format, args);
    } else {
        progress_hide();
        fputs("hevc-refs: ", stderr);
        vprint_safely(stderr, format, args);
        fputc('\n', stderr);
        progress_unhide();
    }
    va_end(args);
    return AVERROR_EXIT;
}
