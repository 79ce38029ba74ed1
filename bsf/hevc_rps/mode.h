/*
 * The modes of the hevc_rps filter and what they share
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

#ifndef AVCODEC_BSF_HEVC_RPS_MODE_H
#define AVCODEC_BSF_HEVC_RPS_MODE_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/filter.h"

#include "log.h"

/** Further distinct SPSs of one stream get no plan from the log. */
#define RPS_MAX_PLANS 64

typedef struct HEVCRpsContext {
    HEVCFilter f;
    int mode;
    int pass;
    char *passlogfile;

    RPSLog log;
    const struct HEVCRpsMode *impl; ///< the callbacks of the mode
    void *priv;                     ///< the mode's own state

    /* For the summary. The bits are those of the sets and list modifications. */
    int64_t found_bits;
    int64_t added_bits;
    int64_t framing_bits;
    int64_t nb_changed; ///< slice headers that were rewritten
    int logged_errors;

    int nb_plans;
    struct {
        uint8_t *sps;
        int sps_size;
        void *plan;
    } plans[RPS_MAX_PLANS];
} HEVCRpsContext;

/** The callbacks of one mode. It needs unit or picture; the others are optional. */
typedef struct HEVCRpsMode {
    size_t priv_size;
    int whole_fields; ///< treat all that a length field covers as one NAL unit
    int (*init)(HEVCRpsContext *s);
    /** Takes each NAL unit in place of ff_hevc_reader_unit(). */
    int (*unit)(HEVCRpsContext *s, const HEVCNal *nal);
    int (*parameter_set)(HEVCRpsContext *s, const HEVCNal *nal, int id);
    int (*picture)(HEVCRpsContext *s, const HEVCPicture *pic);
    void (*packet)(HEVCRpsContext *s);
    /** For the modes that use obstacles.h. sps is NULL where it concerns every SPS. */
    void (*obstacle)(HEVCRpsContext *s, const HEVCSPS *sps, int layer_id, const char *reason);
    void (*flush)(HEVCRpsContext *s);
    void (*close)(HEVCRpsContext *s);
} HEVCRpsMode;

extern const HEVCRpsMode ff_hevc_rps_first_pass;
extern const HEVCRpsMode ff_hevc_rps_prune;
extern const HEVCRpsMode ff_hevc_rps_predefine;

/** Whether the current unit takes up space. Annex B extradata only repeats the stream. */
static inline int hevc_rps_is_stored(const HEVCRpsContext *s)
{
    return !s->f.editor.in_extradata || s->f.editor.length_size;
}

/**
 * Log an error and return it after the packet, or from init.
 *
 * @return 0, as the packet still goes out
 */
int ff_hevc_rps_fail(HEVCRpsContext *s, int err, const char *message);

/**
 * Get the plan for an SPS, made once so that each repeat is written alike.
 *
 * @param make fills a zeroed plan; any error but AVERROR(ENOMEM) is returned after the packet
 * @param plan set to NULL beyond RPS_MAX_PLANS
 */
int ff_hevc_rps_get_plan(HEVCRpsContext *s, const HEVCSPS *sps, size_t size,
                         int (*make)(HEVCRpsContext *s, const HEVCSPS *sps, void *plan),
                         const void **plan);

/** Follow the picture in the log of pass 2. */
void ff_hevc_rps_follow_log(HEVCRpsContext *s, const RPSRecord *record);

/** Finish a rewritten header, queue it and count it. */
int ff_hevc_rps_commit(HEVCRpsContext *s, HEVCRewrite *rw);

#endif /* AVCODEC_BSF_HEVC_RPS_MODE_H */
