/* A tone is one note or grace as it was heard, before it is named. */
#pragma once

#include "base/base.h"

typedef enum {
    MELO_TONE_NOTE,
    MELO_TONE_CUT,
    MELO_TONE_STRIKE,
    MELO_TONE_SHAKE, /* a grace within a trill */
    MELO_TONE_KINDS
} MeloToneKind;

typedef struct {
    MeloTime start_us, end_us;
    double hz, other_hz;              /* the likeliest pitch and the next */
    float pitch_chance, other_chance; /* of each */
    float onset_chance;               /* that something new starts here */
    float chances[MELO_TONE_KINDS];
    float triplet_chance;
    float level; /* RMS, where the recording's is 1 */
    bool is_on_beat;
    MeloToneKind kind;
    float confidence;
} MeloTone;

static inline GArray *melo_tone_array_new(void)
{
    return g_array_new(FALSE, TRUE, sizeof(MeloTone));
}

static inline MeloTone *melo_tone_at(const GArray *tones, gsize index)
{
    return &g_array_index(tones, MeloTone, index);
}

static inline double melo_tone_seconds(const MeloTone *tone)
{
    return melo_seconds(tone->end_us - tone->start_us);
}
