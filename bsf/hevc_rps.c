/*
 * Bitstream filter for predefined and modified HEVC reference picture sets
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include <inttypes.h>
#include <stddef.h>

#include "libavutil/mem.h"

#include "hevc_rps/mode.h"
#ifdef HEVC_RPS_PACKED
#include "hevc_packed/modes.h"
#endif

enum {
    MODE_PRUNE,
    MODE_PREDEFINE,
    MODE_PACK,
    MODE_UNPACK,
};

static const HEVCRpsMode *const modes[] = {
    [MODE_PRUNE]     = &ff_hevc_rps_prune,
    [MODE_PREDEFINE] = &ff_hevc_rps_predefine,
#ifdef HEVC_RPS_PACKED
    [MODE_PACK]      = &ff_hevc_rps_pack,
    [MODE_UNPACK]    = &ff_hevc_rps_unpack,
#endif
};

static int on_picture(AVBSFContext *bsf, const HEVCPicture *pic)
{
    HEVCRpsContext *s = bsf->priv_data;

    for (int i = 0; i < pic->nb_slices; i++)
        if (hevc_carries_rps(&pic->slices[i]))
            for (int section = HEVC_SECTION_SHORT_TERM; section <= HEVC_SECTION_LISTS; section++)
                s->found_bits += hevc_section_bits(&pic->slices[i], section);
    return s->impl->picture(s, pic);
}

static int on_parameter_set(AVBSFContext *bsf, const HEVCNal *nal, int id)
{
    HEVCRpsContext *s = bsf->priv_data;

    if (nal->type == HEVC_NAL_SPS && id >= 0 && hevc_rps_is_stored(s)) {
        const HEVCSPS *sps = ff_hevc_get_sps(&s->f.reader.parser.params.sets, id);

        s->found_bits += sps->rps_end_pos - sps->st_rps_pos;
    }
    return s->impl->parameter_set ? s->impl->parameter_set(s, nal, id) : 0;
}

static int on_unit(AVBSFContext *bsf, const HEVCNal *nal)
{
    HEVCRpsContext *s = bsf->priv_data;

    return s->impl->unit ? s->impl->unit(s, nal) : ff_hevc_reader_unit(&s->f.reader, nal);
}

static int on_packet(AVBSFContext *bsf, AVPacket *pkt)
{
    HEVCRpsContext *s = bsf->priv_data;

    if (s->impl->packet)
        s->impl->packet(s);
    return 0;
}

static void on_flush(AVBSFContext *bsf)
{
    HEVCRpsContext *s = bsf->priv_data;

    s->log.in_step = 0;
    if (s->impl->flush)
        s->impl->flush(s);
}

static const HEVCFilterOps ops = {
    .unit          = on_unit,
    .parameter_set = on_parameter_set,
    .picture       = on_picture,
    .packet        = on_packet,
    .flush         = on_flush,
};

static av_cold const char *find_option_conflict(const HEVCRpsContext *s)
{
    if (!s->pass && s->mode == MODE_PREDEFINE)
        return "mode=predefine takes two runs: first with pass=1, then with pass=2.";
    if (!s->pass && s->passlogfile)
        return "passlogfile needs pass=1 or pass=2.";
    if (s->pass == 2 && s->mode != MODE_PREDEFINE && s->mode != MODE_PACK)
        return "pass=2 is for mode=predefine and mode=pack.";
    return NULL;
}

static av_cold int hevc_rps_init(AVBSFContext *bsf)
{
    HEVCRpsContext *s    = bsf->priv_data;
    const char *conflict = find_option_conflict(s);
    int ret;

    if (conflict) {
        av_log(bsf, AV_LOG_ERROR, "%s\n", conflict);
        return AVERROR(EINVAL);
    }

    s->log.logctx = bsf;
    s->impl       = s->pass == 1 ? &ff_hevc_rps_first_pass : modes[s->mode];
    s->priv       = av_mallocz(s->impl->priv_size);
    if (!s->priv)
        return AVERROR(ENOMEM);
    s->f.editor.whole_fields = s->impl->whole_fields;

    ret = ff_hevc_filter_init(bsf, &ops);
    if (ret >= 0 && s->pass)
        ret = ff_hevc_rps_log_open(&s->log, s->passlogfile ? s->passlogfile : "hevc_rps.log",
                                   s->pass);
    if (ret >= 0 && s->impl->init)
        ret = s->impl->init(s);
    return ret < 0 ? ret : ff_hevc_filter_start(bsf);
}

static av_cold void log_summary(AVBSFContext *bsf)
{
    const HEVCRpsContext *s = bsf->priv_data;

    if (s->mode == MODE_UNPACK && !s->pass)
        av_log(bsf, AV_LOG_INFO, "%"PRId64" slice headers restored\n", s->nb_changed);
    else
        av_log(bsf, AV_LOG_INFO, "%"PRId64" pictures, %"PRId64" slice headers rewritten; RPS and "
               "list bits: %"PRId64" found, %"PRId64" written, %"PRId64" framing\n",
               s->f.reader.nb_pictures, s->nb_changed, s->found_bits,
               s->found_bits + s->added_bits, s->framing_bits);
}

static av_cold void hevc_rps_close(AVBSFContext *bsf)
{
    HEVCRpsContext *s = bsf->priv_data;

    if (s->f.started)
        log_summary(bsf);
    if (s->priv && s->impl->close)
        s->impl->close(s);
    av_freep(&s->priv);

    for (int i = 0; i < s->nb_plans; i++) {
        av_freep(&s->plans[i].sps);
        av_freep(&s->plans[i].plan);
    }
    ff_hevc_rps_log_close(&s->log);
    ff_hevc_filter_close(bsf);
}

#define OFFSET(x) offsetof(HEVCRpsContext, x)
#define FLAGS HEVC_FILTER_FLAGS
#define MODE(name, value, help) HEVC_CHOICE(name, help, value, "mode")

static const AVOption hevc_rps_options[] = {
    { "mode", "What to do with the reference picture sets", OFFSET(mode), AV_OPT_TYPE_INT,
        { .i64 = MODE_PRUNE }, MODE_PRUNE, FF_ARRAY_ELEMS(modes) - 1, FLAGS, .unit = "mode" },
    MODE("prune",     MODE_PRUNE,     "remove unused entries whose pictures are not in the stream"),
    MODE("predefine", MODE_PREDEFINE, "move recurring sets into the SPS"),
#ifdef HEVC_RPS_PACKED
    MODE("pack",      MODE_PACK,      "write the packed syntax, which is not HEVC (experimental)"),
    MODE("unpack",    MODE_UNPACK,    "restore a packed stream (experimental)"),
#endif

    { "pass", "1 writes the log and changes nothing, 2 reads it", OFFSET(pass),
        AV_OPT_TYPE_INT, { .i64 = 0 }, 0, 2, FLAGS },
    { "passlogfile", "The log of the first pass (default hevc_rps.log)", OFFSET(passlogfile),
        AV_OPT_TYPE_STRING, { .str = NULL }, 0, 0, FLAGS },
    { NULL }
};

static const AVClass hevc_rps_class = {
    .class_name = "hevc_rps",
    .item_name  = av_default_item_name,
    .option     = hevc_rps_options,
    .version    = LIBAVUTIL_VERSION_INT,
};

const FFBitStreamFilter ff_hevc_rps_bsf = {
    .p.name         = "hevc_rps",
    .p.codec_ids    = (const enum AVCodecID[]) { AV_CODEC_ID_HEVC, AV_CODEC_ID_NONE },
    .p.priv_class   = &hevc_rps_class,
    .priv_data_size = sizeof(HEVCRpsContext),
    .init           = hevc_rps_init,
    .filter         = ff_hevc_filter_packet,
    .flush          = ff_hevc_filter_flush,
    .close          = hevc_rps_close,
};
