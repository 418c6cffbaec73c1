#include "analysis/karnatic/hierarchy.h"

#include "document/grid.h"

enum {
    NAMED_SVARAS = 24
};

#define BREATH_US (150 * MELO_MS)
/* Accompanists fill the breaths, so a phrase also ends on a long svara once it has gone on for a while. */
#define RESTING_SVARA_US (800 * MELO_MS)
#define SHORTEST_PHRASE_US (1500 * MELO_MS)
#define LONGEST_PHRASE_US (8 * MELO_SECOND)

const char *melo_phrase_label(const MeloEvent *svaras, guint count)
{
    g_autoptr(GString) letters = g_string_new(NULL);
    for (guint i = 0; i < MIN(count, NAMED_SVARAS); i++)
        if (melo_label_letter(svaras[i].label) >= 0)
            g_string_append_c(letters, g_ascii_tolower(*svaras[i].label));
    return melo_intern_printf("%s%s", letters->str, count > NAMED_SVARAS ? "…" : "");
}

static GArray *find_phrases(const GArray *svaras)
{
    GArray *phrases = melo_event_array_new();
    for (guint i = 0, first = 0; i < svaras->len; i++) {
        const MeloEvent *svara = melo_event_array_at(svaras, i);
        MeloEvent phrase = {.start_us = melo_event_array_at(svaras, first)->start_us,
                            .end_us = svara->end_us};
        const MeloTime gap_us = i + 1 < svaras->len ? svara[1].start_us - svara->end_us : MELO_SECOND,
                       length_us = melo_event_length(&phrase);
        const bool breathes = gap_us >= (length_us < SHORTEST_PHRASE_US ? 4 * BREATH_US : BREATH_US);
        if (!breathes &&
            (length_us < 2 * SHORTEST_PHRASE_US ||
             melo_event_length(svara) < RESTING_SVARA_US / (length_us > LONGEST_PHRASE_US ? 2 : 1)))
            continue;
        phrase.label = melo_phrase_label(melo_event_array_at(svaras, first), i + 1 - first);
        phrase.confidence = breathes ? 0.8 : MELO_DOUBTFUL_BELOW;
        g_array_append_val(phrases, phrase);
        first = i + 1;
    }
    return phrases;
}

static MeloId add_tier(MeloDocument *result, const char *name, MeloTierKind kind, MeloId parent,
                       const GArray *events)
{
    MeloTier *tier = melo_document_add_tier(result, name, kind);
    tier->parent = parent;
    tier->muted = kind == MELO_TIER_BEATS;
    for (guint i = 0; i < events->len; i++)
        melo_document_add_event(result, tier->id, melo_event_array_at(events, i));
    return tier->id;
}

static GArray *find_cycles(const MeloTier *beats, double confidence)
{
    GArray *cycles = melo_event_array_new();
    g_autoptr(MeloGrid) grid = melo_grid_new(beats);
    for (gsize i = 0, first = 0; grid && i < grid->count; i++) {
        const MeloBeat *beat = &grid->beats[i], *sama = &grid->beats[first];
        if (!beat->metre || beat->place != 0)
            continue;
        const MeloEvent cycle = {.start_us = sama->time_us,
                                 .end_us = beat->time_us,
                                 .label = melo_intern_printf("%d", sama->cycle),
                                 .confidence = confidence};
        if (sama->metre && sama->place == 0 && i - first == (gsize)sama->metre->beats)
            g_array_append_val(cycles, cycle);
        first = i;
    }
    return cycles;
}

/* The user's beats, once a hand has marked a sama on them. */
static const MeloTier *marked_beats(const MeloDocument *document)
{
    const MeloTier *tier = document ? melo_grid_tier(document, NULL) : NULL;
    const MeloEvent *beat;
    for (gsize i = 0; tier && (beat = melo_events_at(tier->events, i)); i++)
        if (beat->origin != MELO_ORIGIN_MACHINE && melo_detail_get(beat->detail, "metre"))
            return tier;
    return NULL;
}

bool melo_propose_hierarchy(const MeloHearing *hearing, const MeloAnalysis *analysis, const GArray *svaras,
                            const GArray *written, MeloDocument *result, GError **error)
{
    g_autoptr(GArray) phrases = find_phrases(svaras), beats = melo_event_array_new();
    g_autoptr(MeloCurve) attacks = svaras->len ? melo_melody_attacks(hearing->melody, svaras) : NULL;
    g_autoptr(GArray) sections =
        attacks ? melo_find_sections(hearing->melody, attacks, svaras, phrases) : melo_event_array_new();
    const MeloTier *marked = marked_beats(analysis->fixed);
    for (guint i = 0; hearing->tala && !marked && i < sections->len; i++)
        if (!g_str_equal(melo_event_array_at(sections, i)->label, "alapana") &&
            !melo_find_tala_beats(hearing->melody, attacks, melo_event_array_at(sections, i), hearing->tala,
                                  beats, analysis->progress, error))
            return false;
    const MeloId outer =
        add_tier(result, "sections", MELO_TIER_SECTIONS, 0, written && written->len ? written : sections);
    if (marked || beats->len) {
        g_autoptr(GArray) cycles =
            marked
                ? find_cycles(marked, 0.9)
                : find_cycles(
                      melo_document_tier(result, add_tier(result, "beats", MELO_TIER_BEATS, 0, beats)), 0.3);
        add_tier(result, "cycles", MELO_TIER_SECTIONS, outer, cycles);
    }
    add_tier(result, "phrases", MELO_TIER_SECTIONS, outer, phrases);
    return true;
}
