/* A folder with the sound of each event as a WAV file, and a table of them. */
#include "base/files.h"
#include "base/text.h"
#include "formats/exchange.h"
#include "formats/table.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <sndfile.h>

enum {
    BLOCK_FRAMES = 16384,
    NAME_PART_BYTES = 80
};

static const MeloOption options[] = {{"clip-margin", N_("Margin"),
                                      N_("Seconds of sound kept before and after each event"),
                                      MELO_OPTION_NUMBER, "0", .most = 60},
                                     {NULL}};

/* Only letters, marks and digits, so that no text is a path, an option or a hidden file on any system. */
static void put_name_part(GString *name, const char *text)
{
    const gsize start = name->len;
    bool parted = start > 0;
    for (; *text && name->len - start < NAME_PART_BYTES; text = g_utf8_next_char(text)) {
        const gunichar letter = g_utf8_get_char(text);
        if (g_unichar_isalnum(letter) || g_unichar_ismark(letter) || letter == 0x266F || letter == 0x266D) {
            g_string_append_unichar(parted ? g_string_append_c(name, '-') : name, letter);
            parted = false;
        } else {
            parted = name->len > 0;
        }
    }
}

/* Every channel at the recording's own rate, in 24 bits. */
static bool write_clip(const MeloExport *export, const char *path, MeloTime from_us, MeloTime to_us,
                       GError **error)
{
    const MeloRecording *recording = melo_source_recording(export->source);
    const MeloRecordingLink *link = &recording->link;
    const gint64 first = melo_time_frame(from_us, link->rate),
                 end = MIN(melo_time_frame(to_us, link->rate), link->frames);
    const bool large = (end - first) * link->channels * 3 > G_MAXINT32;
    SF_INFO info = {.samplerate = link->rate,
                    .channels = link->channels,
                    .format = (large ? SF_FORMAT_RF64 : SF_FORMAT_WAV) | SF_FORMAT_PCM_24};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    g_autofree float *frames = g_new(float, (gsize)BLOCK_FRAMES * link->channels);
    bool written = file != NULL;
    if (file)
        sf_command(file, SFC_SET_CLIPPING, NULL, SF_TRUE);
    for (gint64 at = first; written && at < end && !melo_progress_is_cancelled(export->progress);
         at += BLOCK_FRAMES) {
        const gint64 count = MIN(BLOCK_FRAMES, end - at);
        melo_recording_read(recording, at, count, frames);
        written = sf_writef_float(file, frames, count) == count;
    }
    if (!written)
        melo_fail_file(error, MELO_ERROR_FILE, export->path, "%s", sf_strerror(file));
    g_clear_pointer(&file, sf_close);
    return written && melo_progress_check(export->progress, error) && melo_recording_check(recording, error);
}

static bool fill_folder(const MeloExport *export, const char *folder, GError **error)
{
    double margin_seconds = 0;
    melo_parse_number(melo_options_text(options, export->options, "clip-margin"), &margin_seconds);
    const MeloTime margin_us = melo_time(margin_seconds), length_us = melo_source_length(export->source);
    g_autoptr(GArray) all = melo_export_in_time_order(export);
    g_autoptr(GString) table = g_string_new("file,tier,start,end,label\n");
    if (!all->len)
        return melo_fail_file(error, MELO_ERROR_INVALID, export->path,
                              _("there are no events to make clips of"));
    for (guint i = 0; i < all->len; i++) {
        const MeloTierEvent *clip = &g_array_index(all, MeloTierEvent, i);
        const char *label = melo_document_event_name(export->document, clip->event);
        const MeloTime from_us = MAX(0, clip->event->start_us - margin_us),
                       to_us = MIN(length_us, melo_export_sounding_end(clip->tier, clip->event) + margin_us);
        if (from_us >= length_us) {
            melo_format_note(export->notes, _("Events after the end of the recording were left out."));
            continue;
        }
        g_autoptr(GString) name = g_string_new(NULL);
        put_name_part(name, clip->tier->name);
        g_string_append_printf(name, "%s%0*u", name->len ? "-" : "", MAX(4, (int)log10(all->len) + 1), i + 1);
        put_name_part(name, label);
        g_autofree char *path = g_build_filename(folder, g_string_append(name, ".wav")->str, NULL);
        if (!write_clip(export, path, from_us, to_us, error))
            return false;
        melo_table_put_text(g_string_append_c(g_string_append(table, name->str), ','), clip->tier->name);
        g_string_append_printf(table, ",%s,%s,", melo_number_text(melo_seconds(from_us), 6).text,
                               melo_number_text(melo_seconds(to_us), 6).text);
        melo_table_put_text(table, label);
        g_string_append_c(table, '\n');
        melo_progress_report(export->progress, (double)i / all->len);
    }
    const char *access = export->document->metadata.fields[MELO_FIELD_ACCESS_NOTE];
    g_autofree char *table_path = g_build_filename(folder, "clips.csv", NULL),
                    *access_path = g_build_filename(folder, "access-note.txt", NULL);
    return melo_file_save(table_path, table->str, table->len, error) &&
           (melo_is_blank(access) || melo_file_save(access_path, access, strlen(access), error));
}

static void remove_folder(const char *folder)
{
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *name; dir && (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_unlink(path);
    }
    g_rmdir(folder);
}

static bool write_clips(const MeloExport *export, GError **error)
{
    if (!export->source || !melo_source_recording(export->source))
        return melo_fail_file(error, MELO_ERROR_MISSING, export->path,
                              _("clips need the recording, and it is not linked or cannot be found"));
    g_autofree char *folder = g_canonicalize_filename(export->path, NULL),
                    *parent = g_path_get_dirname(folder);
    g_autoptr(GDir) old = g_dir_open(folder, 0, NULL);
    if (old ? g_dir_read_name(old) != NULL : g_file_test(folder, G_FILE_TEST_EXISTS))
        return melo_fail_file(error, MELO_ERROR_FILE, export->path, _("clips need a new or empty folder"));
    g_autofree char *temporary = g_build_filename(parent, ".clips-XXXXXX", NULL);
    if (!g_mkdtemp_full(temporary, 0777))
        return melo_fail_file(error, MELO_ERROR_FILE, export->path, "%s", g_strerror(errno));
    if (fill_folder(export, temporary, error) &&
        (g_rename(temporary, folder) == 0 ||
         melo_fail_file(error, MELO_ERROR_FILE, export->path, "%s", g_strerror(errno))))
        return true;
    remove_folder(temporary);
    return false;
}

const MeloFormat melo_clips_format = {.id = "clips",
                                      .title = N_("Audio clips of the events"),
                                      .extensions = "clips",
                                      .write_options = options,
                                      .write_files = write_clips};
