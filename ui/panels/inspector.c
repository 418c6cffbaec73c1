/* The selected event, shown and edited exactly. */
#include "base/text.h"
#include "document/edits.h"
#include "panels/detail-text.h"
#include "widgets/form.h"
#include "window/features.h"
#include "window/panels.h"

typedef enum {
    LABEL,
    START,
    END,
    PITCH,
    COMMENT,
    FIELDS
} Field;

typedef bool (*RefreshFunc)(GtkWidget *section, const MeloTier *tier, const MeloEvent *event);

typedef struct {
    MeloWindow *window;
    GtkWidget *column, *hint, *form, *heading, *fields[FIELDS], *readings[MELO_MAX_READINGS], *accept,
        *detail;
    MeloId shown; /* an entry that loses the keyboard edits this event, though the selection has moved on */
} Inspector;

static bool read_field(MeloEvent *event, Field field, const char *text, const MeloTuning *tuning,
                       GError **error)
{
    if (field == COMMENT)
        event->comment = text;
    else if (field != PITCH)
        return melo_parse_time(text, field == START ? &event->start_us : &event->end_us) ||
               melo_fail(error, MELO_ERROR_USAGE, _("“%s” is not a time; give seconds or m:ss"), text);
    else if (!*text)
        event->hz = 0;
    else if (!melo_parse_number(text, &event->hz))
        event->hz = melo_tuning_parse_name(tuning, text);
    return field != PITCH || !*text || (event->hz >= 10 && event->hz <= 20000) ||
           melo_fail(error, MELO_ERROR_USAGE, _("“%s” is not a pitch; give Hz or a note's name"), text);
}

static void refresh(GtkWidget *column);

static void on_edited(GtkWidget *entry, gpointer data)
{
    Inspector *inspector = data;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(inspector->window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloEvent *shown = melo_document_event(draft, inspector->shown, NULL);
    const char *text = gtk_editable_get_text(GTK_EDITABLE(entry));
    if (!shown)
        return;
    MeloEvent event = *shown;
    Field field = LABEL;
    while (inspector->fields[field] != entry)
        field++;
    if (field == LABEL)
        melo_edit_rename(draft, event.id, text, &error);
    else if (read_field(&event, field, text, &draft->tuning, &error))
        melo_edit_change(draft, &event, &error);
    if (!melo_window_finish_edit(inspector->window, draft, _("Change Event"), error))
        refresh(inspector->column);
}

static void show_heading(const Inspector *inspector, const MeloEvent *event)
{
    const guint count = inspector->window->workspace->selection->len;
    g_autoptr(GString) text = g_string_new(NULL);
    if (count > 1)
        g_string_append_printf(text, _("First of %u selected. "), count);
    if (event->origin == MELO_ORIGIN_MACHINE)
        g_string_append_printf(text,
                               melo_event_is_doubtful(event) ? _("Doubtful: the machine is %.0f%% sure")
                                                             : _("The machine is %.0f%% sure"),
                               fmin(99, 100 * event->confidence));
    else
        g_string_append(text,
                        event->origin == MELO_ORIGIN_HAND ? _("Made or checked by hand") : _("Imported"));
    gtk_label_set_text(GTK_LABEL(inspector->heading), text->str);
}

static void show_event(const Inspector *inspector, const MeloDocument *document, const MeloTier *tier,
                       const MeloEvent *event)
{
    show_heading(inspector, event);
    melo_entry_show(inspector->fields[LABEL], melo_document_event_name(document, event));
    melo_entry_show(inspector->fields[START], melo_clock_text(event->start_us, 4).text);
    melo_entry_show(inspector->fields[END], melo_clock_text(event->end_us, 4).text);
    melo_entry_show(inspector->fields[PITCH], event->hz > 0 ? melo_number_text(event->hz, 2).text : "");
    melo_entry_show(inspector->fields[COMMENT], event->comment);
    melo_form_show(inspector->fields[END], !melo_tier_has_instants(tier));
    melo_form_show(inspector->fields[PITCH], tier->kind == MELO_TIER_NOTES || event->hz > 0);
    gtk_widget_set_visible(inspector->accept, event->origin == MELO_ORIGIN_MACHINE);
    for (int i = 0; i < MELO_MAX_READINGS; i++) {
        const MeloReading *reading = &event->readings[i];
        g_autofree char *text = g_strdup_printf(
            "%d   %s   %.0f%%", i + 1,
            melo_document_event_name(document,
                                     &(MeloEvent){.label = melo_intern(reading->label), .hz = reading->hz}),
            fmax(1, 100 * reading->confidence));
        gtk_widget_set_visible(inspector->readings[i], melo_reading_is_set(reading));
        gtk_label_set_text(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(inspector->readings[i]))), text);
    }
    g_autofree char *detail = melo_detail_text(event);
    gtk_label_set_text(GTK_LABEL(inspector->detail), detail);
    gtk_widget_set_visible(inspector->detail, *detail != '\0');
}

