#include "analysis/whistle/summary.h"

#include "analysis/whistle/instrument.h"
#include "formats/format.h"
#include "formats/table.h"
#include "score/quantise.h"

const MeloTier *melo_ornamented_tier(const MeloDocument *document)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        if (tier->kind == MELO_TIER_NOTES && melo_ornaments_tier(document, tier))
            return tier;
    return NULL;
}

/* With a point, whatever the locale. */
static const char *decimal(double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return melo_intern(g_ascii_formatd(text, sizeof text, "%.6g", round(100 * value) / 100));
}

static void count_note(GArray *tallies, MeloTallyGroup group, const char *metre, double order,
                       const bool *has)
{
    MeloTally *tally = NULL;
    for (guint i = 0; !tally && i < tallies->len; i++) {
        MeloTally *other = &g_array_index(tallies, MeloTally, i);
        tally =
            other->group == group && other->order == order && g_str_equal(other->metre, metre) ? other : NULL;
    }
    if (!tally) {
        g_array_append_vals(
            tallies,
            &(MeloTally){group, metre, order,
                         group == MELO_TALLY_NOTE ? melo_wind_written_name(order) : decimal(order)},
            1);
        tally = &g_array_index(tallies, MeloTally, tallies->len - 1);
    }
    tally->notes++;
    for (int kind = 0; kind < MELO_ORNAMENT_KINDS; kind++)
        tally->counts[kind] += has[kind];
}

static void count_place(GArray *tallies, const MeloGrid *grid, const MeloWritten *written, const bool *has)
{
    if (!written->metred || written->position < 0)
        return;
    const gint64 index = written->position / MELO_TICKS_PER_BEAT;
    const MeloBeat *beat = melo_grid_beat(grid, (double)index);
    if (!beat->metre)
        return;
    const gint64 place = (beat->place + index - (beat - grid->beats)) % beat->metre->beats;
    count_note(tallies, MELO_TALLY_PLACE, beat->metre->id,
               (double)place + 1 + (double)(written->position % MELO_TICKS_PER_BEAT) / MELO_TICKS_PER_BEAT,
               has);
}

static int compare_tallies(gconstpointer first, gconstpointer second)
{
    const MeloTally *a = first, *b = second;
    const int by_metre = strcmp(a->metre, b->metre);
    return a->group != b->group ? (int)a->group - (int)b->group
           : by_metre           ? by_metre
                                : (a->order > b->order) - (a->order < b->order);
}

GArray *melo_ornament_summary(const MeloDocument *document, const MeloTier *notes)
{
    const MeloTier *ornaments = melo_ornaments_tier(document, notes);
    g_autoptr(MeloGrid) grid = melo_grid_new(melo_grid_tier(document, notes));
    g_autoptr(GArray) rhythm = melo_quantise(notes, grid);
    GArray *tallies = g_array_new(FALSE, TRUE, sizeof(MeloTally));
    g_array_append_vals(tallies, &(MeloTally){MELO_TALLY_ALL, "", 0, ""}, 1);
    MeloWind wind;
    melo_wind_of_tier(notes, &wind);
    const MeloWritten *written = (const MeloWritten *)(gpointer)rhythm->data;
    for (guint first = 0, end; first < rhythm->len; first = end) {
        bool has[MELO_ORNAMENT_KINDS] = {false};
        MeloTime until_us = 0;
        for (end = first;
             end < rhythm->len &&
             (end == first ||
              written[end].event->start_us + melo_event_length(written[end].event) / 2 < until_us);
             end++) {
            const MeloEvent *found[MELO_ORNAMENT_KINDS];
            melo_ornaments_of_note(ornaments, written[end].event, found);
            for (MeloOrnament kind = MELO_ORNAMENT_CUT; kind < MELO_ORNAMENT_KINDS; kind++) {
                has[kind] |= found[kind] && !melo_ornament_is_part(ornaments, found[kind]);
                if (found[kind] && kind >= MELO_ORNAMENT_ROLL && kind <= MELO_ORNAMENT_CRANN)
                    until_us = MAX(until_us, found[kind]->end_us);
            }
        }
        count_note(tallies, MELO_TALLY_ALL, "", 0, has);
        if (written[first].event->hz > 0)
            count_note(tallies, MELO_TALLY_NOTE, "", melo_wind_fingering(&wind, written[first].event->hz),
                       has);
        count_place(tallies, grid, &written[first], has);
    }
    g_array_sort(tallies, compare_tallies);
    return tallies;
}

static void put_field(GString *out, const char *text)
{
    melo_table_put_text(out, text ? text : "");
    g_string_append_c(out, ',');
}

static bool write_summary(const MeloExport *export, GString *out, GError **error)
{
    static const char *const groups[] = {"all", "note", "place"};
    const MeloDocument *document = export->document;
    const MeloTier *notes = melo_ornamented_tier(document);
    if (!notes)
        return melo_fail_file(error, MELO_ERROR_USAGE, export->path,
                              _("there are no notes with ornaments to sum up"));
    g_autoptr(GArray) tallies = melo_ornament_summary(document, notes);
    g_string_append(out, "title,performers,by,metre,value,ornament,count,notes,per_100_notes\n");
    for (guint i = 0; i < tallies->len; i++)
        for (MeloOrnament kind = MELO_ORNAMENT_CUT; kind < MELO_ORNAMENT_KINDS; kind++) {
            const MeloTally *tally = &g_array_index(tallies, MeloTally, i);
            const char *const fields[] = {melo_document_title(document),
                                          document->metadata.fields[MELO_FIELD_PERFORMERS],
                                          groups[tally->group],
                                          tally->metre,
                                          tally->value,
                                          melo_ornament_label(kind)};
            for (gsize field = 0; field < G_N_ELEMENTS(fields); field++)
                put_field(out, fields[field]);
            g_string_append_printf(out, "%d,%d,%s\n", tally->counts[kind], tally->notes,
                                   decimal(100.0 * tally->counts[kind] / MAX(tally->notes, 1)));
        }
    return true;
}

const MeloFormat melo_ornament_summary_format = {
    .id = "ornament-summary", .title = N_("Ornament summary"), .extensions = "csv", .write = write_summary};
