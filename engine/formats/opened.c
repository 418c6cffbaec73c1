#include "formats/opened.h"

#include "base/files.h"
#include "base/paths.h"

#include <glib/gstdio.h>

bool melo_path_is_recording(const char *path)
{
    static const MeloFormat recordings = {
        .extensions = "wav wave bwf rf64 w64 flac mp3 mp2 ogg oga opus aif aiff aifc caf au snd m4a m4b aac "
                      "wma amr ac3 ape wv mka mp4 m4v mov mkv webm avi wmv mpg mpeg mts m2ts 3gp mxf"};
    return melo_format_has_extension(&recordings, path);
}

bool melo_recording_matches(const MeloRecording *recording, const MeloRecordingLink *link)
{
    const MeloRecordingLink *found = &recording->link;
    if (melo_is_blank(link->fingerprint) || found->fingerprint == link->fingerprint)
        return true;
    const bool same_size =
        g_ascii_strtoll(found->fingerprint, NULL, 10) == g_ascii_strtoll(link->fingerprint, NULL, 10);
    return !same_size && found->frames == link->frames && found->rate == link->rate &&
           found->channels == link->channels;
}

static MeloRecording *open_if_same(const char *path, const MeloRecordingLink *link, MeloProgress *progress)
{
    g_autoptr(MeloRecording) recording = melo_recording_open(path, progress, NULL);
    return recording && melo_recording_matches(recording, link) ? g_steal_pointer(&recording) : NULL;
}

/* Under its old name, or under any name if it has the size that the fingerprint starts with. */
static MeloRecording *find_beside(const char *project_path, const MeloRecordingLink *link,
                                  MeloProgress *progress)
{
    g_autofree char *folder = g_path_get_dirname(project_path);
    g_autofree char *old_name = g_path_get_basename(link->path);
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    MeloRecording *found = NULL;
    for (const char *name; dir && !found && (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        GStatBuf status;
        const bool same_size = !melo_is_blank(link->fingerprint) && g_stat(path, &status) == 0 &&
                               status.st_size == g_ascii_strtoll(link->fingerprint, NULL, 10);
        if (same_size || g_str_equal(name, old_name))
            found = open_if_same(path, link, progress);
    }
    return found;
}

static MeloRecording *find_recording(MeloOpened *opened, const char *path, MeloProgress *progress)
{
    MeloRecordingLink *link = &opened->document->recording;
    if (melo_is_blank(link->path))
        return NULL;
    MeloRecording *recording = open_if_same(link->path, link, progress);
    g_autofree char *name = g_filename_display_name(link->path);
    if (!recording && (recording = find_beside(path, link, progress)))
        melo_format_note(opened->notes, _("The recording has moved, and was found beside this file."));
    if (!recording) {
        melo_format_note(opened->notes,
                         g_file_test(link->path, G_FILE_TEST_EXISTS)
                             ? _("%s is not the recording that was transcribed.")
                             : _("The recording %s cannot be found."),
                         name);
        return NULL;
    }
    const int channel = MIN(link->channel, recording->link.channels);
    *link = recording->link;
    link->channel = channel;
    return recording;
}

static bool has_reader(const char *path)
{
    const MeloFormat *format;
    for (guint i = 0; (format = melo_format_at(i)); i++)
        if (format->read && melo_format_has_extension(format, path))
            return true;
    return false;
}

MeloOpened *melo_open(const char *path, const char *options, MeloProgress *progress, GError **error)
{
    if (!melo_file_check(path, error))
        return NULL;
    g_autoptr(MeloOpened) opened = g_new0(MeloOpened, 1);
    g_autoptr(MeloRecording) recording = NULL;
    opened->notes = g_string_new(NULL);
    opened->is_recording = !has_reader(path);
    opened->is_project = melo_path_has_extension(path, MELO_PROJECT_EXTENSION);
    if (opened->is_recording) {
        if (!(recording = melo_recording_open(path, progress, error)))
            return NULL;
        opened->document = melo_recording_new_document(recording);
    } else {
        if (!(opened->document = melo_format_read(path, options, opened->notes, error)))
            return NULL;
        recording = find_recording(opened, path, progress);
    }
    if (!recording)
        return melo_progress_check(progress, error) ? g_steal_pointer(&opened) : NULL;
    MeloRecordingLink *link = &opened->document->recording;
    link->channel = (int)melo_detail_get_number(options, "channel", link->channel);
    if (link->channel > link->channels) {
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("there is no channel %d; the recording has %d"),
                       link->channel, link->channels);
        return NULL;
    }
    if (recording->notice)
        melo_format_note(opened->notes, "%s", recording->notice);
    opened->source = melo_source_new(recording, link->channel);
    return g_steal_pointer(&opened);
}

void melo_opened_free(MeloOpened *opened)
{
    g_clear_pointer(&opened->document, melo_document_unref);
    g_clear_pointer(&opened->source, melo_source_unref);
    g_string_free(opened->notes, TRUE);
    g_free(opened);
}