static void refresh(GtkWidget *column)
{
    Inspector *inspector = g_object_get_data(G_OBJECT(column), "inspector");
    const MeloDocument *document = melo_workspace_document(inspector->window->workspace);
    const MeloTier *tier = NULL;
    const MeloEvent *event = melo_workspace_event(inspector->window->workspace, &tier);
    inspector->shown = event ? event->id : 0;
    gtk_widget_set_visible(inspector->form, event != NULL);
    gtk_widget_set_visible(inspector->hint, !event);
    gtk_label_set_text(
        GTK_LABEL(inspector->hint),
        melo_document_tier_count(document)
            ? _("Click an event to correct it, or press N for the next doubtful one. Enter adds an event at "
                "the playhead.")
            : _("Press Transcribe for a first transcription, or Enter to add a note at the playhead."));
    if (event)
        show_event(inspector, document, tier, event);
    for (GtkWidget *section = gtk_widget_get_next_sibling(inspector->form); section;
         section = gtk_widget_get_next_sibling(section))
        gtk_widget_set_visible(section, event && ((RefreshFunc)g_object_get_data(
                                                     G_OBJECT(section), "refresh"))(section, tier, event));
}

static Inspector *inspector_of(MeloWindow *window)
{
    return g_object_get_data(G_OBJECT(window), "melo-inspector");
}

void melo_inspector_add_section(MeloWindow *window, GtkWidget *section, RefreshFunc refresh_section)
{
    g_object_set_data(G_OBJECT(section), "refresh", refresh_section);
    gtk_widget_hide(section);
    gtk_box_append(GTK_BOX(inspector_of(window)->column), section);
}

static GtkWidget *build(MeloWindow *window)
{
    return melo_form_scrolled(inspector_of(window)->column);
}

static void free_inspector(gpointer data)
{
    g_object_unref(((Inspector *)data)->column);
    g_free(data);
}

void melo_inspector_attach(MeloWindow *window)
{
    static const MeloPanel panel = {"event", N_("Selected Event"), MELO_PANE_SIDE, build};
    static const char *const titles[FIELDS] = {N_("Label"), N_("Start"), N_("End"), N_("Hz"), N_("Comment")};
    Inspector *inspector = g_new0(Inspector, 1);
    *inspector = (Inspector){window, g_object_ref_sink(gtk_box_new(GTK_ORIENTATION_VERTICAL, 12)),
                             melo_hint_new(""), melo_form_new()};
    g_object_set_data_full(G_OBJECT(window), "melo-inspector", inspector, free_inspector);
    g_object_set_data(G_OBJECT(inspector->column), "inspector", inspector);
    gtk_box_append(GTK_BOX(inspector->column), inspector->hint);
    gtk_box_append(GTK_BOX(inspector->column), inspector->form);
    inspector->heading = melo_form_add(inspector->form, NULL, melo_hint_new(""));
    for (Field field = 0; field < FIELDS; field++)
        inspector->fields[field] =
            melo_form_add(inspector->form, _(titles[field]), melo_entry_new(on_edited, inspector));
    inspector->accept =
        melo_form_add(inspector->form, NULL, melo_action_button_new(_("Accept and Go On (A)"), "win.accept"));
    for (int i = 0; i < MELO_MAX_READINGS; i++) {
        inspector->readings[i] = melo_form_add(
            inspector->form, NULL,
            melo_action_button_new(_("Another reading"), melo_intern_printf("win.reading-%d", i + 1)));
        gtk_widget_set_tooltip_text(inspector->readings[i], _("Take this reading instead"));
    }
    inspector->detail = melo_form_add(inspector->form, NULL, melo_hint_new(""));
    melo_window_watch(window, inspector->column, refresh);
    melo_window_add_panel(window, &panel);
}
