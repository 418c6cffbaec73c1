/* A library of gamakas: for each raga, the forms that its svaras take and which svara follows which. A form
 * is a Gaussian over the features of Kalyan et al., so a library holds no pitch track. */
#pragma once

#include "analysis/karnatic/melody.h"
#include "analysis/karnatic/raga.h"

enum {
    MELO_FORM_PARTS = 5,
    /* The mean, the deviation, the part-means and the note histogram, in semitones from the svara. */
    MELO_FORM_FIRST_PART = 2,
    MELO_FORM_FIRST_NOTE = MELO_FORM_FIRST_PART + MELO_FORM_PARTS,
    MELO_FORM_FEATURES = MELO_FORM_FIRST_NOTE + 12,
    MELO_NO_LETTER = MELO_LETTER_COUNT, /* what comes before a phrase */
    MELO_ONSET_WEIGHTS = 5,
};

typedef struct {
    int svara;
    float count; /* of the examples behind it */
    float mean[MELO_FORM_FEATURES], variance[MELO_FORM_FEATURES];
} MeloForm;

typedef float MeloSuccessions[MELO_LETTER_COUNT + 1][MELO_LETTER_COUNT + 1][MELO_LETTER_COUNT];

typedef struct {
    const char *raga_id; /* interned */
    GArray *forms;
    MeloSuccessions successions; /* how often each letter followed each two */
} MeloShelf;

typedef struct {
    GPtrArray *shelves;
    bool has_onset_weights; /* of the published method's single-layer network */
    float onset_weights[MELO_ONSET_WEIGHTS];
} MeloLibrary;

MeloLibrary *melo_library_new(void);
MeloLibrary *melo_library_load(const char *path, GError **error);
bool melo_library_save(const MeloLibrary *library, const char *path, GError **error);
void melo_library_free(MeloLibrary *library);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloLibrary, melo_library_free)

/* Loaded once and kept. Any thread. */
const MeloLibrary *melo_library_shipped(GError **error);
/* Where the window keeps the user's own library. */
char *melo_library_user_path(void);
/* The library at `path`. With no path, the user's own, which is empty until something is added. */
MeloLibrary *melo_library_open(const char *path, GError **error);

/* NULL when the library has nothing of this raga. */
const MeloShelf *melo_library_shelf(const MeloLibrary *library, const MeloRaga *raga);
MeloShelf *melo_library_change_shelf(MeloLibrary *library, const char *raga_id);
/* False when it is there already. */
bool melo_library_add_form(MeloLibrary *library, const MeloRaga *raga, const MeloForm *form);

/* The stretch as a form of this svara. Its count is 0 when nothing is sung in it. */
MeloForm melo_form_measure(const MeloMelody *melody, MeloStretch stretch, int svara);
/* The naive Bayes log-likelihood of a measured form under a library's. */
float melo_form_log_likelihood(const MeloForm *form, const MeloForm *measured);
/* From 0 to 1, which it reaches for the very example that a form was made from. */
float melo_form_likeness(const MeloForm *form, const MeloForm *measured);
