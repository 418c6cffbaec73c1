/* What every function of the profile starts from: the lead's melody, its tonic and its raga. */
#pragma once

#include "analysis/karnatic/namer.h"
#include "analysis/karnatic/suggest.h"
#include "document/metre.h"

typedef struct {
    MeloCurve *pitch;
    MeloMelody *melody; /* NULL when nothing is sung and no tonic is given */
    MeloEvent tonic;
    const MeloRaga *raga;
    const MeloRaga *suggested[MELO_SUGGESTED_RAGAS]; /* NULL when the raga was given */
    const MeloMetre *tala;                           /* or NULL */
    double akshara_frames;                           /* as given or tapped, or 0 */
    MeloLibrary *own;
    MeloNamer *namer;
} MeloHearing;

/* The options come first, then what the user set in the document, and the rest is worked out. */
MeloHearing *melo_hearing_new(const MeloAnalysis *analysis, GError **error);
/* The same, where a raga that is suggested should have these letters, a bit for each. */
MeloHearing *melo_hearing_new_with_letters(const MeloAnalysis *analysis, guint letters, GError **error);
void melo_hearing_free(MeloHearing *hearing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloHearing, melo_hearing_free)

/* The tier that holds a document's svaras, or NULL. */
const MeloTier *melo_svara_tier(const MeloDocument *document);
/* NULL when the document names none that is known. */
const MeloRaga *melo_document_raga(const MeloDocument *document);
const MeloMetre *melo_tala_find(const char *name, GError **error);
/* The svaras in the range that a hand made or accepted. */
GArray *melo_hand_svaras(const MeloAnalysis *analysis);

/* Adds the tiers of svaras, gamakas and the tonic, the pitch curve, the tuning and the raga. Each of `svaras`
 * receives its id. Returns the id of their tier. */
MeloId melo_hearing_write(const MeloHearing *hearing, GArray *svaras, MeloDocument *result);
void melo_add_notice(MeloDocument *result, const char *notice);
