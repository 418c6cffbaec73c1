/* From typed notation to tiers of svaras and syllables. */
#include "analysis/karnatic/hierarchy.h"
#include "analysis/karnatic/karnatic.h"
#include "analysis/karnatic/published.h"
#include "dsp/statistics.h"

/* Between the fits of right and of wrong notation on held-out singing. */
#define LEAST_FIT 0.64
/* A few svaras say less, so they get the benefit of the doubt. */
#define FEW_SVARAS_ALLOWANCE 0.6
#define LEAST_COVERED 0.7

/* The headers fill in what the options and the document leave open, if they make sense. */
static const char *options_with_headers(const MeloAnalysis *analysis, const MeloNotation *notation)
{
    const char *options = analysis->options;
    const bool raga_chosen = analysis->fixed && melo_document_raga(analysis->fixed) &&
                             melo_is_blank(melo_detail_get(analysis->fixed->detail, "likely-ragas"));
    if (melo_is_blank(melo_analysis_text(analysis, "raga")) && !raga_chosen && notation->raga &&
        melo_raga_find(notation->raga, NULL))
        options = melo_detail_set(options, "raga", notation->raga);
    if (melo_is_blank(melo_analysis_text(analysis, "tala")) && notation->tala &&
        melo_metre_find(notation->tala))
        options = melo_detail_set(options, "tala", notation->tala);
    return options;
}

static double estimate_unit(const MeloHearing *hearing, const GArray *lattice, const MeloNotation *notation)
{
    g_autoptr(GArray) heard = melo_lattice_segment(lattice, hearing->namer, 0);
    g_autofree float *units = g_new(float, notation->svaras->len);
    double sung = 0, written = 0;
    for (guint i = 0; i < heard->len; i++)
        sung += (double)melo_event_length(melo_event_array_at(heard, i)) / MELO_LEAD_HOP_US;
    for (guint i = 0; i < notation->svaras->len; i++)
        written += units[i] = (float)melo_notation_at(notation, i)->units;
    const double by_pace =
                     MAX(5, melo_usual_frames(heard)) / melo_quantile(units, notation->svaras->len, 0.5),
                 once_through = sung / written;
    /* When the two are far apart, lines are repeated or left out, and only the pace can be trusted. */
    return once_through > by_pace / 2.5 && once_through < 1.7 * by_pace
               ? sqrt(once_through * MIN(by_pace, once_through))
               : by_pace;
}

static GArray *place(const MeloHearing *hearing, const MeloAnalysis *analysis, const MeloNotation *notation,
                     const GArray *anchors, GError **error)
{
    if (!hearing->melody)
        return g_array_new(FALSE, TRUE, sizeof(MeloPlaced));
    if (melo_analysis_is_published(analysis)) {
        g_autoptr(GArray) detected = melo_karnatic_published_onsets(hearing, error);
        return detected ? melo_published_place(hearing->melody, detected, anchors, notation,
                                               hearing->akshara_frames)
                        : NULL;
    }
    g_autoptr(GArray) lattice = melo_lattice_new(hearing->namer, anchors, analysis->progress, error);
    melo_progress_stage(analysis->progress, 0.98);
    return lattice
               ? melo_place_notation(lattice, notation,
                                     hearing->akshara_frames > 0 ? hearing->akshara_frames
                                                                 : estimate_unit(hearing, lattice, notation),
                                     analysis->progress, error)
               : NULL;
}

/* The written svara, with the chance that its stretch sounds like it as its confidence. */
static MeloEvent make_svara(const MeloHearing *hearing, const MeloPlaced *placed, const MeloWritten *written)
{
    MeloEvent event = {.start_us = melo_melody_time(hearing->melody, placed->stretch.first),
                       .end_us = melo_melody_time(hearing->melody, placed->stretch.end)};
    MeloChances chances;
    melo_namer_judge(hearing->namer, &placed->stretch, 1, &chances);
    int svara = melo_raga_svara(hearing->raga, melo_written_label(written));
    for (int i = 0; i < hearing->raga->count; i++) {
        if (melo_svara_letter(hearing->raga->svaras[i]) != written->letter)
            continue;
        if (!written->variety && chances.of[i] > event.confidence)
            svara = hearing->raga->svaras[i];
        event.confidence += chances.of[i];
    }
    melo_event_set_svara(&event, hearing->melody, svara);
    event.detail =
        melo_detail_set_number(melo_detail_set_number(event.detail, MELO_PLACE_KEY, placed->place, 0),
                               "_offset", written->offset, 0);
    event.detail = melo_detail_set_number(event.detail, "_length", written->length, 0);
    return placed->fixed ? *placed->fixed : event;
}

