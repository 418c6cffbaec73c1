/* What a tier of bols sounds like. Its detail says:
 *   dayan-hz    the built-in tabla's pitch
 *   cut-NAME    "FROM TO" in seconds: the stretch of the recording that plays this stroke
 *   cuts-from   the path of that recording, when it is not the document's own
 *   sound-NAME  another sound for it: a bol, "none", or any that melo_drum_sound takes */
#pragma once

#include "analysis/profile.h"
#include "analysis/tabla/drum.h"

#define MELO_SOUNDS_OPTION                                                                                   \
    {                                                                                                        \
        .id = "sounds", .help = N_("Other sounds for bols, such as Dha=kick,Na=snare,Ge=48"),                \
        .kind = MELO_OPTION_TEXT                                                                             \
    }

bool melo_tabla_sound(const MeloSounding *sounding);

/* The clips that a stroke plays, apart from any cut: one for each head, or NULL. */
void melo_tabla_clips(const char *tier_detail, const char *name, int rate,
                      const MeloClip *clips[MELO_HEAD_COUNT]);

/* The loudness of a stroke of this velocity, as a factor; and back. */
float melo_velocity_gain(double velocity);
double melo_gain_velocity(double gain);

/* Sets the sound of one stroke, or with blank text its own again. */
bool melo_tabla_set_sound(const char **tier_detail, const char *name, const char *sound, GError **error);
/* Sets those of a list such as "Dha=kick,Ge=48", which may be NULL. */
bool melo_tabla_set_sounds(const char **tier_detail, const char *list, GError **error);
/* NULL when it has its own. */
const char *melo_tabla_sound_of(const char *tier_detail, const char *name);

/* The detail with a cut for each name in `heard`: its surest stroke with the most quiet around it. */
const char *melo_tabla_choose_cuts(const char *tier_detail, const MeloTier *heard);

/* Adds a tier of notes for the strokes that are mapped to MIDI notes, with their timing and velocity.
 * Returns its id, or 0 when there are none. */
MeloId melo_tabla_add_mapped_notes(MeloDocument *draft, const MeloTier *bols);
