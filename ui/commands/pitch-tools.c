/* Correcting the pitch curve inside the box drawn on the spectrogram, or else the selection. */
#include "analysis/pitch-track.h"
#include "document/pitch-edits.h"
#include "timeline/pitch-box.h"
#include "timeline/timeline.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/jobs.h"

static bool has_box(MeloWindow *window)
{
    return melo_pitch_box(window) && melo_has_source(window);
}

static bool has_stretch(MeloWindow *window)
{
    return (melo_has_event(window) || window->workspace->range.to_us > 0) &&
           melo_document_curve(melo_workspace_document(window->workspace), MELO_PITCH_CURVE);
}

typedef struct {
    MeloSource *source;
    MeloPitchBox box;
    MeloCurve *pitch;
} Tracking;

static bool track(gpointer data, MeloProgress *progress, GError **error)
{
    Tracking *tracking = data;
    const MeloPitchBox *box = &tracking->box;
    if (box->high_hz <= MELO_LOWEST_HZ || box->low_hz >= MELO_HIGHEST_HZ)
        return melo_fail(error, MELO_ERROR_USAGE, _("Pitch is tracked from %.0f to %.0f Hz"), MELO_LOWEST_HZ,
                         MELO_HIGHEST_HZ);
    const MeloAnalysis analysis = {tracking->source, box->range.from_us, box->range.to_us,
                                   .progress = progress};
    return (tracking->pitch = melo_track_pitch(&analysis, MAX(box->low_hz, MELO_LOWEST_HZ),
                                               MIN(box->high_hz, MELO_HIGHEST_HZ), error)) != NULL;
}

static void lay_tracked(MeloWindow *window, gpointer data)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    melo_edit_lay_pitch(draft, ((Tracking *)data)->pitch, &error);
    melo_window_finish_edit(window, draft, _("Track Again"), error);
}

static void free_tracking(gpointer data)
{
    g_autofree Tracking *tracking = data;
    melo_source_unref(tracking->source);
    g_clear_pointer(&tracking->pitch, melo_curve_unref);
}

static void track_again(MeloWindow *window, int unused)
{
    const Tracking tracking = {melo_source_ref(window->workspace->source), *melo_pitch_box(window)};
    melo_window_run_job(window, (MeloJob){_("Track Again"), _("The Analysis Failed"), track, lay_tracked,
                                          g_memdup2(&tracking, sizeof tracking), free_tracking});
}

/* 0 octaves erases. */
static void shift(MeloWindow *window, int octaves)
{
    const MeloPitchBox *box = melo_pitch_box(window);
    const MeloRange span = melo_workspace_span(window->workspace);
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    melo_edit_scale_pitch(draft, span.from_us, span.to_us, box ? box->low_hz : 0,
                          box ? box->high_hz : G_MAXDOUBLE, octaves ? exp2(octaves) : 0, &error);
    melo_window_finish_edit(window, draft, _("Correct the Pitch Curve"), error);
}

static void draw_box(const MeloCanvas *canvas)
{
    const MeloPitchBox *box = melo_pitch_box(canvas->window);
    if (!box)
        return;
    const double left = round(MAX(-4, melo_viewport_x(canvas->view, box->range.from_us))),
                 right = round(MIN(canvas->width + 4, melo_viewport_x(canvas->view, box->range.to_us)));
    const double top = round(melo_viewport_y(canvas->view, box->high_hz, canvas->height)),
                 bottom = round(melo_viewport_y(canvas->view, box->low_hz, canvas->height));
    const char *hint = _("U tracks again · Ctrl+↑↓ moves an octave · X erases");
    const double width = melo_text_width(MELO_TEXT_SMALL, hint) + 8,
                 x = MAX(0, MIN(left, canvas->width - width)),
                 y = top > 20 ? top - 19 : MIN(bottom + 3, canvas->height - 16);
    if (right <= left)
        return;
    cairo_set_source_rgba(canvas->cr, 0, 0, 0, 0.75);
    cairo_rectangle(canvas->cr, x, y, width, 16);
    cairo_fill(canvas->cr);
    cairo_set_source_rgb(canvas->cr, 1, 1, 1);
    cairo_set_line_width(canvas->cr, 2);
    cairo_rectangle(canvas->cr, left, top, right - left, bottom - top);
    cairo_stroke(canvas->cr);
    melo_paint_text(canvas->cr, x + 4, y + 8, MELO_TEXT_SMALL, hint);
}

static const MeloCommand commands[] = {
    {"track-again", N_("Track Again Inside the Box"), "u", track_again, has_box},
    {"curve-octave-up", N_("Curve Up an Octave"), "<Control>Up", shift, has_stretch, 1},
    {"curve-octave-down", N_("Curve Down an Octave"), "<Control>Down", shift, has_stretch, -1},
    {"erase-curve", N_("Erase Curve"), "x", shift, has_stretch, 0},
    {NULL},
};

void melo_pitch_tools_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_PITCH, commands);
    melo_timeline_add_overlay(window->timeline, draw_box);
}
