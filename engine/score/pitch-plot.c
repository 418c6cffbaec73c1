#include "score/pitch-plot.h"

#include "dsp/fft.h"

#define HEADROOM_CENTS 150.0
#define LEAST_SPAN_CENTS 900.0
/* The share of the curve at each extreme that may be slips of the tracker. */
#define STRAY_SHARE 0.01
#define NAME_HEIGHT 6.5
/* A step of more than this between frames is a new note or a slip, and is not joined. */
#define LEAP_CENTS 350.0
#define SPECTROGRAM_RANGE_DB 50.0
/* The darkest tone, which leaves the black curve readable over it. */
#define SPECTROGRAM_TONE 0.62

static void widen_to_curve(MeloPitchPlot *plot, const MeloScore *score)
{
    enum {
        SEMITONES = 144
    };

    const double lowest_hz = 8;
    const MeloCurve *pitch = melo_document_curve(score->document, MELO_PITCH_CURVE);
    if (!pitch)
        return;
    gsize counts[SEMITONES] = {0}, total = 0, below = 0;
    for (gsize i = melo_curve_frame(pitch, score->from_us), end = melo_curve_frame(pitch, score->to_us);
         i < end; i++)
        if (melo_curve_hz(pitch, i) > 0) {
            const double semitone = melo_cents(melo_curve_hz(pitch, i), lowest_hz) / 100;
            counts[lround(CLAMP(semitone, 0, SEMITONES - 1))]++;
            total++;
        }
    for (int i = 0; i < SEMITONES; below += counts[i++])
        if (counts[i] && (double)(below + counts[i]) > STRAY_SHARE * (double)total &&
            (double)below < (1 - STRAY_SHARE) * (double)total) {
            plot->low_hz = MIN(plot->low_hz, melo_hz(100.0 * i, lowest_hz));
            plot->high_hz = MAX(plot->high_hz, melo_hz(100.0 * i, lowest_hz));
        }
}

bool melo_plot_fit(MeloPitchPlot *plot, const MeloScore *score)
{
    plot->low_hz = INFINITY;
    plot->high_hz = 0;
    const MeloTier *tier;
    const MeloEvent *note;
    for (guint cursor = 0; (tier = melo_score_next_tier(score, MELO_ROLE_MUSIC, &cursor));)
        for (gsize i = melo_score_first(score, tier);
             tier->kind == MELO_TIER_NOTES && melo_score_holds(score, note = melo_events_at(tier->events, i));
             i++)
            if (note->hz > 0) {
                plot->low_hz = MIN(plot->low_hz, note->hz);
                plot->high_hz = MAX(plot->high_hz, note->hz);
            }
    widen_to_curve(plot, score);
    if (plot->high_hz <= 0)
        return false;
    const double room = MAX(HEADROOM_CENTS, (LEAST_SPAN_CENTS - melo_cents(plot->high_hz, plot->low_hz)) / 2);
    plot->low_hz = melo_hz(-room, plot->low_hz);
    plot->high_hz = melo_hz(room, plot->high_hz);
    return true;
}

/* Where there is no room for every name: the tonic (or C) first, then the fifth, then the plain names. */
static int rank_of(const MeloTuning *tuning, int step)
{
    const char *name = melo_tuning_step_name(tuning, step);
    if (strstr(name, "♯") || strstr(name, "♭"))
        return 3;
    if (tuning->naming == MELO_NAMING_LETTERS)
        return name[0] == 'C' ? 0 : name[0] == 'G' || name[0] == 'E' ? 1 : 2;
    const double cents = melo_cents(melo_tuning_step_hz(tuning, step), tuning->reference_hz);
    return step % tuning->scale->count == 0 ? 0 : fabs(remainder(cents - 700, 1200)) < 20 ? 1 : 2;
}

/* Unless it would crowd one of the lines whose heights are in `named`. */
static void add_line(const MeloPitchPlot *plot, MeloEasel *easel, GArray *named, double hz, bool is_strong,
                     const char *name)
{
    const double y = melo_plot_y(plot, hz);
    if (y < 1 || y > plot->height - 1)
        return;
    for (guint i = 0; i < named->len; i++)
        if (fabs(g_array_index(named, double, i) - y) < NAME_HEIGHT)
            return;
    g_array_append_val(named, y);
    melo_easel_tone(easel, is_strong ? 0.5 : 0.22);
    melo_easel_line(easel, 0, y, plot->width, y, 0.3);
    melo_easel_tone(easel, 0.85);
    melo_easel_text(easel, -3, y + 2.1, MELO_FACE_TINY, MELO_RIGHT, name);
}

