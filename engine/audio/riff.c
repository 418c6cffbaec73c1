#include "audio/riff.h"

#include "base/text.h"

#include <libxml/parser.h>
#include <stdio.h>

/* Recorders write a few kilobytes of fields and a few dozen chunks. */
enum {
    MAX_FIELD_CHUNK_BYTES = 1 << 22,
    MAX_CHUNKS = 4096,
    CUE_BYTES = 24
};

typedef struct {
    guint32 frame, length;
    const char *label, *note;
    bool placed;
} Cue;

typedef struct {
    MeloRiff riff;
    MeloMetadata *metadata;
    GHashTable *cues; /* id to Cue */
    gint64 long_data_bytes;
    int frame_bytes;
} Walk;

static guint32 number(const guint8 *bytes, int size)
{
    guint32 value = 0;
    while (size--)
        value = value << 8 | bytes[size];
    return value;
}

static bool is_id(const guint8 *bytes, const char *id)
{
    return g_ascii_strncasecmp((const char *)bytes, id, 4) == 0;
}

const char *melo_recorder_text(const void *text, gsize size)
{
    g_autoptr(GBytes) bytes = g_bytes_new(text, strnlen(text, size));
    g_autofree char *decoded = melo_text_decode(bytes, "", NULL);
    return melo_intern(decoded ? g_strstrip(decoded) : NULL);
}

static void add_note(MeloMetadata *metadata, const char *title, const char *text)
{
    const char **notes = &metadata->fields[MELO_FIELD_NOTES];
    if (!melo_is_blank(text))
        *notes = melo_intern_printf("%s%s%s: %s", *notes ? *notes : "", *notes ? "\n" : "", title, text);
}

static void read_format(Walk *walk, const guint8 *body, gsize size)
{
    enum {
        INTEGER = 1,
        FLOAT = 3,
        EXTENSIBLE = 0xfffe
    };

    static const int integers[] = {0, SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32};
    if (size < 16 || !number(body + 2, 2))
        return;
    const guint32 tag = number(body, 2) == EXTENSIBLE && size >= 26 ? number(body + 24, 2) : number(body, 2);
    SF_INFO *raw = &walk->riff.raw;
    raw->channels = number(body + 2, 2);
    raw->samplerate = MIN(number(body + 4, 4), G_MAXINT);
    const int width = number(body + 12, 2) / raw->channels;
    const int coding = tag == INTEGER && width <= 4 ? integers[width]
                       : tag != FLOAT               ? 0
                       : width == 4                 ? SF_FORMAT_FLOAT
                       : width == 8                 ? SF_FORMAT_DOUBLE
                                                    : 0;
    raw->format = coding ? SF_FORMAT_RAW | SF_ENDIAN_LITTLE | coding : 0;
    walk->frame_bytes = width * raw->channels;
}

static Cue *cue_with_id(Walk *walk, const guint8 *id)
{
    gpointer key = GUINT_TO_POINTER(number(id, 4));
    if (!g_hash_table_contains(walk->cues, key))
        g_hash_table_insert(walk->cues, key, g_new0(Cue, 1));
    return g_hash_table_lookup(walk->cues, key);
}

static void read_cues(Walk *walk, const guint8 *body, gsize size)
{
    for (gsize i = 0; size >= 4 && i < MIN(number(body, 4), (size - 4) / CUE_BYTES); i++) {
        const guint8 *entry = body + 4 + i * CUE_BYTES;
        Cue *cue = cue_with_id(walk, entry);
        cue->frame = number(entry + 20, 4) ? number(entry + 20, 4) : number(entry + 4, 4);
        cue->placed = true;
    }
}

static void read_cue_texts(Walk *walk, const guint8 *body, gsize size)
{
    for (gsize at = 4; at + 12 <= size;) {
        const guint8 *item = body + at;
        const gsize length = MIN(number(item + 4, 4), size - at - 8);
        if (length > 4 && is_id(item, "labl"))
            cue_with_id(walk, item + 8)->label = melo_recorder_text(item + 12, length - 4);
        if (length > 4 && is_id(item, "note"))
            cue_with_id(walk, item + 8)->note = melo_recorder_text(item + 12, length - 4);
        if (length >= 8 && is_id(item, "ltxt"))
            cue_with_id(walk, item + 8)->length = number(item + 12, 4);
        at += 8 + length + length % 2;
    }
}

static void read_broadcast_fields(MeloMetadata *metadata, const guint8 *body, gsize size)
{
    if (size < 338)
        return;
    g_autofree char *date =
        g_strdup_printf("%s %s", melo_recorder_text(body + 320, 10), melo_recorder_text(body + 330, 8));
    metadata->fields[MELO_FIELD_DATE] = melo_intern(g_strstrip(date));
    add_note(metadata, _("Description"), melo_recorder_text(body, 256));
    add_note(metadata, _("Recorder"), melo_recorder_text(body + 256, 32));
    add_note(metadata, _("Recorder's reference"), melo_recorder_text(body + 288, 32));
}

