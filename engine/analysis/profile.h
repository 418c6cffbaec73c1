/* A profile is one way of listening. The Transcribe dialog and the command-line flags are both made from
 * its descriptor. */
#pragma once

#include "audio/source.h"
#include "base/options.h"

typedef struct MeloProfile MeloProfile;

/* The inputs of one run. None of them changes while it runs, on whatever thread. */
typedef struct {
    const MeloSource *source; /* NULL when a pitch track stands in for the recording */
    MeloTime from_us, to_us;
    const char *options; /* a detail; read it with melo_analysis_text and its kin */
    const MeloProfile *profile;
    const MeloDocument *fixed;  /* the user's document, whose hand-made events may guide the run; or NULL */
    const MeloCurve *pitch;     /* the pitch track that stands in, or NULL */
    const MeloEvents *segments; /* boundaries that the user fixed, to be named only; or NULL */
    const char *notation, *notation_name; /* the text to align, and its name for messages */
    MeloProgress *progress;
} MeloAnalysis;

/* Adds tiers and curves to an empty `result`, and may set its tuning and detail. The detail "notice" is
 * shown to the user once and not kept. */
typedef bool (*MeloAnalyseFunc)(const MeloAnalysis *analysis, MeloDocument *result, GError **error);

/* A recording, or a pitch track as the document's pitch curve, with the labels to learn from it. */
typedef struct {
    const char *name;
    const MeloSource *source;
    const MeloDocument *document;
} MeloExample;

typedef struct {
    const MeloProfile *profile;
    const MeloExample *examples;
    gsize count;
    const char *options;
    const char *model_path; /* to be written */
    GString *report;        /* for people: what was learnt, and how well */
    MeloProgress *progress;
} MeloTraining;

/* A stretch of one event's sound. The same event must give the same samples however it is cut up. */
typedef struct {
    const MeloDocument *document;
    const MeloTier *tier;
    const MeloEvent *event;
    const MeloSource *source; /* NULL without the recording */
    int rate;
    gint64 first; /* counted from the event's start, and never negative */
    gsize count;
    float *samples; /* to be added to */
} MeloSounding;

struct MeloProfile {
    const char *id;
    const char *title, *summary; /* marked with N_ */
    const MeloOption *options;   /* or NULL */
    bool takes_pitch_track, takes_segments;
    MeloAnalyseFunc run;
    /* The rest may be NULL. */
    MeloAnalyseFunc align; /* places `notation` in time */
    MeloAnalyseFunc adapt; /* relabels the machine's events of `fixed` after the hand's corrections there */
    bool (*train)(const MeloTraining *training, GError **error);
    bool (*sound)(const MeloSounding *sounding); /* false leaves the event to the plain tone or click */
    MeloTime ring_us;                            /* how long `sound` may go on past an event's end */
};

/* NULL past the end, or for an unknown id. */
const MeloProfile *melo_profile_at(guint index);
const MeloProfile *melo_profile_find(const char *id);

/* The user's value, or else the option's fallback, or else NULL, 0 or false. */
const char *melo_analysis_text(const MeloAnalysis *analysis, const char *option);
double melo_analysis_number(const MeloAnalysis *analysis, const char *option);
bool melo_analysis_flag(const MeloAnalysis *analysis, const char *option);
bool melo_analysis_is_published(const MeloAnalysis *analysis);

/* The "method" option of a profile that has its paper's method beside the default. */
extern const MeloChoice melo_method_choices[];
#define MELO_METHOD_OPTION                                                                                   \
    {                                                                                                        \
        .id = "method", .title = N_("Method"),                                                               \
        .help = N_("The most accurate one, or the paper's as published"), .kind = MELO_OPTION_CHOICE,        \
        .fallback = "default", .choices = melo_method_choices                                                \
    }

/* Runs one of the profile's functions over the range, clipped to the recording. The result holds the events
 * that start in it, on tiers marked with the profile. */
MeloDocument *melo_analyse(const MeloAnalysis *analysis, MeloAnalyseFunc func, GError **error);
