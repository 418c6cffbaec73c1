/* The current tier as a list that sorts and filters, with search and replace over its labels. */
#include "base/text.h"
#include "document/edits.h"
#include "document/words.h"
#include "widgets/form.h"
#include "widgets/row-list.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"
#include "window/panels.h"

typedef enum {
    BY_TIME,
    BY_LABEL,
    BY_DOUBT,
    BY_LENGTH,
    BY_PITCH
} Order;

typedef enum {
    ALL,
    DOUBTFUL,
    BY_HAND,
    COMMENTED
} Filter;

typedef struct {
    MeloWindow *window;
    GtkWidget *search, *whole, *match_case, *replacement, *order, *filter, *count, *list;
    MeloDocument *document; /* keeps `events` alive */
    MeloId tier_id;
    GPtrArray *events;
} EventList;

static EventList *list_of(gpointer box)
{
    return g_object_get_data(box, "event-list");
}

static MeloSearch search_of(const EventList *list)
{
    return (MeloSearch){gtk_editable_get_text(GTK_EDITABLE(list->search)),
                        gtk_check_button_get_active(GTK_CHECK_BUTTON(list->whole)),
                        gtk_check_button_get_active(GTK_CHECK_BUTTON(list->match_case))};
}

static int compare_events(gconstpointer first, gconstpointer second, gpointer order)
{
    const MeloEvent *a = *(const MeloEvent *const *)first, *b = *(const MeloEvent *const *)second;
    switch (GPOINTER_TO_INT(order)) {
    case BY_DOUBT:
        return (a->confidence > b->confidence) - (a->confidence < b->confidence);
    case BY_LENGTH:
        return (melo_event_length(a) > melo_event_length(b)) - (melo_event_length(a) < melo_event_length(b));
    case BY_LABEL:
        if (a->label != b->label)
            return g_utf8_collate(a->label, b->label);
        G_GNUC_FALLTHROUGH;
    default:
        return (a->hz > b->hz) - (a->hz < b->hz);
    }
}

/* Names are interned, so each is searched only once. */
static bool name_matches(GHashTable *known, const MeloSearch *search, const char *name)
{
    if (!g_hash_table_contains(known, name))
        g_hash_table_insert(known, (gpointer)name, GINT_TO_POINTER(melo_search_matches(search, name)));
    return g_hash_table_lookup(known, name) != NULL;
}

static void fill(GtkWidget *box)
{
    EventList *list = list_of(box);
    const MeloSearch search = search_of(list);
    const Filter filter = gtk_drop_down_get_selected(GTK_DROP_DOWN(list->filter));
    const Order order = gtk_drop_down_get_selected(GTK_DROP_DOWN(list->order));
    g_autoptr(GHashTable) known = g_hash_table_new(NULL, NULL);
    g_clear_pointer(&list->document, melo_document_unref);
    list->document = melo_document_ref(melo_history_committed(list->window->workspace->history));
    list->tier_id = list->window->workspace->tier_id;
    g_ptr_array_set_size(list->events, 0);
    const MeloTier *tier = melo_document_tier(list->document, list->tier_id);
    const MeloEvent *event;
    for (gsize i = 0; tier && (event = melo_events_at(tier->events, i)); i++) {
        const bool passes = filter == DOUBTFUL  ? melo_event_is_doubtful(event)
                            : filter == BY_HAND ? event->origin == MELO_ORIGIN_HAND
                                                : filter != COMMENTED || *event->comment;
        if (passes &&
            (!*search.text || name_matches(known, &search, melo_document_event_name(list->document, event))))
            g_ptr_array_add(list->events, (gpointer)event);
    }
    if (order != BY_TIME)
        g_ptr_array_sort_with_data(list->events, compare_events, GINT_TO_POINTER(order));
    g_autofree char *count =
        g_strdup_printf(_("%u of %u in “%s”"), list->events->len,
                        tier ? (guint)melo_events_count(tier->events) : 0, tier ? tier->name : "");
    gtk_label_set_text(GTK_LABEL(list->count), tier ? count : "");
    melo_row_list_set_count(list->list, list->events->len);
}

static void refresh(GtkWidget *box)
{
    const EventList *list = list_of(box);
    if (list->document != melo_history_committed(list->window->workspace->history) ||
        list->tier_id != list->window->workspace->tier_id)
        fill(box);
}

static void row_text(guint row, GString *cells[MELO_ROW_CELLS], gpointer data)
{
    const EventList *list = data;
    if (row >= list->events->len)
        return;
    const MeloEvent *event = list->events->pdata[row];
    g_string_append(cells[0], melo_clock_text(event->start_us, 2).text);
    g_string_printf(cells[1], "%s%s%s", melo_document_event_name(list->document, event),
                    *event->comment ? " · " : "", event->comment);
    if (event->origin == MELO_ORIGIN_MACHINE)
        g_string_printf(cells[2], "%.0f%%", 100 * event->confidence);
    else if (event->origin == MELO_ORIGIN_HAND)
        g_string_append(cells[2], "✓");
}

static void on_row_chosen(guint row, gpointer data)
{
    const EventList *list = data;
    melo_window_go_to(list->window, ((const MeloEvent *)list->events->pdata[row])->id);
}

