/* The tabla-controlled synthesiser: another sound for each bol, heard on the performance or live. */
#include "analysis/tabla/voice.h"
#include "playback/live-tabla.h"
#include "settings.h"
#include "traditions/tabla/tablascope.h"
#include "widgets/form.h"
#include "window/messages.h"

enum {
    MOST_NAMES = 32,
    STATUS_EVERY_MS = 50
};

typedef struct {
    MeloWindow *window;
    GtkWidget *form, *replay, *notes, *live_button, *status;
    GHashTable *entries; /* by interned stroke name */
    const char *loose;   /* the map while the document has no bols to keep it on */
    MeloLiveTabla *live;
    guint ticker;
} Map;

static void stop_live(Map *map)
{
    g_clear_handle_id(&map->ticker, g_source_remove);
    g_clear_pointer(&map->live, melo_live_tabla_free);
}

static void free_map(gpointer data)
{
    stop_live(data);
    g_hash_table_unref(((Map *)data)->entries);
    g_free(data);
}

static const char *sounds_of(const Map *map)
{
    return melo_window_bols(map->window) ? melo_window_bols(map->window)->detail : map->loose;
}

static void on_sound(GtkWidget *entry, gpointer data)
{
    Map *map = data;
    const char *sounds = sounds_of(map);
    g_autoptr(GError) error = NULL;
    if (!melo_tabla_set_sound(&sounds, g_object_get_data(G_OBJECT(entry), "name"),
                              gtk_editable_get_text(GTK_EDITABLE(entry)), &error)) {
        melo_window_toast(map->window, "%s", error->message);
        return;
    }
    map->loose = sounds;
    if (map->live)
        melo_live_tabla_set_sounds(map->live, sounds);
    if (!melo_window_bols(map->window))
        return;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(map->window->workspace);
    melo_document_change_tier(draft, melo_bols_tier(draft)->id)->detail = sounds;
    melo_workspace_commit(map->window->workspace, draft, _("Bol Sounds"));
}

static void add_name(Map *map, const char *name)
{
    if (g_hash_table_contains(map->entries, name) || g_hash_table_size(map->entries) == MOST_NAMES || !*name)
        return;
    GtkWidget *entry = melo_form_add(map->form, name, melo_entry_new(on_sound, map));
    g_object_set_data(G_OBJECT(entry), "name", (gpointer)name);
    g_hash_table_insert(map->entries, (gpointer)name, entry);
}

static void refresh(GtkWidget *widget)
{
    Map *map = g_object_get_data(G_OBJECT(widget), "map");
    const MeloTier *bols = melo_window_bols(map->window);
    const MeloEvent *event;
    for (gsize i = 0; bols && (event = melo_events_at(bols->events, i)); i++)
        add_name(map, event->label);
    GHashTableIter each;
    gpointer name, entry;
    bool any_note = false;
    for (g_hash_table_iter_init(&each, map->entries); g_hash_table_iter_next(&each, &name, &entry);) {
        const char *sound = melo_tabla_sound_of(sounds_of(map), name);
        melo_entry_show(entry, sound ? sound : "");
        any_note |= sound && melo_drum_note(sound) >= 0;
    }
    gtk_widget_set_sensitive(map->replay, bols != NULL);
    gtk_widget_set_sensitive(map->notes, bols && any_note);
    if (map->live)
        melo_live_tabla_set_sounds(map->live, sounds_of(map));
}

static void replay(const Map *map)
{
    MeloTransport *transport = map->window->transport;
    if (melo_transport_is_playing(transport)) {
        melo_transport_stop(transport);
        return;
    }
    transport->balance = 1;
    melo_transport_apply(transport);
    melo_transport_play(transport);
}

static void add_notes(const Map *map)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(map->window->workspace);
    if (melo_tabla_add_mapped_notes(draft, melo_window_bols(map->window)))
        melo_workspace_commit(map->window->workspace, draft, _("Notes to a Tier"));
}

static gboolean show_status(gpointer data)
{
    const Map *map = data;
    const MeloLiveStatus status = melo_live_tabla_status(map->live);
    g_autofree char *text = status.last_name
                                ? g_strdup_printf(_("%s, heard after %d ms"), status.last_name,
                                                  (int)(status.latency_us / MELO_MS))
                                : g_strdup(_("Listening. Wear headphones, or it will hear itself."));
    gtk_label_set_text(GTK_LABEL(map->status), text);
    if (!status.running && !map->window->closed)
        melo_window_toast(map->window, "%s", _("No microphone was found"));
    if (!status.running || map->window->closed)
        gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(map->live_button), FALSE);
    return G_SOURCE_CONTINUE;
}

static void on_live(Map *map)
{
    stop_live(map);
    gtk_widget_hide(map->status);
    if (!gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(map->live_button)))
        return;
    g_autoptr(GError) error = NULL;
    g_autofree char *output = g_settings_get_string(melo_settings(), "output-device");
    melo_transport_stop(map->window->transport);
    map->live = melo_live_tabla_new(
        sounds_of(map), melo_detail_get(melo_window_tabla_options(map->window), "model"), output, &error);
    if (map->live) {
        map->ticker = g_timeout_add(STATUS_EVERY_MS, show_status, map);
        gtk_widget_show(map->status);
        return;
    }
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(map->live_button), FALSE);
    melo_window_error(map->window, _("Live Playing Cannot Start"), error);
}

/* The microphone is never on while its button is out of sight. */
static void on_unmapped(const Map *map)
{
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(map->live_button), FALSE);
}

void melo_sound_map_toggle_live(GtkWidget *widget)
{
    const Map *map = g_object_get_data(G_OBJECT(widget), "map");
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(map->live_button), !map->live);
}

GtkWidget *melo_sound_map_new(MeloWindow *window)
{
    Map *map = g_new(Map, 1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6),
              *buttons = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6), *scrolled = melo_form_scrolled(box);
    *map = (Map){window, melo_form_new(),
                 .live_button =
                     g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", _("Play Live"), "hexpand", TRUE, NULL),
                 .status = melo_hint_new(""), .entries = g_hash_table_new(NULL, NULL)};
    g_object_set_data_full(G_OBJECT(scrolled), "map", map, free_map);
    for (int bol = 0; bol < MELO_BOL_COUNT; bol++)
        add_name(map, melo_bol_name(bol));
    map->replay = melo_tabla_add_button(buttons, _("Replay"), G_CALLBACK(replay), map);
    gtk_box_append(GTK_BOX(buttons), map->live_button);
    gtk_box_append(GTK_BOX(box), buttons);
    gtk_box_append(GTK_BOX(box), map->status);
    gtk_widget_hide(map->status);
    gtk_box_append(GTK_BOX(box),
                   melo_hint_new(melo_intern_printf(
                       _("Give a bol a MIDI note number, a sound file’s path, another bol, or one of: %s"),
                       MELO_KIT_NAMES)));
    gtk_box_append(GTK_BOX(box), map->form);
    map->notes = melo_tabla_add_button(box, _("Notes to a Tier"), G_CALLBACK(add_notes), map);
    g_signal_connect_swapped(map->live_button, "toggled", G_CALLBACK(on_live), map);
    g_signal_connect_swapped(scrolled, "unmap", G_CALLBACK(on_unmapped), map);
    melo_window_watch(window, scrolled, refresh);
    return scrolled;
}
