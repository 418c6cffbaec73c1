/* The table of profiles. */
#include "analysis/profile.h"

extern const MeloProfile melo_voice_profile, melo_tabla_profile, melo_karnatic_profile, melo_whistle_profile,
    melo_flute_profile, melo_violin_profile, melo_didjeridu_profile, melo_onsets_profile, melo_beats_profile;

static const MeloProfile *const profiles[] = {
    &melo_voice_profile,     &melo_tabla_profile,  &melo_karnatic_profile,
    &melo_whistle_profile,   &melo_flute_profile,  &melo_violin_profile,
    &melo_didjeridu_profile, &melo_onsets_profile, &melo_beats_profile,
};

const MeloProfile *melo_profile_at(guint index)
{
    return index < G_N_ELEMENTS(profiles) ? profiles[index] : NULL;
}

const MeloProfile *melo_profile_find(const char *id)
{
    const MeloProfile *profile;
    for (guint i = 0; id && (profile = melo_profile_at(i)); i++)
        if (g_ascii_strcasecmp(profile->id, id) == 0)
            return profile;
    return NULL;
}
