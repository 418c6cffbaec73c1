/* The pitch curve of a recording. */
#pragma once

#include "analysis/profile.h"

/* The limits of any tracker's range, and the range that suits any singer. */
#define MELO_LOWEST_HZ 40.0
#define MELO_HIGHEST_HZ 4000.0
#define MELO_VOICE_LOWEST_HZ 65.0
#define MELO_VOICE_HIGHEST_HZ 1400.0

#define MELO_PITCH_RANGE_OPTIONS(lowest, highest)                                                            \
    {.id = "lowest",                                                                                         \
     .title = N_("Lowest pitch"),                                                                            \
     .help = N_("In Hz"),                                                                                    \
     .kind = MELO_OPTION_NUMBER,                                                                             \
     .fallback = (lowest),                                                                                   \
     .least = MELO_LOWEST_HZ,                                                                                \
     .most = MELO_HIGHEST_HZ},                                                                               \
    {                                                                                                        \
        .id = "highest", .title = N_("Highest pitch"), .help = N_("In Hz"), .kind = MELO_OPTION_NUMBER,      \
        .fallback = (highest), .least = MELO_LOWEST_HZ, .most = MELO_HIGHEST_HZ                              \
    }

/* "auto" takes a drone out unless the recording is one steady sound. Without this option none is. */
extern const MeloChoice melo_drone_choices[];
#define MELO_DRONE_OPTION(usual)                                                                             \
    {                                                                                                        \
        .id = "drone", .title = N_("Drone"),                                                                 \
        .help = N_("Follow the melody over a drone, such as a didjeridu or tambura"),                        \
        .kind = MELO_OPTION_CHOICE, .fallback = (usual), .choices = melo_drone_choices                       \
    }

bool melo_pitch_limits_check(double lowest_hz, double highest_hz, GError **error);

/* Tracks the recording alone. Limits less than an octave and a fifth apart are taken as a box round
 * something, which is then found even beneath a louder sound. */
MeloCurve *melo_track_pitch(const MeloAnalysis *analysis, double lowest_hz, double highest_hz,
                            GError **error);

/* What a profile should work from: the pitch track that stands in, or else the recording's, with the
 * frames that a hand corrected laid over it. */
MeloCurve *melo_analysis_pitch(const MeloAnalysis *analysis, double lowest_hz, double highest_hz,
                               GError **error);

/* Lays the hand-corrected frames of the user's document over a profile's own curve. */
void melo_analysis_keep_hand_pitch(const MeloAnalysis *analysis, MeloCurve *pitch);
