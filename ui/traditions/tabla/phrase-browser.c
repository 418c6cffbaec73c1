/* The recordings and marked phrases of a folder: search them by bols, hear them in place, open them. */
#include "formats/opened.h"
#include "formats/phrases.h"
#include "traditions/tabla/tablascope.h"
#include "widgets/form.h"
#include "window/files.h"
#include "window/jobs.h"
#include "window/messages.h"

/* A longer list is narrowed by searching. */
enum {
    MOST_ROWS = 200
};

typedef struct {
    MeloWindow *window;
    GtkWidget *search, *list, *status, *open_button;
    GArray *phrases;
} Browser;

typedef struct {
    const char *path;
    MeloTime from_us, to_us;
    MeloOpened *opened;
} Hit;

typedef struct {
    Browser *browser;
    const char *folder, *options;
    GString *notes;
    GArray *phrases;
} Scanning;

static void free_browser(gpointer data)
{
    g_clear_pointer(&((Browser *)data)->phrases, g_array_unref);
    g_free(data);
}

static void add_line(GtkWidget *box, const char *text, const char *style)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "max-width-chars", 10, NULL);
    gtk_widget_add_css_class(label, style);
    gtk_box_append(GTK_BOX(box), label);
}

static GtkWidget *row_new(const MeloPhrase *phrase, const Hit *hit, guint places)
{
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "margin-top", 4,
                                  "margin-bottom", 4, NULL),
              *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
    g_autoptr(GString) facts = g_string_new(phrase->tala);
    if (phrase->bpm > 0)
        g_string_append_printf(facts, "%s%.0f bpm", facts->len ? " · " : "", phrase->bpm);
    if (places > 1)
        g_string_append_printf(facts, "%s×%u", facts->len ? " · " : "", places);
    add_line(box, phrase->title, "heading");
    add_line(box, facts->str, "caption");
    add_line(box, phrase->opening, "dim-label");
    g_object_set_data_full(G_OBJECT(row), "hit", g_memdup2(hit, sizeof *hit), g_free);
    return row;
}

static void fill(Browser *browser)
{
    GtkListBox *list = GTK_LIST_BOX(browser->list);
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, 0));)
        gtk_list_box_remove(list, GTK_WIDGET(row));
    if (!browser->phrases)
        return;
    guint found = 0;
    for (guint i = 0; i < browser->phrases->len; i++) {
        const MeloPhrase *phrase = &g_array_index(browser->phrases, MeloPhrase, i);
        Hit hit = {phrase->path};
        const guint places = melo_phrase_find(phrase, gtk_editable_get_text(GTK_EDITABLE(browser->search)),
                                              &hit.from_us, &hit.to_us);
        if (places && found++ < MOST_ROWS)
            gtk_list_box_append(list, row_new(phrase, &hit, places));
    }
    gtk_list_box_select_row(list, gtk_list_box_get_row_at_index(list, 0));
    gtk_widget_set_sensitive(browser->open_button, found > 0);
    gtk_label_set_text(GTK_LABEL(browser->status), melo_intern_printf(_("Phrases found: %u"), found));
}

static bool scan(gpointer data, MeloProgress *progress, GError **error)
{
    Scanning *job = data;
    return (job->phrases = melo_phrases_of_folder(job->folder, job->options, job->notes, progress, error)) !=
           NULL;
}

static void on_scanned(MeloWindow *window, gpointer data)
{
    Scanning *job = data;
    g_clear_pointer(&job->browser->phrases, g_array_unref);
    job->browser->phrases = g_steal_pointer(&job->phrases);
    fill(job->browser);
    melo_window_banner(window, "phrases",
                       job->notes->len
                           ? melo_intern_printf("%.*s", (int)strcspn(job->notes->str, "\n"), job->notes->str)
                           : NULL,
                       NULL, NULL);
    gtk_widget_grab_focus(job->browser->search);
}

