/* Writing MIDI: a track for each tier after one for the tempo map. A bend moves a whole channel, so notes
 * that overlap get channels of their own. */
#include "formats/midi.h"

#include "document/grid.h"
#include "formats/exchange.h"

enum {
    USUAL_VELOCITY = 90,
    NOTE_BEND_SEMITONES = 2,
    CURVE_BEND_SEMITONES = 12,
    LONGEST_DELTA = 0x0FFFFFFF,
    CLAVES = 75
};

/* Long enough for a sampler to sound a stroke. */
#define STROKE_US (50 * MELO_MS)

static const MeloChoice bend_choices[] = {{"note", N_("Each note's true pitch")},
                                          {"curve", N_("Follow the pitch curve")},
                                          {"none", N_("None")},
                                          {NULL}};
static const MeloOption write_options[] = {
    {"bends", N_("Pitch bends"), NULL, MELO_OPTION_CHOICE, "note", .choices = bend_choices}, {NULL}};
static const MeloOption read_options[] = {
    {"all-tiers", NULL, N_("Make tiers of a MIDI file's beats, lyrics and markers too"), MELO_OPTION_FLAG},
    {NULL}};

typedef struct {
    gint64 tick;
    bool ends_note; /* comes first at its tick */
    guint8 size, bytes[8];
    const char *text; /* of a meta event, after the bytes */
} Message;

typedef struct {
    const MeloTier *tier;
    gint64 busy_until;
} Channel;

typedef struct {
    const MeloExport *export;
    GArray *map, *track;
    const MeloCurve *curve;
    int bend_semitones; /* 0 for no bends */
    Channel channels[MELO_MIDI_CHANNELS];
    GHashTable *drum_keys; /* by label */
} Writer;

static void add(Writer *writer, gint64 tick, int status, int first, int second)
{
    const Message message = {tick, (status & 0xF0) == MELO_MIDI_NOTE_OFF, 3, {status, first, second}};
    g_array_append_val(writer->track, message);
}

static void add_text(Writer *writer, gint64 tick, MeloMidiMeta type, const char *text)
{
    if (!melo_is_blank(text))
        g_array_append_vals(writer->track, &(Message){tick, false, 2, {MELO_MIDI_META, type}, text}, 1);
}

static void put_variable(GString *out, guint32 value)
{
    for (int shift = 21; shift >= 0; shift -= 7)
        if (value >> shift || !shift)
            g_string_append_c(out, (char)((value >> shift & 0x7F) | (shift ? 0x80 : 0)));
}

static int compare_messages(gconstpointer a, gconstpointer b)
{
    const Message *x = a, *y = b;
    return x->tick != y->tick ? (x->tick > y->tick) - (x->tick < y->tick) : y->ends_note - x->ends_note;
}

static bool put_track(Writer *writer, GString *out, GError **error)
{
    g_array_sort(writer->track, compare_messages);
    const gsize start = g_string_append_len(out, "MTrk\0\0\0\0", 8)->len;
    gint64 tick = 0;
    for (guint i = 0; i < writer->track->len; i++) {
        const Message *message = &g_array_index(writer->track, Message, i);
        if (message->tick - tick > LONGEST_DELTA)
            return melo_fail_file(error, MELO_ERROR_INVALID, writer->export->path,
                                  _("a pause is longer than MIDI can count"));
        put_variable(out, message->tick - tick);
        tick = message->tick;
        g_string_append_len(out, (const char *)message->bytes, message->size);
        if (message->text) {
            put_variable(out, strlen(message->text));
            g_string_append(out, message->text);
        }
    }
    g_string_append_len(out, "\0\xFF\x2F\0", 4);
    const guint32 length = GUINT32_TO_BE(out->len - start);
    memcpy(out->str + start - sizeof length, &length, sizeof length);
    g_array_set_size(writer->track, 0);
    return true;
}

static void add_conductor(Writer *writer)
{
    const char *const *fields = writer->export->document->metadata.fields;
    add_text(writer, 0, MELO_META_NAME, fields[MELO_FIELD_TITLE]);
    add_text(writer, 0, MELO_META_COPYRIGHT, fields[MELO_FIELD_RIGHTS]);
    add_text(writer, 0, MELO_META_TEXT, fields[MELO_FIELD_ACCESS_NOTE]);
    add_text(writer, 0, MELO_META_TEXT, MELO_MIDI_SIGNATURE);
    for (guint i = 0; i < writer->map->len; i++) {
        const MeloTempoStep *step = &g_array_index(writer->map, MeloTempoStep, i);
        if (step->count)
            g_array_append_vals(writer->track,
                                &(Message){step->tick,
                                           false,
                                           7,
                                           {MELO_MIDI_META, MELO_META_SIGNATURE, 4, step->count,
                                            g_bit_storage(step->unit) - 1, 24, 8}},
                                1);
        if (i == 0 || step->tempo != step[-1].tempo)
            g_array_append_vals(writer->track,
                                &(Message){step->tick,
                                           false,
                                           6,
                                           {MELO_MIDI_META, MELO_META_TEMPO, 3, step->tempo >> 16,
                                            step->tempo >> 8, step->tempo}},
                                1);
    }
}

