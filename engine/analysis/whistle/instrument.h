/* A whistle or simple-system flute. Whatever its key, its lowest note, the bell note, is written as the D
 * above middle C, and a fingering is a count of semitones above that note. */
#pragma once

#include "analysis/whistle/tone.h"
#include "base/options.h"
#include "document/document.h"

enum {
    MELO_WIND_NOTES = 14,
    MELO_WIND_WRITTEN_BELL = 62
};

typedef struct {
    int bell;     /* sounding, as a MIDI number */
    double a4_hz; /* its tuning */
} MeloWind;

/* The fingerings that need no half-covered hole: Table 1 of the paper. */
extern const int melo_wind_fingerings[MELO_WIND_NOTES];
/* "auto", and then the twelve keys from C. */
extern const MeloChoice melo_wind_keys[];

/* The instrument that best explains the notes. `key` is an id of melo_wind_keys, and an `a4_hz` of 0 is
 * found. */
MeloWind melo_wind_find(const GArray *tones, bool high, const char *key, double a4_hz);

int melo_wind_fingering(const MeloWind *wind, double hz);
double melo_wind_hz(const MeloWind *wind, int fingering);
/* Such as "F♯4". Interned. */
const char *melo_wind_written_name(int fingering);
/* "range" or "scale" for a fingering that lies outside one, and else NULL. */
const char *melo_wind_outside(int fingering);

/* The detail of a tier of notes played on it, with the written key that suits the tones, and back. */
const char *melo_wind_tier_detail(const MeloWind *wind, const GArray *tones);
bool melo_wind_of_tier(const MeloTier *notes, MeloWind *wind);
