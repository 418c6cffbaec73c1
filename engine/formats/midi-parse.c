#include "formats/midi-parse.h"

#include "formats/exchange.h"

/* A RIFF or MacBinary wrapper may come before the header. Bends make many messages of one note. */
enum {
    LONGEST_WRAPPER = 256,
    MOST_MESSAGES = 5 * MELO_IMPORT_MAX_EVENTS
};

typedef struct {
    const guint8 *at, *end;
    bool failed;
} Cursor;

static guint32 take(Cursor *cursor, int size)
{
    guint32 value = 0;
    cursor->failed |= cursor->end - cursor->at < size;
    while (!cursor->failed && size--)
        value = value << 8 | *cursor->at++;
    return value;
}

static guint32 take_variable(Cursor *cursor)
{
    guint32 value = 0, byte = 0x80;
    for (int i = 0; i < 4 && byte & 0x80; i++) {
        byte = take(cursor, 1);
        value = value << 7 | (byte & 0x7F);
    }
    cursor->failed |= byte >= 0x80;
    return value;
}

static bool parse_track(Cursor cursor, MeloMidiFile *file)
{
    guint8 running = 0;
    for (gint64 tick = 0; cursor.at < cursor.end && file->messages->len < MOST_MESSAGES;) {
        MeloMidiMessage message = {tick += take_variable(&cursor), .track = file->tracks};
        message.status = cursor.at < cursor.end && *cursor.at >= 0x80 ? take(&cursor, 1) : running;
        if (message.status >= MELO_MIDI_SYSTEM) {
            message.first = message.status == MELO_MIDI_META ? take(&cursor, 1) : 0;
            message.size = take_variable(&cursor);
            message.data = cursor.at;
            cursor.failed |= message.size > (gsize)(cursor.end - cursor.at);
            cursor.at += cursor.failed ? 0 : message.size;
        } else {
            const int type = (running = message.status) & 0xF0;
            message.first = take(&cursor, 1) & 0x7F;
            message.second =
                type == MELO_MIDI_PROGRAM || type == MELO_MIDI_PRESSURE ? 0 : take(&cursor, 1) & 0x7F;
        }
        if (cursor.failed || !message.status)
            return false;
        g_array_append_val(file->messages, message);
        if (message.status == MELO_MIDI_META && message.first == MELO_META_END)
            break;
    }
    return true;
}

guint melo_midi_tempo(const MeloMidiMessage *message)
{
    const guint8 *data = message->data;
    return message->status == MELO_MIDI_META && message->first == MELO_META_TEMPO && message->size == 3
               ? data[0] << 16 | data[1] << 8 | data[2]
               : 0;
}

static int compare_ticks(gconstpointer a, gconstpointer b)
{
    const MeloMidiMessage *x = a, *y = b;
    return (x->tick > y->tick) - (x->tick < y->tick);
}

static void set_times(const MeloMidiFile *file, double tick_us)
{
    g_array_sort(file->messages, compare_ticks);
    double time_us = 0;
    gint64 tick = 0;
    for (guint i = 0; i < file->messages->len; i++) {
        MeloMidiMessage *message = &g_array_index(file->messages, MeloMidiMessage, i);
        time_us += (message->tick - tick) * tick_us;
        tick = message->tick;
        message->time_us = melo_import_time(time_us / MELO_SECOND);
        if (file->crotchet_ticks && melo_midi_tempo(message))
            tick_us = (double)melo_midi_tempo(message) / file->crotchet_ticks;
    }
}

bool melo_midi_parse(const MeloImport *import, MeloMidiFile *file, GError **error)
{
    *file = (MeloMidiFile){.messages = g_array_new(FALSE, FALSE, sizeof(MeloMidiMessage))};
    gsize size;
    const guint8 *bytes = g_bytes_get_data(import->bytes, &size),
                 *start = size ? memmem(bytes, MIN(size, LONGEST_WRAPPER), "MThd", 4) : NULL;
    if (!start)
        return melo_import_fail(import, error, _("it is not a file of %s"), "MIDI");
    Cursor cursor = {start + 4, bytes + size};
    const guint32 header_size = take(&cursor, 4);
    file->format = (int)take(&cursor, 2);
    const guint promised = take(&cursor, 2), division = take(&cursor, 2);
    const bool film = division & 0x8000;
    if (cursor.failed || header_size < 6 || header_size - 6 > (gsize)(cursor.end - cursor.at) ||
        !(division & (film ? 0xFF : 0x7FFF)))
        return melo_import_fail(import, error, _("it is damaged or cut short"));
    cursor.at += header_size - 6;
    bool whole = true;
    while (cursor.end - cursor.at >= 8) {
        const bool is_track = take(&cursor, 4) == 0x4D54726B; /* "MTrk" */
        const gsize length = take(&cursor, 4), present = MIN(length, (gsize)(cursor.end - cursor.at));
        if (is_track) {
            whole &= parse_track((Cursor){cursor.at, cursor.at + present}, file) && present == length;
            file->tracks++;
        }
        cursor.at += present;
        if (file->tracks > MELO_IMPORT_MAX_TIERS)
            return melo_import_fail(import, error, _("it holds more than the limit of %d tiers"),
                                    MELO_IMPORT_MAX_TIERS);
    }
    if (file->messages->len >= MOST_MESSAGES)
        return melo_import_fail(import, error, _("it holds more than the limit of %d events"), MOST_MESSAGES);
    if (!file->tracks)
        return melo_import_fail(import, error, _("it is damaged or cut short"));
    if (!whole || file->tracks < promised)
        melo_format_note(import->notes, _("It is damaged or cut short, and was read as far as it goes."));
    const int frames = 256 - (int)(division >> 8);
    file->crotchet_ticks = film ? 0 : (int)division;
    set_times(file, film ? MELO_SECOND / ((frames == 29 ? 30000 / 1001.0 : frames) * (division & 0xFF))
                         : (double)MELO_MIDI_USUAL_TEMPO / division);
    return true;
}