void melo_plot_scale(const MeloPitchPlot *plot, MeloEasel *easel, const MeloTuning *tuning)
{
    const int lowest = melo_tuning_nearest_step(tuning, plot->low_hz),
              highest = melo_tuning_nearest_step(tuning, plot->high_hz);
    const int stride = 1 + (int)((highest - lowest) / plot->height);
    g_autoptr(GArray) named = g_array_new(FALSE, FALSE, sizeof(double));
    for (int rank = 0; rank < 4; rank++)
        for (int step = lowest - lowest % stride; step <= highest; step += stride)
            if (rank_of(tuning, step) == rank)
                add_line(plot, easel, named, melo_tuning_step_hz(tuning, step), rank == 0,
                         melo_tuning_step_name(tuning, step));
}

void melo_plot_hertz(const MeloPitchPlot *plot, MeloEasel *easel)
{
    g_autoptr(GArray) named = g_array_new(FALSE, FALSE, sizeof(double));
    for (const int *round = melo_round_hertz; *round; round++)
        for (int hz = *round; hz < plot->high_hz; hz *= 10)
            add_line(plot, easel, named, hz, false, melo_intern_printf(_("%.0f Hz"), (double)hz));
}

void melo_plot_curve(const MeloPitchPlot *plot, MeloEasel *easel, const MeloCurve *pitch)
{
    cairo_t *cr = easel->cr;
    if (!cr || !pitch)
        return;
    const gsize first = MAX(melo_curve_frame(pitch, plot->from_us), 1) - 1,
                end = MIN(melo_curve_frame(pitch, plot->to_us) + 2, pitch->frames);
    const gsize stride = 1 + (gsize)((double)(end - first) / (3 * plot->width + 1));
    cairo_save(cr);
    cairo_rectangle(cr, 0, 0, plot->width, plot->height);
    cairo_clip(cr);
    double before_hz = 0;
    for (gsize i = first; i < end; i += stride) {
        const double hz = melo_curve_hz(pitch, i);
        if (hz > 0)
            (before_hz > 0 && fabs(melo_cents(hz, before_hz)) < LEAP_CENTS ? cairo_line_to : cairo_move_to)(
                cr, melo_plot_x(plot, melo_curve_time(pitch, i)), melo_plot_y(plot, hz));
        before_hz = hz;
    }
    melo_easel_tone(easel, 1);
    cairo_set_line_width(cr, 0.65);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
    cairo_stroke(cr);
    cairo_restore(cr);
}

void melo_plot_spectrogram(const MeloPitchPlot *plot, MeloEasel *easel, const MeloSource *source)
{
    if (!easel->cr)
        return;
    /* Two pixels to the point. A high range is for drums and gets a short window; a low one, a long one. */
    const int columns = MAX(1, (int)(2 * plot->width)), rows = MAX(1, (int)(2 * plot->height));
    const int rate = plot->high_hz > 3500 ? 22050 : 8000;
    const int window = (int)(rate * (plot->high_hz > 3500 ? 0.025 : CLAMP(10 / plot->low_hz, 0.03, 0.1)));
    g_autoptr(MeloFft) fft = melo_fft_new(2 * melo_fft_size_for(window), window, MELO_WINDOW_HANN);
    const gint64 first = melo_time_frame(plot->from_us, rate),
                 count = melo_time_frame(plot->to_us, rate) - first;
    g_autofree float *samples = g_new(float, count + 2 * window);
    melo_source_read(source, rate, first - window, count + 2 * window, samples);
    g_autofree double *bins = g_new(double, rows);
    for (int row = 0; row < rows; row++)
        bins[row] =
            MIN(plot->high_hz * pow(plot->low_hz / plot->high_hz, (row + 0.5) / rows) * fft->size / rate,
                fft->bins - 2);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, columns, rows);
    guint32 *pixels = (guint32 *)(gpointer)cairo_image_surface_get_data(image);
    const int stride = cairo_image_surface_get_stride(image) / 4;
    const double loudest = melo_source_level(source);
    for (int column = 0; pixels && column < columns; column++) {
        const float *magnitudes =
            melo_fft_analyse(fft, samples + window + count * (2 * column + 1) / (2 * columns));
        for (int row = 0; row < rows; row++) {
            const int bin = (int)bins[row];
            const double magnitude =
                magnitudes[bin] + (bins[row] - bin) * (magnitudes[bin + 1] - magnitudes[bin]);
            const double level = 1 + 20 * log10(magnitude / loudest + 1e-9) / SPECTROGRAM_RANGE_DB,
                         shown = CLAMP(level, 0, 1);
            pixels[row * stride + column] =
                0x010101U * (guint32)(255 * (1 - SPECTROGRAM_TONE * shown * shown));
        }
    }
    cairo_surface_mark_dirty(image);
    cairo_save(easel->cr);
    cairo_scale(easel->cr, plot->width / columns, plot->height / rows);
    cairo_set_source_surface(easel->cr, image, 0, 0);
    cairo_paint(easel->cr);
    cairo_restore(easel->cr);
    cairo_surface_destroy(image);
}
