/* Ragas, from the key files in the data folder "ragas", shipped and the user's own. Never freed. */
#pragma once

#include "analysis/karnatic/svara.h"

typedef struct {
    const char *id, *name;
    const char *arohana, *avarohana; /* as typed in the data file */
    int mela;                        /* the number of its melakarta, or 0 */
    int count;
    int svaras[MELO_SVARA_COUNT];   /* rising */
    guint ascending, descending;    /* a bit for each svara */
    guint moves[MELO_LETTER_COUNT]; /* for each letter, a bit for each letter that follows it in either */
} MeloRaga;

/* NULL past the end. */
const MeloRaga *melo_raga_at(guint index);
/* By any usual spelling, by a melakarta's number, or spelt out as a scale such as "S R2 G3 P D2".
 * Otherwise it fails, with the nearest names. */
const MeloRaga *melo_raga_find(const char *text, GError **error);
/* What was wrong in the data files, a line for each fault, or NULL. */
const char *melo_raga_faults(void);

/* The svara that a label such as "D" or "D2" stands for; MELO_NO_SVARA when the label is none. A letter that
 * the raga lacks gets its variety in the parent scale. `raga` may be NULL. */
int melo_raga_svara(const MeloRaga *raga, const char *label);
/* The raga's scale from the tonic, named in sargam. */
MeloTuning melo_raga_tuning(const MeloRaga *raga, double tonic_hz);