static int choose_channel(Writer *writer, const MeloTier *tier, gint64 tick)
{
    int unused = -1, soonest = 0;
    for (int i = MELO_MIDI_CHANNELS - 1; i >= 0; i--) {
        const Channel *channel = &writer->channels[i];
        if (channel->tier == tier && channel->busy_until <= tick)
            return i;
        if (i != MELO_MIDI_DRUMS && !channel->tier)
            unused = i;
        if (i != MELO_MIDI_DRUMS && channel->busy_until < writer->channels[soonest].busy_until)
            soonest = i;
    }
    if (unused < 0) {
        melo_format_note(writer->export->notes,
                         _("MIDI has too few channels, so some notes share a pitch bend."));
        return soonest;
    }
    writer->channels[unused].tier = tier;
    const int range[][2] = {{MELO_MIDI_PARAMETER, 0},
                            {MELO_MIDI_PARAMETER_FINE, 0},
                            {MELO_MIDI_DATA, writer->bend_semitones},
                            {MELO_MIDI_DATA_FINE, 0}};
    for (gsize i = 0; writer->bend_semitones && i < G_N_ELEMENTS(range); i++)
        add(writer, 0, MELO_MIDI_CONTROL | unused, range[i][0], range[i][1]);
    return unused;
}

static void add_bend(Writer *writer, gint64 tick, int channel, int key, double hz)
{
    const double semitones = melo_cents(hz, 440) / 100 + MELO_MIDI_A4 - key;
    const int bend = (int)CLAMP(round(MELO_MIDI_NO_BEND * (1 + semitones / writer->bend_semitones)), 0,
                                2 * MELO_MIDI_NO_BEND - 1);
    add(writer, tick, MELO_MIDI_BEND | channel, bend & 0x7F, bend >> 7);
}

static void add_key(Writer *writer, const MeloEvent *event, int channel, int key, gint64 tick, gint64 end)
{
    const double velocity = melo_detail_get_number(event->detail, "velocity", USUAL_VELOCITY / 127.0);
    add_text(writer, tick, MELO_META_TEXT, event->label);
    add(writer, tick, MELO_MIDI_NOTE_ON | channel, key, (int)CLAMP(round(velocity * 127), 1, 127));
    add(writer, end, MELO_MIDI_NOTE_OFF | channel, key, 0);
}

static void add_note(Writer *writer, const MeloTier *tier, const MeloEvent *note)
{
    const gint64 tick = melo_tempo_map_tick(writer->map, note->start_us),
                 end = MAX(tick + 1, melo_tempo_map_tick(writer->map, note->end_us));
    const int key = (int)CLAMP(round(melo_cents(note->hz, 440) / 100) + MELO_MIDI_A4, 0, 127),
              channel = choose_channel(writer, tier, tick);
    writer->channels[channel].busy_until = end;
    if (writer->bend_semitones)
        add_bend(writer, tick, channel, key, note->hz);
    add_key(writer, note, channel, key, tick, end);
    const MeloCurve *curve = writer->curve;
    for (gsize i = curve ? melo_curve_frame(curve, note->start_us) + 1 : 0;
         curve && i < melo_curve_frame(curve, note->end_us); i++) {
        const double hz = melo_curve_hz(curve, i);
        /* Further off, the curve follows the other note of a double stop, or has slipped an octave. */
        if (hz > 0 && fabs(melo_cents(hz, note->hz)) < 600)
            add_bend(writer, melo_tempo_map_tick(writer->map, melo_curve_time(curve, i)), channel, key, hz);
    }
}

