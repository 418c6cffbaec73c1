/* The Karnatic profile, and what the window does with its svaras. */
#pragma once

#include "analysis/karnatic/hearing.h"

extern const MeloProfile melo_karnatic_profile;

/* The profile's functions, each in a file of its own. */
bool melo_karnatic_align(const MeloAnalysis *analysis, MeloDocument *result, GError **error);
bool melo_karnatic_adapt(const MeloAnalysis *analysis, MeloDocument *result, GError **error);
bool melo_karnatic_train(const MeloTraining *training, GError **error);

/* Unnamed svaras by the paper's method. */
GArray *melo_karnatic_published_onsets(const MeloHearing *hearing, GError **error);

/* Names the machine's svaras again from the document's pitch curve, in its raga and from its tuning's
 * reference. Boundaries stay, and so do names that a hand or notation gave. `model` may be NULL. */
bool melo_karnatic_rename(MeloDocument *draft, const char *model, GError **error);
/* After a hand changed only the name or only the pitch of a svara, makes the other agree. False if it does.
 */
bool melo_karnatic_reconcile(MeloDocument *draft, const MeloEvent *old);

/* Adds the forms of these svaras of the document to the library, and returns how many were new. */
int melo_karnatic_collect(const MeloDocument *document, const GArray *svaras, MeloLibrary *library);
