/* The raga, tonic, tala and akshara of the piece. */
#include "base/text.h"
#include "dialogs/transcribe.h"
#include "document/merge.h"
#include "traditions/karnatic/parts.h"
#include "widgets/form.h"
#include "window/messages.h"

enum {
    DRONE_RATE = 22050,
    DRONE_SECONDS = 3,
    DRONE_PARTIALS = 8,
    LEAST_TAPS = 4
};

#define LONGEST_TAP_US (2 * MELO_SECOND)

typedef struct {
    GtkWidget *raga, *scale, *likely, *tonic, *tala, *akshara;
} Panel;

typedef struct {
    gint64 first_us, last_us;
    int count;
} Taps;

/* What the panel sets takes the place of what the Transcribe dialog was last given. */
static void commit(MeloWindow *window, MeloDocument *draft, const char *option, const char *title,
                   const GError *error)
{
    if (melo_window_finish_edit(window, draft, title, error))
        melo_window_set_profile_option(window, &melo_karnatic_profile, option, NULL);
}

static void set_raga(MeloWindow *window, const char *name)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const MeloRaga *raga = *name ? melo_raga_find(name, &error) : NULL;
    draft->detail = melo_detail_set(melo_detail_set(draft->detail, "raga", raga ? raga->name : NULL),
                                    "likely-ragas", NULL);
    if (raga && melo_svara_tier(draft)) {
        draft->tuning = melo_raga_tuning(raga, draft->tuning.reference_hz);
        melo_karnatic_rename(draft, melo_window_gamaka_library(window), &error);
    }
    commit(window, draft, "raga", _("Raga"), error);
}

static void on_raga(GtkWidget *entry, gpointer window)
{
    set_raga(window, gtk_editable_get_text(GTK_EDITABLE(entry)));
}

static void on_suggestion(GtkButton *button)
{
    set_raga(melo_window_of(button), melo_intern(gtk_button_get_label(button)));
}

static double typed_number(GtkWidget *entry, const char *option, GError **error)
{
    const char *text = gtk_editable_get_text(GTK_EDITABLE(entry)), *values = NULL;
    return *text && melo_option_set(melo_option_find(melo_karnatic_profile.options, option), text, &values,
                                    error)
               ? melo_detail_get_number(values, option, 0)
               : 0;
}

static void on_tonic(GtkWidget *entry, gpointer data)
{
    MeloWindow *window = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const double hz = typed_number(entry, "tonic", &error);
    if (hz > 0)
        melo_edit_set_tuning(draft, &(MeloTuning){hz, draft->tuning.scale, MELO_NAMING_KARNATIC});
    commit(window, draft, "tonic", _("Tonic"), error);
}

static void on_tala(GtkWidget *entry, gpointer data)
{
    MeloWindow *window = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const char *name = gtk_editable_get_text(GTK_EDITABLE(entry));
    const MeloMetre *tala = *name ? melo_tala_find(name, &error) : NULL;
    draft->detail = melo_detail_set(draft->detail, "tala", tala ? tala->id : NULL);
    commit(window, draft, "tala", _("Tala"), error);
}

static void set_akshara(MeloWindow *window, double seconds, const GError *error)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    draft->detail =
        melo_detail_set(draft->detail, "akshara", seconds > 0 ? melo_number_text(seconds, 3).text : NULL);
    commit(window, draft, "akshara", _("Akshara"), error);
}

static void on_akshara(GtkWidget *entry, gpointer window)
{
    g_autoptr(GError) error = NULL;
    const double seconds = typed_number(entry, "akshara", &error);
    set_akshara(window, seconds, error);
}

void melo_tap_akshara(MeloWindow *window, int argument)
{
    if (!g_object_get_data(G_OBJECT(window), "karnatic-taps"))
        g_object_set_data_full(G_OBJECT(window), "karnatic-taps", g_new0(Taps, 1), g_free);
    Taps *taps = g_object_get_data(G_OBJECT(window), "karnatic-taps");
    const gint64 now_us = g_get_monotonic_time();
    *taps = now_us - taps->last_us > LONGEST_TAP_US ? (Taps){now_us, now_us, 1}
                                                    : (Taps){taps->first_us, now_us, taps->count + 1};
    const double speed = melo_transport_is_playing(window->transport) ? window->transport->speed : 1;
    melo_window_show_panel(window, melo_raga_panel.id);
    if (taps->count >= LEAST_TAPS)
        set_akshara(window, MAX(0.05, speed * melo_seconds(now_us - taps->first_us) / (taps->count - 1)),
                    NULL);
}