static void read_ixml(MeloMetadata *metadata, const guint8 *body, gsize size)
{
    static const struct {
        const char *element, *title;
    } fields[] = {{"PROJECT", N_("Project")},
                  {"SCENE", N_("Scene")},
                  {"TAKE", N_("Take")},
                  {"TAPE", N_("Tape")},
                  {"NOTE", N_("Recordist's note")}};

    xmlDoc *xml =
        xmlReadMemory((const char *)body, strnlen((const char *)body, size), NULL, NULL,
                      XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING | XML_PARSE_RECOVER);
    const xmlNode *root = xmlDocGetRootElement(xml);
    for (const xmlNode *node = root ? root->children : NULL; node; node = node->next)
        for (gsize i = 0; i < G_N_ELEMENTS(fields); i++)
            if (node->type == XML_ELEMENT_NODE && g_str_equal(node->name, fields[i].element) &&
                node->children && node->children->type == XML_TEXT_NODE)
                add_note(metadata, _(fields[i].title), melo_recorder_text(node->children->content, size));
    xmlFreeDoc(xml);
}

static void read_chunk(Walk *walk, FILE *file, const guint8 *id, gsize size)
{
    g_autofree guint8 *body = g_malloc0(size + 1);
    size = fread(body, 1, size, file);
    if (is_id(id, "fmt "))
        read_format(walk, body, size);
    else if (is_id(id, "ds64") && size >= 16)
        walk->long_data_bytes = (gint64)(number(body + 12, 4) & 0xffff) << 32 | number(body + 8, 4);
    else if (is_id(id, "cue "))
        read_cues(walk, body, size);
    else if (is_id(id, "list") && size >= 4 && is_id(body, "adtl"))
        read_cue_texts(walk, body, size);
    else if (is_id(id, "bext"))
        read_broadcast_fields(walk->metadata, body, size);
    else if (is_id(id, "iXML"))
        read_ixml(walk->metadata, body, size);
}

static bool chunk_starts_at(FILE *file, gint64 at, gint64 file_bytes)
{
    guint8 head[8];
    if (fseeko(file, at, SEEK_SET) != 0 || fread(head, 1, 8, file) != 8)
        return false;
    if (memcmp(head, "ID3", 3) == 0 || (memcmp(head, "TAG", 3) == 0 && file_bytes - at == 128))
        return true;
    for (int i = 0; i < 4; i++)
        if (!g_ascii_isalnum(head[i]) && head[i] != ' ' && head[i] != '_')
            return false;
    return number(head + 4, 4) <= file_bytes - at;
}

static void judge_data(Walk *walk, FILE *file, gint64 offset, gint64 size, gint64 riff_end, gint64 file_bytes)
{
    /* Writers pad a file by less than this. */
    enum {
        PADDING_BYTES = 512
    };

    const gint64 end = offset + size;
    const bool followed =
        chunk_starts_at(file, end + size % 2, file_bytes) || chunk_starts_at(file, end, file_bytes);
    walk->riff.data_offset = offset;
    walk->riff.raw.frames = walk->frame_bytes ? (file_bytes - offset) / walk->frame_bytes : 0;
    if (end > file_bytes)
        walk->riff.state = size >= G_MAXINT32 && riff_end >= G_MAXINT32 && !walk->long_data_bytes
                               ? MELO_RIFF_UNFINISHED
                               : MELO_RIFF_CUT_SHORT;
    else if (!followed && file_bytes - end > (size ? PADDING_BYTES : 0))
        walk->riff.state = MELO_RIFF_UNFINISHED;
}

static void walk_chunks(Walk *walk, FILE *file)
{
    guint8 head[12];
    if (fread(head, 1, 12, file) != 12 || fseeko(file, 0, SEEK_END) != 0)
        return;
    const gint64 file_bytes = ftello(file), riff_end = 8 + (gint64)number(head + 4, 4);
    /* AIFF states its size in the same place, with the bytes the other way round. */
    if (is_id(head, "FORM") && GUINT32_SWAP_LE_BE(number(head + 4, 4)) > file_bytes)
        walk->riff.state = MELO_RIFF_CUT_SHORT;
    if (!is_id(head + 8, "WAVE") || !(is_id(head, "RIFF") || is_id(head, "RF64") || is_id(head, "BW64")))
        return;
    gint64 at = 12;
    for (int i = 0; i < MAX_CHUNKS && walk->riff.state == MELO_RIFF_SOUND &&
                    fseeko(file, at, SEEK_SET) == 0 && fread(head, 1, 8, file) == 8;
         i++) {
        gint64 size = number(head + 4, 4);
        if (is_id(head, "data")) {
            size = size == G_MAXUINT32 && walk->long_data_bytes ? walk->long_data_bytes : size;
            judge_data(walk, file, at + 8, size, riff_end, file_bytes);
        } else if (size <= MIN(MAX_FIELD_CHUNK_BYTES, file_bytes))
            read_chunk(walk, file, head, size);
        at += 8 + size + size % 2;
    }
}

MeloRiff melo_riff_read(const char *path, MeloRecording *recording)
{
    g_autoptr(GHashTable) cues = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    Walk walk = {.metadata = &recording->metadata, .cues = cues};
    FILE *file = fopen(path, "rbe");
    if (file) {
        walk_chunks(&walk, file);
        fclose(file);
    }
    const int rate = walk.riff.raw.samplerate;
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, cues);
    for (gpointer value; rate > 0 && g_hash_table_iter_next(&iter, NULL, &value);) {
        const Cue *cue = value;
        MeloEvent marker = {.start_us = melo_frame_time(cue->frame, rate),
                            .end_us = melo_frame_time((gint64)cue->frame + cue->length, rate),
                            .label = cue->label,
                            .comment = cue->note,
                            .confidence = 1,
                            .origin = MELO_ORIGIN_IMPORT};
        melo_event_normalise(&marker);
        if (cue->placed)
            g_array_append_val(recording->markers, marker);
    }
    g_array_sort(recording->markers, (GCompareFunc)melo_event_compare);
    return walk.riff;
}
