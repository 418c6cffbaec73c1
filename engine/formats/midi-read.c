/* Reading MIDI: a tier of notes for each track, at the pitch to which they were bent, and one of strokes for
 * its drums. Beats, lyrics and markers become tiers on request. */
#include "formats/midi-parse.h"

#include "audio/riff.h"
#include "document/grid.h"
#include "formats/exchange.h"

enum {
    FIRST_DRUM = 35,
    MOST_BEATS = 500000
};

/* General MIDI's percussion. */
static const char *const drum_names[] = {
    "bass drum 2",    "bass drum",     "side stick",     "snare",          "clap",         "snare 2",
    "low floor tom",  "closed hi-hat", "high floor tom", "pedal hi-hat",   "low tom",      "open hi-hat",
    "low-mid tom",    "high-mid tom",  "crash",          "high tom",       "ride",         "china cymbal",
    "ride bell",      "tambourine",    "splash",         "cowbell",        "crash 2",      "vibraslap",
    "ride 2",         "high bongo",    "low bongo",      "muted conga",    "high conga",   "low conga",
    "high timbale",   "low timbale",   "high agogo",     "low agogo",      "cabasa",       "maracas",
    "short whistle",  "long whistle",  "short guiro",    "long guiro",     "claves",       "high wood block",
    "low wood block", "muted cuica",   "open cuica",     "muted triangle", "open triangle"};

typedef struct {
    int bend, parameter; /* the registered parameter that data sets, or -1 */
    double bend_cents;
} Channel;

typedef struct {
    const char *name, *label; /* `label` waits for the next note */
    MeloId tiers[MELO_MIDI_CHANNELS], lyrics, markers;
} Track;

typedef struct {
    MeloEvent event;
    const MeloMidiMessage *message;
} Note;

typedef struct {
    const MeloImport *import;
    MeloDocument *document;
    MeloMidiFile file;
    Track *tracks;
    Channel channels[MELO_MIDI_CHANNELS];
    GArray *notes;
    GHashTable *open; /* a GQueue of indices for each track, channel and key */
    GPtrArray *texts;
    bool ours;
} Reader;

static const char *text_of(const MeloMidiMessage *message)
{
    return melo_recorder_text(message->data, message->size);
}

static void control(Channel *channel, int controller, int value)
{
    if (controller == MELO_MIDI_PARAMETER || controller == MELO_MIDI_PARAMETER_FINE)
        channel->parameter = controller == MELO_MIDI_PARAMETER
                                 ? (MAX(channel->parameter, 0) & 0x7F) | value << 7
                                 : (MAX(channel->parameter, 0) & ~0x7F) | value;
    else if (controller == MELO_MIDI_OTHER_PARAMETER || controller == MELO_MIDI_OTHER_PARAMETER_FINE)
        channel->parameter = -1;
    else if (channel->parameter == 0 && controller == MELO_MIDI_DATA)
        channel->bend_cents = 100 * value;
    else if (channel->parameter == 0 && controller == MELO_MIDI_DATA_FINE)
        channel->bend_cents = floor(channel->bend_cents / 100) * 100 + MIN(value, 99);
}

static void press(Reader *reader, const MeloMidiMessage *message, GQueue *open)
{
    const Channel *channel = &reader->channels[message->status & 0xF];
    const int key = message->first;
    Note note = {melo_imported_event(), message};
    note.event.start_us = message->time_us;
    /* Until it is released. */
    note.event.end_us =
        g_array_index(reader->file.messages, MeloMidiMessage, reader->file.messages->len - 1).time_us;
    note.event.label = g_steal_pointer(&reader->tracks[message->track].label);
    note.event.detail = melo_detail_set_number(NULL, "velocity", message->second / 127.0, 3);
    if ((message->status & 0xF) != MELO_MIDI_DRUMS) {
        note.event.hz = melo_hz(
            100 * (key - MELO_MIDI_A4) + channel->bend * channel->bend_cents / MELO_MIDI_NO_BEND, 440);
    } else {
        note.event.detail = melo_detail_set_number(note.event.detail, "midi-key", key, 0);
        if (!reader->ours)
            note.event.label = key >= FIRST_DRUM && key - FIRST_DRUM < (int)G_N_ELEMENTS(drum_names)
                                   ? drum_names[key - FIRST_DRUM]
                                   : melo_intern_printf("%d", key);
    }
    g_queue_push_tail(open, GUINT_TO_POINTER(reader->notes->len));
    g_array_append_val(reader->notes, note);
}

