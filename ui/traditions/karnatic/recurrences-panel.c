/* Where the selected phrase comes again. */
#include "analysis/karnatic/recurrences.h"
#include "base/text.h"
#include "traditions/karnatic/parts.h"
#include "widgets/form.h"
#include "widgets/row-list.h"
#include "window/jobs.h"
#include "window/messages.h"

enum {
    NAMED_SVARAS = 16
};

typedef struct {
    MeloWindow *window;
    GtkWidget *list, *summary;
    GArray *found;
} Panel;

typedef struct {
    MeloCurve *pitch;
    MeloRange phrase;
    GArray *found;
} Search;

static void free_panel(gpointer data)
{
    g_array_unref(((Panel *)data)->found);
    g_free(data);
}

static void row_text(guint row, GString *cells[MELO_ROW_CELLS], gpointer data)
{
    const Panel *panel = data;
    if (row >= panel->found->len)
        return;
    const MeloEvent *found = melo_event_array_at(panel->found, row), *svara;
    const MeloTier *tier = melo_svara_tier(melo_workspace_document(panel->window->workspace));
    g_string_assign(cells[0], melo_clock_text(found->start_us, 1).text);
    for (gsize i = tier ? melo_events_first_from(tier->events, found->start_us - 100 * MELO_MS) : 0;
         tier && cells[1]->len < NAMED_SVARAS && (svara = melo_events_at(tier->events, i)) &&
         svara->start_us < found->end_us - 100 * MELO_MS;
         i++)
        if (melo_label_letter(svara->label) >= 0)
            g_string_append_c(cells[1], g_ascii_tolower(*svara->label));
    g_string_printf(cells[2], "%.0f%%", 100 * found->confidence);
}

static void on_chosen(guint row, gpointer data)
{
    const Panel *panel = data;
    const MeloEvent *found = melo_event_array_at(panel->found, row);
    melo_workspace_select_range(panel->window->workspace, found->start_us, found->end_us);
    melo_viewport_reveal(panel->window->viewport, found->start_us, found->end_us);
    melo_transport_play_range(panel->window->transport, found->start_us, found->end_us);
}

static bool search(gpointer data, MeloProgress *progress, GError **error)
{
    Search *job = data;
    melo_progress_stage(progress, 1);
    return (job->found = melo_find_recurrences(job->pitch, job->phrase.from_us, job->phrase.to_us, progress,
                                               error)) != NULL;
}

static void show_found(MeloWindow *window, gpointer data)
{
    const Search *job = data;
    Panel *panel =
        g_object_get_data(G_OBJECT(melo_window_show_panel(window, melo_recurrences_panel.id)), "panel");
    g_autofree char *summary = g_strdup_printf(_("Recurrences of the phrase at %s: %u"),
                                               melo_clock_text(job->phrase.from_us, 1).text, job->found->len);
    g_array_unref(panel->found);
    panel->found = g_array_ref(job->found);
    gtk_label_set_text(GTK_LABEL(panel->summary), summary);
    melo_row_list_set_count(panel->list, panel->found->len);
}

static void free_search(gpointer data)
{
    Search *job = data;
    melo_curve_unref(job->pitch);
    g_clear_pointer(&job->found, g_array_unref);
    g_free(job);
}

/* One svara stands for the phrase that it is in. */
static MeloRange selected_phrase(MeloWorkspace *workspace)
{
    const MeloDocument *document = melo_workspace_document(workspace);
    const MeloTier *tier = NULL, *phrases = melo_document_tier_named(document, "phrases");
    const MeloEvent *svara = workspace->selection->len == 1 ? melo_workspace_event(workspace, &tier) : NULL;
    const MeloEvent *phrase =
        svara && phrases && tier == melo_svara_tier(document)
            ? melo_events_at(phrases->events, melo_events_first_reaching(phrases->events, svara->end_us))
            : NULL;
    return phrase && phrase->start_us <= svara->start_us ? (MeloRange){phrase->start_us, phrase->end_us}
                                                         : melo_workspace_span(workspace);
}

void melo_show_recurrences(MeloWindow *window, int argument)
{
    const MeloRange phrase = selected_phrase(window->workspace);
    if (phrase.to_us <= phrase.from_us) {
        melo_window_toast(window, "%s", _("Select a sung phrase of up to 30 seconds"));
        return;
    }
    const Search job = {
        melo_curve_ref(melo_document_curve(melo_workspace_document(window->workspace), MELO_PITCH_CURVE)),
        phrase};
    melo_window_run_job(window, (MeloJob){_("Find Recurrences"), _("The Analysis Failed"), search, show_found,
                                          g_memdup2(&job, sizeof job), free_search});
}

static GtkWidget *build(MeloWindow *window)
{
    Panel *panel = g_new0(Panel, 1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6),
              *top = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    *panel = (Panel){window, NULL, melo_hint_new(_("Select a sung phrase of up to 30 seconds")),
                     melo_event_array_new()};
    panel->list = melo_row_list_new(row_text, on_chosen, panel);
    g_object_set_data_full(G_OBJECT(box), "panel", panel, free_panel);
    g_object_set(top, "margin-start", 12, "margin-end", 12, "margin-top", 6, NULL);
    gtk_box_append(GTK_BOX(top), melo_action_button_new(_("Find Recurrences"), "win.karnatic-recurrences"));
    gtk_box_append(GTK_BOX(top), panel->summary);
    gtk_box_append(GTK_BOX(box), top);
    gtk_widget_set_vexpand(panel->list, TRUE);
    gtk_box_append(GTK_BOX(box), panel->list);
    return box;
}

const MeloPanel melo_recurrences_panel = {"recurrences", N_("Recurrences"), MELO_PANE_SIDE, build,
                                          melo_has_svaras};
