/* Well-formed inputs to start from: what our writers make of one document, and what only other programs
 * write. */
#include "fuzz.h"

#include "base/detail.h"
#include "base/files.h"
#include "base/paths.h"
#include "document/grid.h"

#include <bzlib.h>

#define SEED_BYTES(target, literal)                                                                          \
    g_ptr_array_add((target)->seeds, g_bytes_new_static(literal, sizeof(literal) - 1))

void fuzz_seed_text(FuzzTarget *target, const char *text)
{
    g_ptr_array_add(target->seeds, g_bytes_new(text, strlen(text)));
}

void fuzz_seed_files(FuzzTarget *target, const char *folder, const char *extensions, gsize most_bytes)
{
    g_auto(GStrv) paths = folder ? melo_files_below(folder, NULL) : NULL;
    for (char **path = paths; path && *path; path++) {
        g_autoptr(GBytes) bytes = melo_format_has_extension(&(MeloFormat){.extensions = extensions}, *path)
                                      ? melo_file_load(*path, NULL)
                                      : NULL;
        if (bytes && g_bytes_get_size(bytes) <= most_bytes)
            g_ptr_array_add(target->seeds, g_steal_pointer(&bytes));
    }
}

MeloDocument *fuzz_document_new(void)
{
    static const char *const bols[] = {"Dha", "Dhin", "Na", "Ti"}, *const svaras[] = {"S", "R2", "G3", "P"},
                             *const texts[] = {"la-", "\"सा\"", "=a,b", "<x>\ny"};
    MeloDocument *document = melo_document_new();
    document->metadata.fields[MELO_FIELD_TITLE] = melo_intern("A & B");
    document->detail = melo_intern("raga=mohanam;tala=adi");
    const MeloId notes = melo_document_add_tier(document, "svaras", MELO_TIER_NOTES)->id,
                 strokes = melo_document_add_tier(document, "bols", MELO_TIER_STROKES)->id;
    const MeloId beats = melo_document_add_tier(document, "beats", MELO_TIER_BEATS)->id;
    MeloTier *lyrics = melo_document_add_tier(document, "lyrics", MELO_TIER_TEXT);
    lyrics->parent = notes;
    lyrics->detail = melo_intern("role=lyrics");
    g_autoptr(MeloCurve) pitch = melo_pitch_curve_new(0, 10000, 4);
    for (int i = 0; i < 4; i++) {
        const MeloTime start_us = (i + 1) * 500 * MELO_MS, end_us = start_us + 450 * MELO_MS;
        const MeloEvent note = {.start_us = start_us,
                                .end_us = end_us,
                                .label = svaras[i],
                                .hz = 221 + 30 * i,
                                .confidence = 0.5,
                                .detail = "velocity=0.5;octave=0",
                                .comment = i ? "" : "c",
                                .readings = {{"D", 330, 0.2}}};
        const MeloId anchor = melo_document_add_event(document, notes, &note);
        melo_document_add_event(
            document, lyrics->id,
            &(MeloEvent){.anchor = anchor, .start_us = start_us, .end_us = end_us, .label = texts[i]});
        melo_document_add_event(document, strokes, &(MeloEvent){.start_us = start_us, .label = bols[i]});
        melo_document_add_event(
            document, beats,
            &(MeloEvent){.start_us = start_us,
                         .detail = i ? "" : melo_grid_mark_metre(NULL, melo_metre_find("3/4"), 0)});
        melo_curve_row(pitch, i)[MELO_PITCH_HZ] = 220.0F * i;
    }
    melo_document_set_curve(document, pitch);
    return document;
}