static void take_meta(Reader *reader, const MeloMidiMessage *message)
{
    Track *track = &reader->tracks[message->track];
    if (message->first == MELO_META_NAME && !track->name)
        track->name = text_of(message);
    else if (message->first == MELO_META_COPYRIGHT)
        reader->document->metadata.fields[MELO_FIELD_RIGHTS] = text_of(message);
    else if (message->first == MELO_META_TEXT && g_str_equal(text_of(message), MELO_MIDI_SIGNATURE))
        reader->ours = true;
    else if (message->first == MELO_META_TEXT && reader->ours)
        track->label = text_of(message);
    else if (message->first >= MELO_META_LYRIC && message->first <= MELO_META_CUE)
        g_ptr_array_add(reader->texts, (gpointer)message);
}

static void play(Reader *reader, const MeloMidiMessage *message)
{
    Channel *channel = &reader->channels[message->status & 0xF];
    const int type = message->status & 0xF0;
    if (message->status == MELO_MIDI_META) {
        take_meta(reader, message);
    } else if (type == MELO_MIDI_CONTROL) {
        control(channel, message->first, message->second);
    } else if (type == MELO_MIDI_BEND) {
        channel->bend = (message->second << 7 | message->first) - MELO_MIDI_NO_BEND;
    } else if (type == MELO_MIDI_NOTE_ON || type == MELO_MIDI_NOTE_OFF) {
        gpointer key = GUINT_TO_POINTER(message->track << 11 | (message->status & 0xF) << 7 | message->first);
        GQueue *open = g_hash_table_lookup(reader->open, key);
        if (!open)
            g_hash_table_insert(reader->open, key, open = g_queue_new());
        if (type == MELO_MIDI_NOTE_ON && message->second > 0)
            press(reader, message, open);
        else if (open->length)
            g_array_index(reader->notes, Note, GPOINTER_TO_UINT(g_queue_pop_head(open))).event.end_us =
                message->time_us;
    }
}

static bool add_to(Reader *reader, MeloId *tier_id, const char *name, MeloTierKind kind, MeloEvent *event,
                   GError **error)
{
    const MeloTier *tier =
        *tier_id ? NULL : melo_import_add_tier(reader->import, reader->document, name, kind, error);
    *tier_id = tier ? tier->id : *tier_id;
    return *tier_id &&
           (event->id = melo_import_add_event(reader->import, reader->document, *tier_id, event, error));
}

/* A file of one track keeps its parts on channels; with more, a track's channels are one part. */
static MeloId *tier_of(const Reader *reader, const MeloMidiMessage *message)
{
    const int channel = message->status & 0xF;
    return &reader->tracks[message->track]
                .tiers[reader->file.format == 0 || channel == MELO_MIDI_DRUMS ? channel : 0];
}

static int compare_tracks(gconstpointer a, gconstpointer b)
{
    return (int)((const Note *)a)->message->track - (int)((const Note *)b)->message->track;
}

static bool add_notes(Reader *reader, GError **error)
{
    g_array_sort(reader->notes, compare_tracks);
    for (guint i = 0; i < reader->notes->len; i++) {
        Note *note = &g_array_index(reader->notes, Note, i);
        const char *name = reader->tracks[note->message->track].name;
        if (!add_to(reader, tier_of(reader, note->message), name,
                    note->event.hz > 0 ? MELO_TIER_NOTES : MELO_TIER_STROKES, &note->event, error))
            return false;
    }
    return true;
}

/* The track's own first tier, or else the file's. */
static const MeloTier *sung_tier(const Reader *reader, const Track *track)
{
    for (int i = 0; i < MELO_MIDI_CHANNELS; i++)
        if (track->tiers[i])
            return melo_document_tier(reader->document, track->tiers[i]);
    const MeloTier *first = melo_document_tier_at(reader->document, 0);
    return first && first->kind == MELO_TIER_NOTES ? first : NULL;
}

static bool add_text(Reader *reader, const MeloMidiMessage *message, bool all_tiers, GError **error)
{
    Track *track = &reader->tracks[message->track];
    MeloEvent event = melo_imported_event();
    event.start_us = event.end_us = message->time_us;
    if (!*(event.label = text_of(message)))
        return true;
    if (!g_utf8_validate_len((const char *)message->data, strnlen((const char *)message->data, message->size),
                             NULL))
        melo_format_note(reader->import->notes, _("Its text is not UTF-8, and was read as Windows-1252."));
    const MeloTier *sung = message->first == MELO_META_LYRIC ? sung_tier(reader, track) : NULL;
    const MeloEvent *nearest = sung ? melo_events_nearest(sung->events, event.start_us) : NULL;
    if (!all_tiers) {
        melo_format_note(reader->import->notes,
                         _("Its lyrics and markers become tiers with Import, or with --all-tiers."));
        MeloEvent note = nearest ? *nearest : event;
        note.detail = melo_detail_set(note.detail, "lyric", event.label);
        if (nearest)
            melo_document_set_event(reader->document, sung->id, &note);
        return true;
    }
    const char *own_name = reader->ours ? track->name : NULL;
    if (message->first != MELO_META_LYRIC)
        return add_to(reader, &track->markers, own_name ? own_name : "markers", MELO_TIER_POINTS, &event,
                      error);
    if (nearest) {
        event.anchor = nearest->id;
        event.end_us = MAX(event.start_us, nearest->end_us);
    }
    if (!add_to(reader, &track->lyrics, own_name ? own_name : "lyrics", MELO_TIER_TEXT, &event, error))
        return false;
    MeloTier *lyrics = melo_document_change_tier(reader->document, track->lyrics);
    lyrics->parent = sung ? sung->id : 0;
    lyrics->detail = melo_detail_set(NULL, "role", "lyrics");
    return true;
}

