#include "audio/recording.h"

#include "audio/decode-cache.h"
#include "audio/decoder.h"
#include "audio/riff.h"
#include "base/files.h"
#include "base/text.h"

#include <stdio.h>

enum {
    LOWEST_RATE = 1000,
    HIGHEST_RATE = 1536000
};

/* Float files may pass full scale, but a sample beyond this is damage. */
#define LOUDEST_SAMPLE 1e5f

static gsize read_at(FILE *file, gint64 offset, guint8 *bytes, gsize size)
{
    return fseeko(file, offset, SEEK_SET) == 0 ? fread(bytes, 1, size, file) : 0;
}

/* The size and sixteen samples of the bytes: enough to know a file again, at once whatever its length. */
static const char *fingerprint(const char *path)
{
    enum {
        PLACES = 16
    };

    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    FILE *file = fopen(path, "rbe");
    const gint64 size = file && fseeko(file, 0, SEEK_END) == 0 ? ftello(file) : 0;
    guint8 bytes[16384];
    for (int i = 0; size && i < PLACES; i++)
        g_checksum_update(sum, bytes, read_at(file, size / PLACES * i, bytes, sizeof bytes));
    g_clear_pointer(&file, fclose);
    return melo_intern_printf("%" G_GINT64_FORMAT "-%.24s", size, g_checksum_get_string(sum));
}

/* Without a Xing header libsndfile guesses an MP3's length, and stops reading at its guess. */
static bool mp3_states_its_length(const char *path)
{
    guint8 bytes[2048] = {0};
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    const bool tagged = read_at(file, 0, bytes, 10) == 10 && memcmp(bytes, "ID3", 3) == 0;
    const gsize got =
        read_at(file, tagged ? 10 + (bytes[6] << 21 | bytes[7] << 14 | bytes[8] << 7 | bytes[9]) : 0, bytes,
                sizeof bytes);
    fclose(file);
    return memmem(bytes, got, "Xing", 4) || memmem(bytes, got, "Info", 4);
}

static void read_tags(MeloRecording *recording)
{
    static const struct {
        int tag;
        MeloField field;
    } tags[] = {{SF_STR_TITLE, MELO_FIELD_TITLE},
                {SF_STR_ARTIST, MELO_FIELD_PERFORMERS},
                {SF_STR_DATE, MELO_FIELD_DATE},
                {SF_STR_COPYRIGHT, MELO_FIELD_RIGHTS},
                {SF_STR_COMMENT, MELO_FIELD_NOTES}};

    for (gsize i = 0; i < G_N_ELEMENTS(tags); i++) {
        const char *text = melo_decoder_tag(recording->decoder, tags[i].tag);
        /* SoX signs every file that has no comment of its own. */
        if (text && !g_str_equal(text, "Processed by SoX") &&
            melo_is_blank(recording->metadata.fields[tags[i].field]))
            recording->metadata.fields[tags[i].field] = melo_recorder_text(text, strlen(text));
    }
}

