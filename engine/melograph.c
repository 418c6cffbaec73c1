#include "melograph.h"

#include "analysis/profile.h"
#include "document/merge.h"
#include "formats/opened.h"

struct MeloTranscription {
    MeloOpened *opened;
};

MeloTranscription *melo_transcription_open(const char *path, GError **error)
{
    MeloOpened *opened = melo_open(path, NULL, NULL, error);
    return opened ? g_memdup2(&(MeloTranscription){opened}, sizeof(MeloTranscription)) : NULL;
}

void melo_transcription_free(MeloTranscription *transcription)
{
    melo_opened_free(transcription->opened);
    g_free(transcription);
}

static bool take_options(const MeloOption *known, const char *const *options, const char **values,
                         GError **error)
{
    for (; options && options[0]; options += 2) {
        const MeloOption *option = options[1] ? melo_option_find(known, options[0]) : NULL;
        if (!option)
            return melo_fail(error, MELO_ERROR_USAGE, _("There is no option %s"), options[0]);
        if (!melo_option_set(option, options[1], values, error))
            return false;
    }
    return true;
}

static void pass_on_cancel(GCancellable *cancellable, gpointer progress)
{
    g_cancellable_cancel(melo_progress_cancellable(progress));
}

gboolean melo_transcription_analyse(MeloTranscription *transcription, const char *profile,
                                    const char *const *options, GCancellable *cancellable, GError **error)
{
    const MeloOpened *opened = transcription->opened;
    g_autoptr(MeloProgress) progress = melo_progress_new();
    MeloAnalysis analysis = {opened->source,
                             0,
                             MELO_TIME_MAX,
                             "",
                             melo_profile_find(profile),
                             opened->document,
                             opened->source ? NULL : melo_document_curve(opened->document, MELO_PITCH_CURVE),
                             .progress = progress};
    if (!analysis.profile)
        return melo_fail(error, MELO_ERROR_USAGE, _("There is no profile “%s”"), profile);
    if (!take_options(analysis.profile->options, options, &analysis.options, error))
        return FALSE;
    const gulong handler =
        cancellable ? g_cancellable_connect(cancellable, G_CALLBACK(pass_on_cancel), progress, NULL) : 0;
    g_autoptr(MeloDocument) result = melo_analyse(&analysis, analysis.profile->run, error);
    g_cancellable_disconnect(cancellable, handler);
    if (result)
        melo_merge_analysis(opened->document, result, 0, MELO_TIME_MAX);
    return result != NULL;
}

gboolean melo_transcription_write(const MeloTranscription *transcription, const char *path,
                                  const char *const *options, GError **error)
{
    const MeloFormat *format = melo_format_for_output(path);
    MeloExport export = {transcription->opened->document, path, "", transcription->opened->source};
    if (!format)
        return melo_fail_file(error, MELO_ERROR_USAGE, path,
                              _("Melograph writes no format with this extension"));
    return take_options(format->write_options, options, &export.options, error) &&
           melo_format_write(format, &export, NULL, error);
}

gboolean melo_transcription_is_restricted(const MeloTranscription *transcription)
{
    return transcription->opened->document->metadata.restricted;
}

const char *melo_transcription_tier(const MeloTranscription *transcription, guint index)
{
    const MeloTier *tier = melo_document_tier_at(transcription->opened->document, index);
    return tier ? tier->name : NULL;
}

gboolean melo_transcription_event(const MeloTranscription *transcription, const char *tier, gsize index,
                                  MeloTranscribedEvent *event)
{
    const MeloDocument *document = transcription->opened->document;
    const MeloTier *named = melo_document_tier_named(document, tier);
    const MeloEvent *found = named ? melo_events_at(named->events, index) : NULL;
    if (found)
        *event = (MeloTranscribedEvent){
            found->start_us, found->end_us,     melo_document_event_name(document, found),
            found->hz,       found->confidence, melo_origin_name(found->origin),
            found->detail,   found->comment};
    return found != NULL;
}
