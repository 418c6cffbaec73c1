#include "score/heading.h"

#include "base/text.h"

static void add(GString *line, const char *title, const char *value)
{
    if (!melo_is_blank(value))
        g_string_append_printf(line, "%s%s%s%s", line->len ? " · " : "", title ? title : "",
                               title ? ": " : "", value);
}

char *melo_heading_credits(const MeloScore *score)
{
    GString *line = g_string_new(NULL);
    for (MeloField field = MELO_FIELD_INSTRUMENTS; field <= MELO_FIELD_ARCHIVE_ID; field++)
        add(line, melo_field_title(field), score->document->metadata.fields[field]);
    return g_string_free(line, FALSE);
}

char *melo_heading_access(const MeloScore *score)
{
    const MeloMetadata *metadata = &score->document->metadata;
    GString *line = g_string_new(metadata->restricted ? _("Restricted") : NULL);
    add(line, melo_field_title(MELO_FIELD_ACCESS_NOTE), metadata->fields[MELO_FIELD_ACCESS_NOTE]);
    add(line, melo_field_title(MELO_FIELD_RIGHTS), metadata->fields[MELO_FIELD_RIGHTS]);
    return g_string_free(line, FALSE);
}

static int compare_numbers(gconstpointer a, gconstpointer b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

double melo_heading_bpm(const MeloScore *score, MeloTime from_us, MeloTime to_us)
{
    const MeloGrid *grid = score->grid;
    if (!grid)
        return 0;
    g_autoptr(GArray) tempi = g_array_new(FALSE, FALSE, sizeof(double));
    for (const MeloBeat *beat = melo_grid_beat(grid, melo_grid_position(grid, from_us));
         beat + 1 < grid->beats + grid->count && beat->time_us < to_us; beat++)
        if (!beat->free)
            g_array_append_vals(tempi, &(double){60 / melo_seconds(beat[1].time_us - beat->time_us)}, 1);
    g_array_sort(tempi, compare_numbers);
    return tempi->len ? g_array_index(tempi, double, tempi->len / 2) : 0;
}

static const MeloEvent *first_of(const MeloScore *score, const char *tier_name)
{
    const MeloTier *tier = melo_document_tier_named(score->document, tier_name);
    return tier ? melo_events_at(tier->events,
                                 melo_events_first_reaching(
                                     tier->events, MIN(score->from_us, melo_events_end(tier->events))))
                : NULL;
}

static void add_metre(GString *line, const MeloScore *score)
{
    const MeloGrid *grid = score->grid;
    const MeloMetre *metre = NULL;
    for (const MeloBeat *beat = grid ? melo_grid_beat(grid, melo_grid_position(grid, score->from_us)) : NULL;
         beat && !metre && beat < grid->beats + grid->count && beat->time_us <= score->to_us; beat++)
        metre = beat->metre;
    const MeloEvent *tala = first_of(score, "tala");
    const char *named = tala ? tala->label : melo_detail_get(score->document->detail, "tala");
    if (!metre && !melo_is_blank(named))
        metre = melo_metre_find(named);
    if (!metre)
        add(line, _("Tala"), named);
    else if (g_str_equal(metre->tradition, "hindustani") || g_str_equal(metre->tradition, "karnatic"))
        add(line, _("Tala"), melo_intern_printf("%s (%s)", metre->name, melo_metre_divisions_text(metre)));
    else
        add(line, _("Metre"), metre->swung ? melo_intern_printf(_("%s, swung"), metre->name) : metre->name);
}

static void add_tuning(GString *line, const MeloScore *score)
{
    const MeloTuning *tuning = &score->document->tuning, letters = melo_tuning_default();
    const MeloEvent *tonic = first_of(score, "tonic");
    const bool has_tonic = tonic && tonic->hz > 0;
    if (!has_tonic && !(score->lead && score->lead->kind == MELO_TIER_NOTES) &&
        !(score->notation == MELO_NOTATION_PROPORTIONAL &&
          melo_document_curve(score->document, MELO_PITCH_CURVE)))
        return;
    if (has_tonic || tuning->naming != MELO_NAMING_LETTERS || score->notation == MELO_NOTATION_SARGAM) {
        const double hz =
            has_tonic && tuning->naming == MELO_NAMING_LETTERS ? tonic->hz : tuning->reference_hz;
        add(line, _("Tonic"),
            melo_intern_printf("%s Hz (%s)", melo_number_text(hz, 1).text, melo_tuning_name(&letters, hz)));
    } else if (score->notation == MELO_NOTATION_STAFF || melo_document_names_pitches(score->document)) {
        add(line, _("Tuning"),
            melo_intern_printf("%s, %s = %s Hz", tuning->scale->name, melo_tuning_step_name(tuning, 0),
                               melo_number_text(tuning->reference_hz, 1).text));
    }
}

char *melo_heading_facts(const MeloScore *score)
{
    GString *line = g_string_new(NULL);
    const bool is_guess = !melo_is_blank(melo_detail_get(score->document->detail, "likely-ragas"));
    add(line, is_guess ? _("Suggested raga") : _("Raga"), melo_detail_get(score->document->detail, "raga"));
    add_metre(line, score);
    add_tuning(line, score);
    const double bpm = melo_heading_bpm(score, score->from_us, score->to_us);
    if (bpm > 0)
        add(line, _("Tempo"), melo_intern_printf(_("%.0f beats a minute"), bpm));
    const char *path = score->document->recording.path;
    g_autofree char *file = melo_is_blank(path) ? NULL : g_filename_display_basename(path);
    add(line, _("Recording"),
        melo_intern_printf("%s%s%s–%s", file ? file : "", file ? ", " : "",
                           melo_clock_text(score->from_us, 0).text, melo_clock_text(score->to_us, 0).text));
    return g_string_free(line, FALSE);
}