void melo_hear_tonic(MeloWindow *window, int argument)
{
    const gsize count = (gsize)DRONE_RATE * DRONE_SECONDS;
    const double hz = melo_workspace_document(window->workspace)->tuning.reference_hz;
    g_autofree float *samples = g_new0(float, count);
    for (gsize i = 0; i < count; i++) {
        const double time = (double)i / DRONE_RATE,
                     fade = MIN(1, MIN(time / 0.03, (DRONE_SECONDS - time) / 0.8));
        for (int k = 1; k <= DRONE_PARTIALS && 2 * k * hz < DRONE_RATE; k++)
            samples[i] += (float)(0.12 * fade * sin(2 * G_PI * k * hz * time) / k);
    }
    g_autoptr(MeloSource) drone = melo_source_new_samples(samples, count, DRONE_RATE);
    melo_transport_audition(window->transport, drone, NULL, 0, DRONE_SECONDS * MELO_SECOND);
}

static void show_suggestions(GtkWidget *box, const char *likely)
{
    g_auto(GStrv) names = g_strsplit(likely ? likely : "", ", ", MELO_SUGGESTED_RAGAS);
    GtkWidget *button = gtk_widget_get_first_child(box);
    for (guint i = 0; button; i++, button = gtk_widget_get_next_sibling(button)) {
        gtk_widget_set_visible(button, i < g_strv_length(names));
        if (i < g_strv_length(names))
            gtk_button_set_label(GTK_BUTTON(button), names[i]);
    }
    melo_form_show(box, names[0] != NULL);
}

static void refresh(GtkWidget *widget)
{
    const Panel *panel = g_object_get_data(G_OBJECT(widget), "panel");
    const MeloDocument *document = melo_workspace_document(melo_window_of(widget)->workspace);
    const MeloRaga *raga = melo_document_raga(document);
    const char *tala = melo_intern(melo_detail_get(document->detail, "tala"));
    melo_entry_show(panel->raga, melo_intern(melo_detail_get(document->detail, "raga")));
    gtk_label_set_text(GTK_LABEL(panel->scale),
                       raga ? melo_intern_printf("↗ %s\n↘ %s", raga->arohana, raga->avarohana) : "");
    melo_form_show(panel->scale, raga != NULL);
    show_suggestions(panel->likely, melo_detail_get(document->detail, "likely-ragas"));
    melo_entry_show(panel->tonic, melo_naming_is_sargam(document->tuning.naming)
                                      ? melo_number_text(document->tuning.reference_hz, 2).text
                                      : "");
    melo_entry_show(panel->tala, *tala && melo_metre_find(tala) ? melo_metre_find(tala)->name : tala);
    melo_entry_show(panel->akshara, melo_intern(melo_detail_get(document->detail, "akshara")));
}

static void on_drag(MeloWindow *window)
{
    melo_window_show_panel(window, "tuning");
    /* Or the keyboard falls into that panel's first entry, which would take Ctrl+Z for itself. */
    gtk_widget_grab_focus(GTK_WIDGET(window->timeline));
}

static GtkWidget *build(MeloWindow *window)
{
    Panel *panel = g_new0(Panel, 1);
    GtkWidget *form = melo_form_new(), *widget = melo_form_scrolled(form),
              *buttons = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6),
              *drag = gtk_button_new_with_label(_("Drag Sa…"));
    g_object_set_data_full(G_OBJECT(widget), "panel", panel, g_free);
    panel->raga = melo_form_add(form, _("Raga"), melo_entry_new(on_raga, window));
    panel->scale = melo_form_add(form, NULL, melo_hint_new(""));
    panel->likely = melo_form_add(form, _("Likeliest"), gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    gtk_widget_add_css_class(panel->likely, "linked");
    for (int i = 0; i < MELO_SUGGESTED_RAGAS; i++) {
        GtkWidget *button = gtk_button_new();
        g_signal_connect(button, "clicked", G_CALLBACK(on_suggestion), NULL);
        gtk_box_append(GTK_BOX(panel->likely), button);
    }
    panel->tonic = melo_form_add(form, _("Tonic (Hz)"), melo_entry_new(on_tonic, window));
    g_signal_connect_swapped(drag, "clicked", G_CALLBACK(on_drag), window);
    gtk_box_set_homogeneous(GTK_BOX(buttons), TRUE);
    gtk_box_append(GTK_BOX(buttons), melo_action_button_new(_("Hear Sa"), "win.karnatic-hear-tonic"));
    gtk_box_append(GTK_BOX(buttons), drag);
    melo_form_add(form, NULL, buttons);
    panel->tala = melo_form_add(form, _("Tala"), melo_entry_new(on_tala, window));
    panel->akshara = melo_form_add(form, _("Akshara (s)"), melo_entry_new(on_akshara, window));
    melo_form_add(form, NULL, melo_action_button_new(_("Tap Aksharas"), "win.karnatic-tap"));
    melo_window_watch(window, widget, refresh);
    return widget;
}

const MeloPanel melo_raga_panel = {"raga", N_("Raga and Tonic"), MELO_PANE_SIDE, build, melo_has_svaras};
