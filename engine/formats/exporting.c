/* Walking the chosen part of a document, and fitting it to formats that hold less. */
#include "formats/exchange.h"

/* About as long as a stroke rings or a caption takes to read. */
#define LONGEST_INSTANT_US (2 * MELO_SECOND)

const MeloTier *melo_export_next_tier(const MeloExport *export, guint *index)
{
    const MeloTier *tier;
    while ((tier = melo_document_tier_at(export->document, (*index)++)) && tier->hidden)
        continue;
    return tier;
}

const MeloEvent *melo_export_next_event(const MeloExport *export, const MeloTier *tier, gsize *index)
{
    if (*index == 0)
        *index = melo_events_first_reaching(tier->events, export->from_us);
    const MeloEvent *event = melo_events_at(tier->events, (*index)++);
    return event && event->start_us <= export->to_us ? event : NULL;
}

static int compare_starts(gconstpointer a, gconstpointer b)
{
    const MeloTime x = ((const MeloTierEvent *)a)->event->start_us,
                   y = ((const MeloTierEvent *)b)->event->start_us;
    return (x > y) - (x < y);
}

GArray *melo_export_in_time_order(const MeloExport *export)
{
    GArray *all = g_array_new(FALSE, FALSE, sizeof(MeloTierEvent));
    MeloTierEvent next;
    for (guint t = 0; (next.tier = melo_export_next_tier(export, &t));)
        for (gsize i = 0; (next.event = melo_export_next_event(export, next.tier, &i));)
            g_array_append_val(all, next);
    g_array_sort(all, compare_starts);
    return all;
}

MeloTime melo_export_sounding_end(const MeloTier *tier, const MeloEvent *event)
{
    if (melo_event_length(event) > 0)
        return event->end_us;
    const MeloEvent *next =
        melo_events_at(tier->events, melo_events_first_from(tier->events, event->start_us + 1));
    return MIN(next ? next->start_us : G_MAXINT64, event->start_us + LONGEST_INSTANT_US);
}

static MeloKeeps contents(const MeloExport *export)
{
    const MeloMetadata *metadata = &export->document->metadata;
    MeloKeeps has = melo_document_curve_at(export->document, 0) ? MELO_KEEPS_CURVES : 0;
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        has |= metadata->restricted || !melo_is_blank(metadata->fields[field]) ? MELO_KEEPS_METADATA : 0;
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint t = 0, count = 0; (tier = melo_export_next_tier(export, &t));) {
        has |= ++count > 1 ? MELO_KEEPS_TIER_NAMES : 0;
        for (gsize i = 0; (event = melo_export_next_event(export, tier, &i));)
            has |= (event->hz > 0 ? MELO_KEEPS_PITCH : 0) |
                   (event->confidence < 1 ? MELO_KEEPS_CONFIDENCE : 0) |
                   (*event->detail ? MELO_KEEPS_DETAILS : 0) | (*event->comment ? MELO_KEEPS_COMMENTS : 0) |
                   (melo_reading_is_set(event->readings) ? MELO_KEEPS_READINGS : 0) |
                   (event->anchor ? MELO_KEEPS_LINKS : 0);
    }
    return has;
}

void melo_export_report_losses(const MeloExport *export, MeloKeeps kept)
{
    /* In the order of MeloKeeps. */
    static const char *const names[] = {N_("pitches in Hz"), N_("confidences"),    N_("details"),
                                        N_("comments"),      N_("other readings"), N_("links between tiers"),
                                        N_("curves"),        N_("metadata"),       N_("tier names")};
    const MeloKeeps lost = contents(export) & ~kept;
    g_autoptr(GString) list = g_string_new(NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
        if (lost & 1U << i)
            g_string_append_printf(list, "%s%s", list->len ? ", " : "", _(names[i]));
    if (lost)
        melo_format_note(export->notes, _("This format leaves out: %s."), list->str);
}

static void clear_layer(gpointer layer)
{
    g_array_unref(((MeloLayer *)layer)->events);
}

static bool has_room(const MeloLayer *layer, const MeloEvent *event)
{
    const MeloEvent *last =
        layer->events->len ? melo_event_array_at(layer->events, layer->events->len - 1) : NULL;
    return !last || (last->end_us <= event->start_us && last->start_us < event->start_us);
}

static bool add_layers(const MeloExport *export, const MeloTier *tier, MeloTime unit_us, bool has_instants,
                       GArray *layers)
{
    const guint first = layers->len;
    MeloLayer layer = {tier, tier->name, melo_events_count(tier->events) > 0 || melo_tier_has_instants(tier),
                       melo_event_array_new()};
    const MeloEvent *given;
    for (gsize i = 0; (given = melo_export_next_event(export, tier, &i));)
        layer.instants &= melo_event_length(given) == 0;
    g_array_append_val(layers, layer);
    int number = 1;
    for (gsize i = 0; (given = melo_export_next_event(export, tier, &i));) {
        MeloEvent event = *given;
        event.label = melo_document_event_name(export->document, given);
        event.start_us = (event.start_us + unit_us / 2) / unit_us * unit_us;
        event.end_us = (event.end_us + unit_us / 2) / unit_us * unit_us;
        if (event.end_us == event.start_us && !(has_instants && layer.instants))
            event.end_us += MELO_MS;
        guint at = first;
        while (at < layers->len && !has_room(&g_array_index(layers, MeloLayer, at), &event))
            at++;
        if (at == layers->len) {
            if (at >= MELO_IMPORT_MAX_TIERS)
                return false;
            do
                layer.name = melo_intern_printf("%s %d", tier->name, ++number);
            while (melo_document_tier_named(export->document, layer.name));
            layer.events = melo_event_array_new();
            g_array_append_val(layers, layer);
        }
        g_array_append_val(g_array_index(layers, MeloLayer, at).events, event);
    }
    if (number > 1)
        melo_format_note(export->notes, _("Overlapping events of “%s” were put in numbered tiers."),
                         tier->name);
    return true;
}

GArray *melo_export_layers(const MeloExport *export, MeloTime unit_us, bool has_instants, GError **error)
{
    g_autoptr(GArray) layers = g_array_new(FALSE, TRUE, sizeof(MeloLayer));
    g_array_set_clear_func(layers, clear_layer);
    const MeloTier *tier;
    for (guint t = 0; (tier = melo_export_next_tier(export, &t));)
        if (!add_layers(export, tier, unit_us, has_instants, layers)) {
            melo_fail_file(error, MELO_ERROR_INVALID, export->path,
                           _("overlapping events would need more than %d tiers"), MELO_IMPORT_MAX_TIERS);
            return NULL;
        }
    return g_steal_pointer(&layers);
}