static bool open_decoder(MeloRecording *recording, const MeloRiff *riff, MeloProgress *progress,
                         GError **error)
{
    const char *path = recording->link.path;
    const bool as_raw = riff->state != MELO_RIFF_SOUND && riff->raw.format;
    MeloDecodeWay way = MELO_DECODE_WITH_FFMPEG;
    if ((recording->decoder = melo_decoder_open(path, as_raw ? &riff->raw : NULL, riff->data_offset))) {
        read_tags(recording);
        const SF_INFO *info = melo_decoder_info(recording->decoder);
        if ((info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG && !mp3_states_its_length(path))
            way = MELO_DECODE_AS_STREAM;
        else if (info->seekable)
            return true;
        g_clear_pointer(&recording->decoder, melo_decoder_free);
    }
    g_autofree char *copy = melo_decode_cached(path, recording->link.fingerprint, way, progress,
                                               way == MELO_DECODE_AS_STREAM ? NULL : error);
    if (!copy && way == MELO_DECODE_AS_STREAM)
        copy =
            melo_decode_cached(path, recording->link.fingerprint, MELO_DECODE_WITH_FFMPEG, progress, error);
    if (!copy)
        return false;
    recording->decoder = melo_decoder_open(copy, NULL, 0);
    return recording->decoder ||
           melo_fail_file(error, MELO_ERROR_INVALID, path,
                          _("it is not a recording, or holds no sound that can be decoded"));
}

MeloRecording *melo_recording_open(const char *path, MeloProgress *progress, GError **error)
{
    if (!melo_file_check(path, error))
        return NULL;
    g_autoptr(MeloRecording) recording = g_atomic_rc_box_new0(MeloRecording);
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    MeloRecordingLink *link = &recording->link;
    link->path = melo_intern(absolute);
    link->fingerprint = fingerprint(path);
    recording->markers = melo_event_array_new();
    const MeloRiff riff = melo_riff_read(path, recording);
    if (!open_decoder(recording, &riff, progress, error))
        return NULL;
    const bool cut_short =
        melo_decoder_trim_to_readable(recording->decoder, progress) || riff.state == MELO_RIFF_CUT_SHORT;
    const SF_INFO *info = melo_decoder_info(recording->decoder);
    if (!melo_progress_check(progress, error))
        return NULL;
    if (info->frames <= 0) {
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("the recording holds no sound"));
        return NULL;
    }
    if (info->samplerate < LOWEST_RATE || info->samplerate > HIGHEST_RATE ||
        info->frames / info->samplerate >= MELO_TIME_MAX / MELO_SECOND) {
        melo_fail_file(error, MELO_ERROR_INVALID, path,
                       _("its header is damaged: it gives a sample rate of %d Hz"), info->samplerate);
        return NULL;
    }
    link->frames = info->frames;
    link->rate = info->samplerate;
    link->channels = info->channels;
    const MeloShortText length = melo_clock_text(melo_frame_time(link->frames, link->rate), 1);
    if (cut_short)
        recording->notice =
            melo_intern_printf(_("The file is cut short. It opens as far as it goes, to %s."), length.text);
    else if (riff.state == MELO_RIFF_UNFINISHED)
        recording->notice = melo_intern_printf(
            _("The recorder did not finish this file. All its sound, %s, has been recovered."), length.text);
    return g_steal_pointer(&recording);
}

MeloRecording *melo_recording_ref(const MeloRecording *recording)
{
    return (g_atomic_rc_box_acquire)((gpointer)recording);
}

static void clear_recording(gpointer data)
{
    MeloRecording *recording = data;
    g_clear_pointer(&recording->decoder, melo_decoder_free);
    g_array_unref(recording->markers);
}

void melo_recording_unref(MeloRecording *recording)
{
    g_atomic_rc_box_release_full(recording, clear_recording);
}

MELO_VECTORISED static void silence_damage(float *samples, gsize count)
{
    for (gsize i = 0; i < count; i++)
        samples[i] = fabsf(samples[i]) < LOUDEST_SAMPLE ? samples[i] : 0;
}

void melo_recording_read(const MeloRecording *recording, gint64 first, gsize count, float *frames)
{
    const gsize channels = recording->link.channels;
    const gint64 from = CLAMP(-first, 0, (gint64)count),
                 to = CLAMP(recording->link.frames - first, from, (gint64)count);
    memset(frames, 0, from * channels * sizeof(float));
    memset(frames + to * channels, 0, (count - to) * channels * sizeof(float));
    if (to > from)
        melo_decoder_read(recording->decoder, first + from, to - from, frames + from * channels);
    silence_damage(frames + from * channels, (to - from) * channels);
}

bool melo_recording_check(const MeloRecording *recording, GError **error)
{
    return !melo_decoder_has_failed(recording->decoder) ||
           g_file_test(recording->link.path, G_FILE_TEST_EXISTS) ||
           melo_fail_file(error, MELO_ERROR_FILE, recording->link.path,
                          _("the recording went away while it was being read"));
}

MeloDocument *melo_recording_new_document(const MeloRecording *recording)
{
    MeloDocument *document = melo_document_new();
    document->recording = recording->link;
    document->metadata = recording->metadata;
    const MeloId tier =
        recording->markers->len ? melo_document_add_tier(document, "markers", MELO_TIER_TEXT)->id : 0;
    for (guint i = 0; i < recording->markers->len; i++)
        melo_document_add_event(document, tier, melo_event_array_at(recording->markers, i));
    return document;
}