static void go_to_next(EventList *list)
{
    guint row = 0;
    while (row < list->events->len &&
           !melo_workspace_is_selected(list->window->workspace,
                                       ((const MeloEvent *)list->events->pdata[row])->id))
        row++;
    if (list->events->len)
        on_row_chosen(row + 1 < list->events->len ? row + 1 : 0, list);
}

static void select_listed(EventList *list)
{
    g_autofree MeloId *ids = g_new(MeloId, list->events->len);
    for (guint i = 0; i < list->events->len; i++)
        ids[i] = ((const MeloEvent *)list->events->pdata[i])->id;
    melo_workspace_select(list->window->workspace, ids, list->events->len);
    gtk_widget_grab_focus(GTK_WIDGET(list->window->timeline));
}

static void replace_listed(EventList *list)
{
    const MeloSearch search = search_of(list);
    g_autoptr(MeloDocument) draft = melo_workspace_draft(list->window->workspace);
    g_autoptr(GError) error = NULL;
    guint changed = 0;
    for (guint i = 0; i < list->events->len && !error; i++) {
        const MeloEvent *event = list->events->pdata[i];
        const char *name = melo_document_event_name(list->document, event),
                   *replaced = melo_search_replace(&search, name,
                                                   gtk_editable_get_text(GTK_EDITABLE(list->replacement)));
        changed += replaced != name && melo_edit_rename(draft, event->id, replaced, &error);
    }
    if (melo_window_finish_edit(list->window, draft, _("Replace"), error))
        melo_window_toast(list->window, _("Labels replaced: %u"), changed);
}

static GtkWidget *add_pair(GtkWidget *form, GtkWidget *first, GtkWidget *second)
{
    GtkWidget *row = melo_form_add(form, NULL, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
    gtk_widget_set_hexpand(first, TRUE);
    gtk_box_append(GTK_BOX(row), first);
    gtk_box_append(GTK_BOX(row), second);
    return second;
}

static void free_list(gpointer data)
{
    g_autofree EventList *list = data;
    g_clear_pointer(&list->document, melo_document_unref);
    g_ptr_array_unref(list->events);
}

static GtkWidget *build(MeloWindow *window)
{
    EventList *list = g_new(EventList, 1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0), *form = melo_form_new();
    *list = (EventList){
        window,
        g_object_new(GTK_TYPE_ENTRY, "placeholder-text", _("Find a label"), "primary-icon-name",
                     "edit-find-symbolic", NULL),
        gtk_check_button_new_with_label(_("Whole label")),
        gtk_check_button_new_with_label(_("Match case")),
        g_object_new(GTK_TYPE_ENTRY, "placeholder-text", _("Replace with"), "width-chars", 6, NULL),
        gtk_drop_down_new_from_strings((const char *[]){_("By time"), _("By label"), _("By doubt"),
                                                        _("By length"), _("By pitch"), NULL}),
        gtk_drop_down_new_from_strings(
            (const char *[]){_("All"), _("Doubtful"), _("By hand"), _("With comment"), NULL}),
        g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL),
        melo_row_list_new(row_text, on_row_chosen, list),
        .events = g_ptr_array_new()};
    g_object_set_data_full(G_OBJECT(box), "event-list", list, free_list);
    melo_form_add(form, NULL, list->search);
    add_pair(form, list->whole, list->match_case);
    g_signal_connect_swapped(add_pair(form, list->replacement, gtk_button_new_with_label(_("Replace All"))),
                             "clicked", G_CALLBACK(replace_listed), list);
    add_pair(form, list->filter, list->order);
    g_signal_connect_swapped(add_pair(form, list->count, gtk_button_new_with_label(_("Select"))), "clicked",
                             G_CALLBACK(select_listed), list);
    g_signal_connect_swapped(list->search, "activate", G_CALLBACK(go_to_next), list);
    g_signal_connect_swapped(list->replacement, "activate", G_CALLBACK(replace_listed), list);
    g_signal_connect_swapped(list->search, "changed", G_CALLBACK(fill), box);
    g_signal_connect_swapped(list->whole, "toggled", G_CALLBACK(fill), box);
    g_signal_connect_swapped(list->match_case, "toggled", G_CALLBACK(fill), box);
    g_signal_connect_swapped(list->order, "notify::selected", G_CALLBACK(fill), box);
    g_signal_connect_swapped(list->filter, "notify::selected", G_CALLBACK(fill), box);
    gtk_widget_add_css_class(form, "melo-form");
    gtk_box_append(GTK_BOX(box), form);
    gtk_box_append(GTK_BOX(box), list->list);
    melo_window_watch(window, box, refresh);
    return box;
}

static void find(MeloWindow *window, int unused)
{
    gtk_widget_grab_focus(list_of(melo_window_show_panel(window, "list"))->search);
}

static const MeloCommand commands[] = {{"find", N_("Find and Replace"), "<Control>f|<Control>h", find},
                                       {NULL}};

void melo_event_list_attach(MeloWindow *window)
{
    static const MeloPanel panel = {"list", N_("Event List"), MELO_PANE_SIDE, build};
    melo_window_add_panel(window, &panel);
    melo_window_add_commands(window, MELO_MENU_EDIT, commands);
}