static void free_scanning(gpointer data)
{
    Scanning *job = data;
    g_clear_pointer(&job->phrases, g_array_unref);
    g_string_free(job->notes, TRUE);
    g_free(job);
}

static void on_folder(MeloWindow *window, const char *folder, gpointer browser)
{
    Scanning *job = g_new(Scanning, 1);
    *job = (Scanning){browser, melo_intern(folder),
                      melo_detail_set(melo_window_tabla_options(window), "tala", NULL), g_string_new(NULL)};
    melo_window_run_job(window, (MeloJob){_("Reading the Folder"), _("The Analysis Failed"), scan, on_scanned,
                                          job, free_scanning});
}

void melo_phrase_browser_choose(GtkWidget *widget)
{
    Browser *browser = g_object_get_data(G_OBJECT(widget), "browser");
    melo_window_choose_file(browser->window, GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, _("Choose a Folder"),
                            NULL, NULL, on_folder, browser, NULL);
}

static bool load(gpointer data, MeloProgress *progress, GError **error)
{
    Hit *hit = data;
    return (hit->opened = melo_open(hit->path, NULL, progress, error)) != NULL;
}

static void play(MeloWindow *window, gpointer data)
{
    const Hit *hit = data;
    melo_transport_audition(window->transport, hit->opened->source,
                            hit->opened->source ? NULL : hit->opened->document, hit->from_us, hit->to_us);
}

static void free_hit(gpointer data)
{
    g_clear_pointer(&((Hit *)data)->opened, melo_opened_free);
    g_free(data);
}

static const Hit *selected_hit(const Browser *browser)
{
    GtkListBoxRow *row = gtk_list_box_get_selected_row(GTK_LIST_BOX(browser->list));
    return row ? g_object_get_data(G_OBJECT(row), "hit") : NULL;
}

static void play_selected(const Browser *browser)
{
    if (selected_hit(browser))
        melo_window_run_job(browser->window,
                            (MeloJob){NULL, _("The Phrase Cannot Be Played"), load, play,
                                      g_memdup2(selected_hit(browser), sizeof(Hit)), free_hit});
}

static void open_selected(const Browser *browser)
{
    const Hit *hit = selected_hit(browser);
    if (hit)
        melo_window_open(browser->window, hit->path,
                         melo_path_is_recording(hit->path) ? MELO_TABLA_PROFILE : NULL);
}

GtkWidget *melo_phrase_browser_new(MeloWindow *window)
{
    Browser *browser = g_new0(Browser, 1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6),
              *buttons = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    *browser = (Browser){
        window, g_object_new(GTK_TYPE_SEARCH_ENTRY, "placeholder-text", _("Bols, a tala or a name"), NULL),
        gtk_list_box_new(), melo_hint_new(_("Choose a folder of tabla recordings or projects."))};
    g_object_set_data_full(G_OBJECT(box), "browser", browser, free_browser);
    gtk_widget_add_css_class(box, "melo-form");
    gtk_widget_add_css_class(browser->list, "navigation-sidebar");
    gtk_accessible_update_property(GTK_ACCESSIBLE(browser->search), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Bols, a tala or a name"), -1);
    melo_tabla_add_button(buttons, _("Choose…"), G_CALLBACK(melo_phrase_browser_choose), box);
    browser->open_button = melo_tabla_add_button(buttons, _("Open"), G_CALLBACK(open_selected), browser);
    gtk_widget_set_sensitive(browser->open_button, FALSE);
    gtk_box_append(GTK_BOX(box), browser->search);
    gtk_box_append(GTK_BOX(box), browser->status);
    gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                                              "vexpand", TRUE, "child", browser->list, NULL));
    gtk_box_append(GTK_BOX(box), buttons);
    g_signal_connect_swapped(browser->search, "search-changed", G_CALLBACK(fill), browser);
    g_signal_connect_swapped(browser->search, "activate", G_CALLBACK(play_selected), browser);
    g_signal_connect_swapped(browser->list, "row-activated", G_CALLBACK(play_selected), browser);
    return box;
}