/* Each label gets its own drum: hand drums first, and claves for the unlabelled. */
static void add_stroke(Writer *writer, const MeloEvent *stroke, const MeloEvent *next)
{
    static const guint8 drums[] = {64, 63, 62, 61, 60, 66, 65, 77, 76, 45,
                                   47, 48, 50, 43, 41, 37, 56, 67, 68, 54};
    if (*stroke->label && !g_hash_table_contains(writer->drum_keys, stroke->label))
        g_hash_table_insert(writer->drum_keys, (gpointer)stroke->label,
                            GINT_TO_POINTER(drums[g_hash_table_size(writer->drum_keys) % sizeof drums]));
    const double key = melo_detail_get_number(
        stroke->detail, "midi-key",
        *stroke->label ? GPOINTER_TO_INT(g_hash_table_lookup(writer->drum_keys, stroke->label)) : CLAVES);
    const MeloTime end_us = melo_event_length(stroke) > 0
                                ? stroke->end_us
                                : MIN(stroke->start_us + STROKE_US, next ? next->start_us : G_MAXINT64);
    const gint64 tick = melo_tempo_map_tick(writer->map, stroke->start_us);
    add_key(writer, stroke, MELO_MIDI_DRUMS, (int)CLAMP(key, 0, 127), tick,
            MAX(tick + 1, melo_tempo_map_tick(writer->map, end_us)));
}

static void add_tier(Writer *writer, const MeloTier *tier)
{
    const char *role = melo_intern(melo_detail_get(tier->detail, "role"));
    const MeloMidiMeta text_type = tier->kind == MELO_TIER_SECTIONS ? MELO_META_MARKER
                                   : g_str_equal(role, "lyrics")    ? MELO_META_LYRIC
                                                                    : MELO_META_CUE;
    add_text(writer, 0, MELO_META_NAME, tier->name);
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_export_next_event(writer->export, tier, &i));) {
        const bool grace = tier->kind == MELO_TIER_TEXT &&
                           (g_str_equal(event->label, "cut") || g_str_equal(event->label, "strike"));
        if (event->hz > 0 && (tier->kind == MELO_TIER_NOTES || grace)) {
            add_note(writer, tier, event);
        } else if (tier->kind == MELO_TIER_STROKES || tier->kind == MELO_TIER_POINTS) {
            add_stroke(writer, event, melo_events_at(tier->events, i));
        } else {
            add_text(writer, melo_tempo_map_tick(writer->map, event->start_us), text_type,
                     melo_document_event_name(writer->export->document, event));
            melo_format_note(writer->export->notes,
                             _("Events that do not sound keep only their start and text."));
        }
    }
}

static bool write_midi(const MeloExport *export, GString *out, GError **error)
{
    const char *bends = melo_options_text(write_options, export->options, "bends");
    const MeloCurve *curve =
        g_str_equal(bends, "curve") ? melo_document_curve(export->document, MELO_PITCH_CURVE) : NULL;
    g_autoptr(GArray) map = melo_tempo_map_new(export), track = g_array_new(FALSE, FALSE, sizeof(Message));
    g_autoptr(GHashTable) drum_keys = g_hash_table_new(NULL, NULL);
    Writer writer = {export,
                     map,
                     track,
                     curve,
                     curve                        ? CURVE_BEND_SEMITONES
                     : g_str_equal(bends, "none") ? 0
                                                  : NOTE_BEND_SEMITONES,
                     .drum_keys = drum_keys};
    g_autoptr(GString) tracks = g_string_new(NULL);
    add_conductor(&writer);
    if (!put_track(&writer, tracks, error))
        return false;
    guint count = 1;
    const MeloTier *tier;
    for (guint t = 0; (tier = melo_export_next_tier(export, &t));) {
        if (tier->kind == MELO_TIER_BEATS) {
            if (tier != melo_grid_tier(export->document, NULL))
                melo_format_note(export->notes,
                                 _("MIDI has one tempo map, so only the first tier of beats was written."));
            continue;
        }
        add_tier(&writer, tier);
        if (!put_track(&writer, tracks, error))
            return false;
        count++;
    }
    const guint8 header[] = {'M',
                             'T',
                             'h',
                             'd',
                             0,
                             0,
                             0,
                             6,
                             0,
                             1,
                             count >> 8,
                             count,
                             MELO_MIDI_TICKS >> 8,
                             MELO_MIDI_TICKS & 0xFF};
    g_string_append_len(g_string_append_len(out, (const char *)header, sizeof header), tracks->str,
                        (gssize)tracks->len);
    melo_export_report_losses(export, MELO_KEEPS_TIER_NAMES | (writer.bend_semitones ? MELO_KEEPS_PITCH : 0) |
                                          (curve ? MELO_KEEPS_CURVES : 0));
    return true;
}

const MeloFormat melo_midi_format = {.id = "midi",
                                     .title = N_("MIDI"),
                                     .extensions = "mid midi",
                                     .read_options = read_options,
                                     .write_options = write_options,
                                     .read = melo_midi_read,
                                     .write = write_midi};