static const char *const foreign_texts[][2] = {
    {"audacity", "0,5\t1,25\tdha\n\\\t100.5\t2000\n2\t2\t\n"},
    {"spreadsheet",
     "Lesson 3;;\n\nLabel;Begin Time "
     "(ms);Duration;Pitch;Confidence;Who\n\"a;\"\"b\";500;0:01,5;A4;90%;x\nb;2500;1;220,5;1;y\nTotal;1;2\n"},
    {"spreadsheet", "1.5,146.4,1.8,0.5,D3\n3.6,190.3,0.7,0.5,\n4.4,190.9,0.5,1,x\n"},
    {"spreadsheet", "0.000 0\n0.006 220.5\n0.012 NaN\n0.5 -221\n"},
    {"spreadsheet", "sep=|\nwords|0:01|0:02|1|one two\nwords|0:03|0:04|1|three\n"},
    {"textgrid", "\"Praat chronological TextGrid text file\"\n0 4 ! domain\n2\n\"IntervalTier\" \"a\" 0 "
                 "4\n\"TextTier\" \"b\" 0 4\n1 0 1\n\"x\"\"\"\n2 1e-05\n\"y\"\n"},
    {"textgrid", "\"ooTextFile\"\n\"PitchTier\"\n0\n1\n3\n0.01\n220\n0.02\n221\n0.5\n222\n"},
    {"eaf", "<?xml version=\"1.0\" encoding=\"ISO-8859-2\"?><ANNOTATION_DOCUMENT VERSION=\"2.3\"><HEADER "
            "TIME_UNITS=\"PAL-frames\">\n"
            "<MEDIA_DESCRIPTOR MEDIA_URL=\"file:///C:/a%20b.wav\" RELATIVE_MEDIA_URL=\"file:/./a.wav\" "
            "TIME_ORIGIN=\"5\"/>\n</HEADER>\n"
            "<TIME_SLOT TIME_SLOT_ID=\"1\" TIME_VALUE=\"10\"/>\n<TIME_SLOT TIME_SLOT_ID=\"2\"/>\n<TIME_SLOT "
            "TIME_SLOT_ID=\"3\" TIME_VALUE=\"90\"/>\n"
            "<TIER TIER_ID=\"1\">\n<ALIGNABLE_ANNOTATION ANNOTATION_ID=\"1\" TIME_SLOT_REF1=\"1\" "
            "TIME_SLOT_REF2=\"3\"/>\n</TIER><TIER TIER_ID=\"2\" PARENT_REF=\"1\">\n"
            "<ALIGNABLE_ANNOTATION ANNOTATION_ID=\"2\" TIME_SLOT_REF1=\"1\" "
            "TIME_SLOT_REF2=\"2\"/>\n<ALIGNABLE_ANNOTATION ANNOTATION_ID=\"3\" TIME_SLOT_REF1=\"2\" "
            "TIME_SLOT_REF2=\"3\"/>\n"
            "</TIER><TIER TIER_ID=\"3\" PARENT_REF=\"2\">\n<REF_ANNOTATION ANNOTATION_ID=\"4\" "
            "ANNOTATION_REF=\"3\"><ANNOTATION_VALUE>a</ANNOTATION_VALUE></REF_ANNOTATION>\n"
            "<REF_ANNOTATION ANNOTATION_ID=\"5\" ANNOTATION_REF=\"3\" "
            "PREVIOUS_ANNOTATION=\"4\"/>\n</TIER></ANNOTATION_DOCUMENT>"},
    {"svl", "<sv>\n<model id=\"1\" dataset=\"2\" sampleRate=\"48000\" type=\"sparse\" dimensions=\"2\" "
            "subtype=\"box\"/>\n"
            "<dataset id=\"2\">\n<point frame=\"5\" value=\"3\" duration=\"9\" extent=\"1\" "
            "label=\"a\"/>\n</dataset></sv>"},
    {"jams", "{\"annotations\": [\n{\"namespace\": \"note_midi\", \"data\": [{\"time\": 1, \"duration\": 2, "
             "\"value\": 60, \"confidence\": NaN}]},\n"
             "{\"namespace\": \"beat_position\", \"data\": {\"time\": [2], \"duration\": [0], \"value\": "
             "[{\"position\": 1}]}}]}"},
    {"bols", "tala: tintal\ntempo: 120\n# theka\nDha Dhin Dhin Dha | TiReKiTe Dha- - धा तिरकिट\n"},
    {"sargam", "raga: mohanam\ntala: adi\ntonic: 146.8\nPallavi\nS R2 G3 , | P ; (D S') || .N Ṡ Ḍ s+ n-\nva "
               "ra vee na\n"},
};

static void seed_binaries(FuzzTarget *target)
{
    if (g_str_equal(target->name, "textgrid"))
        SEED_BYTES(target, "ooBinaryFile\x08TextGrid\0\0\0\0\0\0\0\0\x40\x10\0\0\0\0\0\0\x01\0\0\0\x01\x08Tex"
                           "tTier\0\x01t\0\0\0\0\0\0\0\0\x40\x10\0\0\0\0\0\0"
                           "\0\0\0\x01\x3F\xE0\0\0\0\0\0\0\xFF\xFF\0\x02\xD8\x34\xDD\x1E\x09\x27");
    if (g_str_equal(target->name, "midi"))
        SEED_BYTES(target, "MThd\0\0\0\x06\0\0\0\x01\xE7\x28MTrk\0\0\0\x1A\0\xF0\x02\x01\xF7\0\xC0\x05\0\x99"
                           "\x26\x40\x10\x26\0\0\xFF\x06\x01x\x81\0\x90\x3C\x40\0");
    if (g_str_equal(target->name, "svl")) {
        gsize size;
        const char *layers = g_bytes_get_data(target->seeds->pdata[0], &size);
        unsigned packed_size = 2 * size + 1000;
        char *packed = g_malloc(packed_size);
        g_assert_cmpint(BZ2_bzBuffToBuffCompress(packed, &packed_size, (char *)layers, size, 1, 0, 0), ==,
                        BZ_OK);
        g_ptr_array_add(target->seeds, g_bytes_new_take(packed, packed_size));
    }
}