/* The beats that the tempo map and time signatures imply, as far as the last message. */
static bool add_beats(Reader *reader, GError **error)
{
    const int crotchet = reader->file.crotchet_ticks;
    const MeloMetre *metre = NULL;
    MeloId tier_id = 0;
    double beat_tick = 0, beat_ticks = crotchet, tick_us = (double)MELO_MIDI_USUAL_TEMPO / crotchet;
    const MeloMidiMessage *all = &g_array_index(reader->file.messages, MeloMidiMessage, 0);
    for (guint i = 0, count = 0; i + 1 < reader->file.messages->len; i++) {
        const MeloMidiMessage *message = &all[i];
        if (melo_midi_tempo(message))
            tick_us = (double)melo_midi_tempo(message) / crotchet;
        if (message->status == MELO_MIDI_META && message->first == MELO_META_SIGNATURE &&
            message->size >= 2 && message->data[0] && message->data[1] <= 6) {
            const int units = message->data[0], unit = 1 << message->data[1];
            metre = melo_metre_find(melo_intern_printf("%d/%d", units, unit));
            beat_ticks = 4.0 * crotchet * units / unit / (metre ? metre->beats : units);
            beat_tick = (double)message->tick;
        }
        while (beat_tick < (double)all[i + 1].tick && count++ < MOST_BEATS) {
            MeloEvent beat = melo_imported_event();
            beat.start_us = beat.end_us = message->time_us + llround((beat_tick - message->tick) * tick_us);
            beat.detail = metre ? melo_grid_mark_metre(NULL, g_steal_pointer(&metre), 0) : NULL;
            if (!add_to(reader, &tier_id, "beats", MELO_TIER_BEATS, &beat, error))
                return false;
            beat_tick += beat_ticks;
        }
    }
    /* The document that takes these tiers may have other beats first. */
    for (guint i = 0; i < melo_document_tier_count(reader->document); i++) {
        MeloTier *tier =
            melo_document_change_tier(reader->document, melo_document_tier_at(reader->document, i)->id);
        tier->grid = tier->id == tier_id ? 0 : tier_id;
    }
    return true;
}

bool melo_midi_read(const MeloImport *import, MeloDocument *document, GError **error)
{
    Reader reader = {import, document};
    const bool parsed = melo_import_check_size(import, g_bytes_get_size(import->bytes), error) &&
                        melo_midi_parse(import, &reader.file, error);
    g_autoptr(GArray) messages = reader.file.messages;
    if (!parsed)
        return false;
    g_autofree Track *tracks = reader.tracks = g_new0(Track, reader.file.tracks);
    g_autoptr(GArray) notes = reader.notes = g_array_new(FALSE, FALSE, sizeof(Note));
    G_GNUC_UNUSED g_autoptr(GHashTable) open = reader.open =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_queue_free);
    g_autoptr(GPtrArray) texts = reader.texts = g_ptr_array_new();
    for (int i = 0; i < MELO_MIDI_CHANNELS; i++)
        reader.channels[i] = (Channel){.parameter = -1, .bend_cents = 200};
    for (guint i = 0; i < messages->len && notes->len <= MELO_IMPORT_MAX_EVENTS; i++)
        play(&reader, &g_array_index(messages, MeloMidiMessage, i));
    if (!add_notes(&reader, error))
        return false;
    if (reader.file.tracks > 1 && (!notes->len || g_array_index(notes, Note, 0).message->track > 0))
        document->metadata.fields[MELO_FIELD_TITLE] = tracks[0].name;
    const bool all_tiers = g_strcmp0(melo_detail_get(import->options, "all-tiers"), "yes") == 0;
    for (guint i = 0; i < texts->len; i++)
        if (!add_text(&reader, texts->pdata[i], all_tiers, error))
            return false;
    return !all_tiers || !reader.file.crotchet_ticks || !messages->len || add_beats(&reader, error);
}
