/* For each profile on a recording: the longest that a cancel took, in microseconds, and how often playback
 * ran dry during a whole analysis. */
#include "analysis/profile.h"
#include "formats/opened.h"
#include "playback/player.h"

enum {
    CANCELS = 4
};

static gpointer analyse(gpointer data)
{
    const MeloAnalysis *analysis = data;
    MeloDocument *result = melo_analyse(analysis, analysis->profile->run, NULL);
    g_clear_pointer(&result, melo_document_unref);
    return NULL;
}

static gint64 cancel_after(MeloAnalysis analysis, gint64 wait_us)
{
    g_autoptr(MeloProgress) progress = analysis.progress = melo_progress_new();
    GThread *thread = g_thread_new("analysis", analyse, &analysis);
    g_usleep(wait_us);
    const gint64 asked_us = g_get_monotonic_time();
    g_cancellable_cancel(melo_progress_cancellable(progress));
    g_thread_join(thread);
    return g_get_monotonic_time() - asked_us;
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MeloOpened) opened = melo_open(argv[argc - 1], NULL, NULL, &error);
    g_assert_no_error(error);
    MeloAnalysis analysis = {opened->source, 0, MELO_TIME_MAX};
    for (guint i = 0; (analysis.profile = melo_profile_at(i)); i++) {
        const MeloPassage passage = {opened->source, 0, melo_source_length(opened->source), .speed = 0.5};
        MeloPlayer *player =
            melo_player_new(&passage, &(MeloMix){.recording_gain = 1}, &(MeloOutputSettings){0}, &error);
        g_assert_no_error(error);
        const gint64 began_us = g_get_monotonic_time();
        analyse(&analysis);
        const gint64 whole_us = g_get_monotonic_time() - began_us;
        const guint dropouts = melo_player_dropouts(player);
        melo_player_free(player);
        gint64 longest_us = 0;
        for (int k = 0; k < CANCELS; k++) {
            const gint64 took_us = cancel_after(analysis, whole_us * (2 * k + 1) / (2 * CANCELS + 1));
            longest_us = MAX(longest_us, took_us);
        }
        g_print("%s %d %u\n", analysis.profile->id, (int)longest_us, dropouts);
    }
    return 0;
}