static void add_syllables(const GArray *placed, const GArray *svaras, const MeloNotation *notation,
                          MeloId parent, MeloDocument *result)
{
    MeloId tier = 0;
    for (guint i = 0; i < placed->len; i++) {
        const MeloPlaced *at = &g_array_index(placed, MeloPlaced, i);
        const MeloWritten *written = melo_notation_at(notation, at->place);
        if (!written->syllable)
            continue;
        const MeloEvent *svara = melo_event_array_at(svaras, i);
        guint more = 0;
        while (i + more + 1 < placed->len && at[more + 1].place == at[more].place + 1 &&
               !written[more + 1].syllable && written[more + 1].line == written->line)
            more++;
        if (!tier) {
            MeloTier *sahitya = melo_document_add_tier(result, "sahitya", MELO_TIER_TEXT);
            sahitya->parent = parent;
            sahitya->detail = melo_intern("role=lyrics");
            tier = sahitya->id;
        }
        melo_document_add_event(result, tier,
                                &(MeloEvent){.anchor = svara->id,
                                             .start_us = svara->start_us,
                                             .end_us = svara[more].end_us,
                                             .label = written->syllable,
                                             .confidence = MAX(svara->confidence, MELO_DOUBTFUL_BELOW)});
    }
}

static GArray *written_sections(const GArray *placed, const GArray *svaras, const MeloNotation *notation)
{
    GArray *sections = melo_event_array_new();
    for (guint i = 0; i < placed->len; i++) {
        const MeloEvent *svara = melo_event_array_at(svaras, i);
        const MeloEvent section = {
            .start_us = svara->start_us,
            .label = melo_notation_at(notation, g_array_index(placed, MeloPlaced, i).place)->section,
            .confidence = 0.8};
        if (!section.label)
            continue;
        if (!sections->len || melo_event_array_at(sections, sections->len - 1)->label != section.label)
            g_array_append_val(sections, section);
        melo_event_array_at(sections, sections->len - 1)->end_us = svara->end_us;
    }
    return sections;
}

/* Says so if the notation does not fit, and then leaves every svara doubtful. */
static void judge_fit(const MeloHearing *hearing, const MeloAnalysis *analysis, const MeloNotation *notation,
                      const GArray *placed, GArray *svaras, MeloDocument *result)
{
    g_autofree bool *found = g_new0(bool, notation->svaras->len);
    double fit = 0, sung = 0;
    guint missing = notation->svaras->len;
    for (guint i = 0; i < svaras->len; i++) {
        const MeloPlaced *at = &g_array_index(placed, MeloPlaced, i);
        fit += melo_event_array_at(svaras, i)->confidence / svaras->len;
        sung += melo_melody_count_voiced(hearing->melody, at->stretch);
        missing -= !found[at->place];
        found[at->place] = true;
    }
    /* A search can always find a few svaras that match, in a little of the singing and a little of the text.
     */
    const bool is_scrap =
        svaras->len && 2 * missing > notation->svaras->len &&
        sung < LEAST_COVERED *
                   melo_melody_count_voiced(hearing->melody, (MeloStretch){0, hearing->melody->frames});
    const bool fits = fit >= LEAST_FIT - FEW_SVARAS_ALLOWANCE / (svaras->len + 4) && !is_scrap;
    if (!fits)
        melo_add_notice(
            result,
            melo_intern_printf(_("%s does not fit this recording. Check the piece, the tonic and the raga."),
                               analysis->notation_name));
    else if (missing)
        melo_add_notice(result, melo_intern_printf(_("Svaras of the notation that were not heard: %u of %u"),
                                                   missing, notation->svaras->len));
    for (guint i = 0; i < svaras->len; i++) {
        MeloEvent *svara = melo_event_array_at(svaras, i);
        /* In notation that fits, a svara that sounds half like itself is most often in the right place. */
        if (svara->origin == MELO_ORIGIN_MACHINE)
            svara->confidence = fits ? 0.5 + 0.42 * svara->confidence : 0.5 * svara->confidence;
    }
    result->detail = melo_detail_set(result->detail, "notation-fits", fits ? "yes" : "no");
}

bool melo_karnatic_align(const MeloAnalysis *request, MeloDocument *result, GError **error)
{
    g_autoptr(MeloNotation) notation = melo_notation_read(request->notation, request->notation_name,
                                                          melo_analysis_text(request, "dialect"), error);
    if (!notation)
        return false;
    MeloAnalysis analysis = *request;
    analysis.options = options_with_headers(request, notation);
    guint letters = 0;
    for (guint i = 0; i < notation->svaras->len; i++)
        letters |= 1u << melo_notation_at(notation, i)->letter;
    g_autoptr(MeloHearing) hearing = melo_hearing_new_with_letters(&analysis, letters, error);
    g_autoptr(GArray) anchors = melo_hand_svaras(&analysis);
    g_autoptr(GArray) placed = hearing ? place(hearing, &analysis, notation, anchors, error) : NULL;
    if (!placed)
        return false;
    g_autoptr(GArray) svaras = melo_event_array_new();
    for (guint i = 0; i < placed->len; i++) {
        const MeloPlaced *at = &g_array_index(placed, MeloPlaced, i);
        const MeloEvent svara = make_svara(hearing, at, melo_notation_at(notation, at->place));
        g_array_append_val(svaras, svara);
    }
    judge_fit(hearing, &analysis, notation, placed, svaras, result);
    MeloTier *tier = melo_document_change_tier(result, melo_hearing_write(hearing, svaras, result));
    tier->detail = melo_detail_set(tier->detail, "_notation", analysis.notation);
    add_syllables(placed, svaras, notation, tier->id, result);
    g_autoptr(GArray) sections = written_sections(placed, svaras, notation);
    return melo_propose_hierarchy(hearing, &analysis, svaras, sections, result, error);
}