void fuzz_seed_format(FuzzTarget *target, const MeloFormat *format)
{
    g_autoptr(MeloDocument) document = fuzz_document_new();
    g_autoptr(GString) out = g_string_new(NULL);
    const MeloExport export = {document, melo_intern_printf("/seed.%s", target->extension),
                               .to_us = melo_document_length(document)};
    if (format->write && format->write(&export, out, NULL))
        g_ptr_array_add(target->seeds, g_bytes_new(out->str, out->len));
    for (gsize i = 0; i < G_N_ELEMENTS(foreign_texts); i++)
        if (g_str_equal(foreign_texts[i][0], format->id))
            fuzz_seed_text(target, foreign_texts[i][1]);
    seed_binaries(target);
}

static void put_chunk(GString *out, const char *id, const char *body, gsize size)
{
    const guint32 stated = GUINT32_TO_LE(size);
    g_string_append_len(g_string_append(out, id), (const char *)&stated, sizeof stated);
    g_string_append_len(out, body, (gssize)size);
    g_string_append_len(out, "", (gssize)(size % 2));
}

#define PUT_CHUNK(out, id, literal) put_chunk(out, id, literal, sizeof(literal) - 1)

void fuzz_seed_waves(FuzzTarget *target)
{
    static const char broadcast[610] = "A song\0", samples[64] = {1, 2, 3};
    for (int large = 0; large < 2; large++) {
        g_autoptr(GString) body = g_string_new("WAVE"), file = g_string_new(NULL);
        if (large) {
            PUT_CHUNK(body, "ds64", "\0\x04\0\0\0\0\0\0\x40\0\0\0\0\0\0\0\x10\0\0\0\0\0\0\0\0\0\0\0");
            PUT_CHUNK(body, "fmt ",
                      "\xFE\xFF\x02\0\x40\x1F\0\0\0\x7D\0\0\x04\0\x10\0\x16\0\x10\0\x03\0\0\0\x01\0\0\0\0\0"
                      "\x10\0\x80\0\0\xAA\0\x38\x9B\x71");
            put_chunk(body, "bext", broadcast, sizeof broadcast);
            PUT_CHUNK(
                body, "iXML",
                "<BWFXML><PROJECT>P &amp; Q</PROJECT><SCENE>1</SCENE><TAKE>2</TAKE><NOTE>n</NOTE></BWFXML>");
        } else {
            PUT_CHUNK(body, "fmt ", "\x01\0\x01\0\x40\x1F\0\0\x80\x3E\0\0\x02\0\x10\0");
        }
        put_chunk(body, "data", samples, sizeof samples);
        PUT_CHUNK(body, "cue ", "\x01\0\0\0\x07\0\0\0\x05\0\0\0data\0\0\0\0\0\0\0\0\x05\0\0\0");
        PUT_CHUNK(
            body, "LIST",
            "adtllabl\x06\0\0\0\x07\0\0\0x\0note\x06\0\0\0\x07\0\0\0y\0ltxt\x08\0\0\0\x07\0\0\0\x09\0\0\0");
        put_chunk(file, large ? "RF64" : "RIFF", body->str, body->len);
        g_ptr_array_add(target->seeds, g_bytes_new(file->str, file->len));
    }
}

/* Small, so that most changes fall on its shapes and not on its weights. */
void fuzz_seed_network(FuzzTarget *target)
{
    const guint32 head[] = {2, 1, 2}, convolution[9 + 9 + 1] = {1, 3, 3, 1, 1, 1, 0, 1, 1},
                  dense[9 + 2 + 1] = {1, 1, 1, 1, 1, 1, 1, 0, 0};
    g_autoptr(GString) file = g_string_new("MELONET1");
    g_string_append_len(file, (const char *)head, sizeof head);
    g_string_append_len(file, (const char *)convolution, sizeof convolution);
    g_string_append_len(file, (const char *)dense, sizeof dense);
    g_ptr_array_add(target->seeds, g_bytes_new(file->str, file->len));
}
