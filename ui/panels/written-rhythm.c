/* Rhythm as it is written: the selected event's place and length, and the tempo curve. */
#include "document/edits.h"
#include "score/quantise.h"
#include "timeline/timeline.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"
#include "window/panels.h"

/* The quantiser looks at an event's neighbours, but never this far. */
#define NEIGHBOURHOOD_US (20 * MELO_SECOND)

enum {
    TEMPO_HEIGHT = 64,
    PLACE_ROW = 0,
    OFFSET_ROW,
    LENGTH_ROW
};

static GtkWidget *control(GtkWidget *form, int row)
{
    return gtk_grid_get_child_at(GTK_GRID(form), 1, row);
}

static void on_override(GtkWidget *entry, gpointer key)
{
    MeloWindow *window = melo_window_of(entry);
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloEvent *shown = melo_document_event(
        draft, GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(gtk_widget_get_parent(entry)), "event")), NULL);
    const char *text = gtk_editable_get_text(GTK_EDITABLE(entry));
    gint64 ticks = 0;
    if (!shown)
        return;
    MeloEvent event = *shown;
    if (*text && (!melo_ticks_parse(text, &ticks) || (ticks <= 0 && g_str_equal(key, "written-length"))))
        melo_fail(&error, MELO_ERROR_USAGE, _("“%s” is not a number of beats, such as 3/2"), text);
    event.detail = melo_detail_set(event.detail, key, *text ? melo_ticks_text(ticks) : NULL);
    if (!error)
        melo_edit_change(draft, &event, &error);
    melo_window_finish_edit(window, draft, _("Change Written Rhythm"), error);
}

static MeloWritten written_form(const MeloTier *tier, const MeloGrid *grid, const MeloEvent *event)
{
    g_autoptr(MeloEvents) near = melo_events_new();
    const MeloEvent *other;
    for (gsize i = melo_events_first_from(tier->events, event->start_us - NEIGHBOURHOOD_US);
         (other = melo_events_at(tier->events, i)) && other->start_us <= event->start_us + NEIGHBOURHOOD_US;
         i++)
        melo_events_insert(near, other);
    MeloTier part = *tier;
    part.events = near;
    g_autoptr(GArray) all = melo_quantise(&part, grid);
    for (guint i = 0; i < all->len; i++)
        if (g_array_index(all, MeloWritten, i).event->id == event->id)
            return g_array_index(all, MeloWritten, i);
    return (MeloWritten){0};
}

static bool refresh(GtkWidget *form, const MeloTier *tier, const MeloEvent *event)
{
    const MeloGrid *grid = melo_workspace_grid(melo_window_of(form)->workspace);
    const MeloWritten written = grid && (tier->kind == MELO_TIER_NOTES || tier->kind == MELO_TIER_STROKES)
                                    ? written_form(tier, grid, event)
                                    : (MeloWritten){0};
    g_object_set_data(G_OBJECT(form), "event", GUINT_TO_POINTER(event->id));
    if (!written.metred)
        return false;
    const MeloBeat *beat = melo_grid_beat(grid, floor((double)written.position / MELO_TICKS_PER_BEAT));
    const gint64 past = written.position - (beat - grid->beats) * MELO_TICKS_PER_BEAT;
    g_autoptr(GString) place = g_string_new(NULL);
    if (beat->metre)
        g_string_printf(place, _("cycle %d, beat %d"), beat->cycle, beat->place + 1);
    else
        g_string_printf(place, _("beat %d"), (int)(beat - grid->beats) + 1);
    if (past)
        g_string_append_printf(place, " %s %s", past > 0 ? "+" : "−", melo_ticks_text(ABS(past)));
    gtk_label_set_text(GTK_LABEL(control(form, PLACE_ROW)), place->str);
    gtk_entry_set_placeholder_text(
        GTK_ENTRY(control(form, OFFSET_ROW)),
        melo_ticks_text(written.position -
                        llround(melo_grid_position(grid, event->start_us)) * MELO_TICKS_PER_BEAT));
    gtk_entry_set_placeholder_text(GTK_ENTRY(control(form, LENGTH_ROW)), melo_ticks_text(written.length));
    melo_entry_show(control(form, OFFSET_ROW), melo_detail_get(event->detail, "written-offset"));
    melo_entry_show(control(form, LENGTH_ROW), melo_detail_get(event->detail, "written-length"));
    return true;
}

static double tempo_at(const MeloCanvas *canvas, const MeloGrid *grid, int x)
{
    const MeloTime time_us = melo_viewport_time(canvas->view, x);
    return melo_grid_is_metred(grid, time_us) ? melo_grid_bpm(grid, time_us) : NAN;
}

static void draw_tempo(const MeloCanvas *canvas)
{
    const MeloGrid *grid = melo_workspace_grid(canvas->window->workspace);
    double low = NAN, high = NAN, last_y = NAN;
    for (int x = 0; grid && x < canvas->width; x++) {
        low = fmin(low, tempo_at(canvas, grid, x));
        high = fmax(high, tempo_at(canvas, grid, x));
    }
    if (isnan(low))
        return;
    /* A steady tempo should look steady. */
    const double middle = (low + high) / 2, span = fmax(high - low, 0.2 * middle);
    for (int x = 0; x < canvas->width; x++) {
        const double y = round(canvas->height * (0.6 - 0.65 * (tempo_at(canvas, grid, x) - middle) / span));
        if (!isnan(y))
            cairo_rectangle(canvas->cr, x, fmin(y, last_y) - 1, 1, fmax(y, last_y) - fmin(y, last_y) + 2);
        last_y = y;
    }
    melo_paint_colour(canvas->cr, MELO_COLOUR_MACHINE, 1);
    cairo_fill(canvas->cr);
    melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, 0.8);
    g_autofree char *legend = g_strdup_printf(_("%.0f to %.0f beats a minute"), low, high);
    melo_paint_text(canvas->cr, 6, 9, MELO_TEXT_SMALL, legend);
}

static bool shows_tempo(MeloWindow *window, int unused)
{
    return melo_timeline_has_lane(window->timeline, "tempo");
}

static void toggle_tempo(MeloWindow *window, int unused)
{
    if (shows_tempo(window, 0))
        melo_timeline_remove_lane(window->timeline, "tempo");
    else
        melo_timeline_add_lane(window->timeline, "tempo", _("Tempo"),
                               melo_lane_new(window, TEMPO_HEIGHT, draw_tempo, &melo_range_tool, NULL, NULL));
}

static const MeloCommand commands[] = {
    {"tempo-curve", N_("Tempo Curve"), NULL, toggle_tempo, NULL, 0, shows_tempo}, {NULL}};

void melo_written_rhythm_attach(MeloWindow *window)
{
    GtkWidget *form = melo_form_new();
    melo_form_add(form, _("Written at"),
                  g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL));
    gtk_widget_set_tooltip_text(
        melo_form_add(form, _("Off the beat"), melo_entry_new(on_override, (gpointer) "written-offset")),
        _("In beats, such as 1/3. The measured time stays."));
    gtk_widget_set_tooltip_text(
        melo_form_add(form, _("Length"), melo_entry_new(on_override, (gpointer) "written-length")),
        _("In beats, such as 1/3. The measured time stays."));
    melo_inspector_add_section(window, form, refresh);
    melo_window_add_commands(window, MELO_MENU_RHYTHM, commands);
}
