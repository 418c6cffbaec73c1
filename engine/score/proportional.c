/* The score in proportional time: systems of ruler, pitch curve, notes and every tier's labels. */
#include "base/text.h"
#include "formats/format.h"
#include "score/label-row.h"
#include "score/notation.h"

#define GUTTER 40.0
#define RULER_HEIGHT 12.0
#define ROW_GAP 2.5
#define EVENT_WIDTH 17.0
/* Room for the names of a diatonic scale, and for an inflection to be seen. */
#define SEMITONE_HEIGHT 5.0
#define TALLEST_PLOT 140.0

typedef struct {
    const MeloScore *score;
    MeloPitchPlot plot; /* of a full line that starts at 0 */
    bool has_pitch, has_spectrogram;
} Systems;

static void draw_ruler(MeloEasel *easel, const MeloPitchPlot *plot, double y)
{
    static const struct {
        int milliseconds, ticks;
    } steps[] = {{100, 2},  {200, 2},    {500, 5},   {1000, 10}, {2000, 4},
                 {5000, 5}, {10000, 10}, {30000, 6}, {60000, 6}, {600000, 10}};

    gsize chosen = 0;
    while (chosen + 1 < G_N_ELEMENTS(steps) &&
           melo_plot_x(plot, plot->from_us + steps[chosen].milliseconds * MELO_MS) < 42)
        chosen++;
    const MeloTime step_us = steps[chosen].milliseconds * MELO_MS, tick_us = step_us / steps[chosen].ticks;
    melo_easel_tone(easel, 1);
    melo_easel_line(easel, 0, y, plot->width, y, 0.4);
    for (MeloTime time_us = (MAX(plot->from_us, 0) + tick_us - 1) / tick_us * tick_us; time_us <= plot->to_us;
         time_us += tick_us) {
        const double x = melo_plot_x(plot, time_us);
        melo_easel_line(easel, x, y, x, y - (time_us % step_us ? 1.5 : 3.5), 0.3);
        if (time_us % step_us == 0)
            melo_easel_text(easel, x, y - 5.5, MELO_FACE_TINY, MELO_CENTRE,
                            melo_clock_text(time_us, step_us < MELO_SECOND).text);
    }
}

static void draw_notes(const MeloScore *score, MeloEasel *easel, const MeloPitchPlot *plot)
{
    const MeloTier *tier;
    const MeloEvent *note;
    for (guint cursor = 0; (tier = melo_score_next_tier(score, MELO_ROLE_MUSIC, &cursor));)
        for (gsize i =
                 MAX(melo_score_first(score, tier), melo_events_first_reaching(tier->events, plot->from_us));
             tier->kind == MELO_TIER_NOTES && (note = melo_events_at(tier->events, i)) &&
             note->start_us < plot->to_us;
             i++) {
            if (note->hz <= 0 || note->end_us < plot->from_us)
                continue;
            const double x = MAX(0, melo_plot_x(plot, note->start_us)), y = melo_plot_y(plot, note->hz) - 2;
            const double width = MAX(0.6, MIN(plot->width, melo_plot_x(plot, note->end_us)) - x);
            const bool is_grey = easel->greys_unchecked && note->origin == MELO_ORIGIN_MACHINE;
            melo_easel_tone(easel, is_grey ? 0.06 : 0.24);
            melo_easel_box(easel, x, y, width, 4);
            melo_easel_event(easel, note, x, y - 2, width, 8);
            cairo_rectangle(easel->cr, x, y, width, 4);
            cairo_set_line_width(easel->cr, easel->hits ? 0.8 : 0.3);
            cairo_stroke(easel->cr);
        }
}

/* Lines through the plot, and under it the number of each beat in its cycle. */
static void draw_beats(const MeloGrid *grid, MeloEasel *easel, const MeloPitchPlot *plot, double row_top)
{
    double taken = -INFINITY;
    for (const MeloBeat *beat = melo_grid_beat(grid, melo_grid_position(grid, plot->from_us));
         beat < grid->beats + grid->count && beat->time_us < plot->to_us; beat++) {
        const double x = melo_plot_x(plot, beat->time_us);
        const bool leads = beat->metre && beat->place == 0;
        if (x < 0)
            continue;
        melo_easel_tone(easel, leads ? 0.7 : 0.3);
        melo_easel_line(easel, x, 0, x, row_top + 7, leads ? 0.5 : 0.3);
        melo_easel_tone(easel, 1);
        if (beat->metre && (leads || x > taken)) {
            melo_easel_text(easel, x + 1.2, row_top + 7, MELO_FACE_TINY, MELO_LEFT,
                            melo_intern_printf("%d", beat->place + 1));
            taken = x + 9;
        }
    }
}

static void draw_tier_name(MeloEasel *easel, const MeloTier *tier, double top)
{
    const double width = MIN(melo_easel_width(easel, MELO_FACE_SMALL_ITALIC, tier->name), GUTTER - 4);
    melo_easel_tone(easel, 0.85);
    melo_easel_text_within(easel, -3 - width / 2, top + 8, MELO_FACE_SMALL_ITALIC, width, tier->name);
}

static void shift(MeloEasel *easel, double x, double y)
{
    if (easel->cr)
        cairo_translate(easel->cr, x, y);
}

static void draw_plot(const Systems *systems, MeloEasel *easel, const MeloPitchPlot *plot, bool has_beats)
{
    const MeloScore *score = systems->score;
    if (!easel->cr)
        return;
    if (systems->has_spectrogram)
        melo_plot_spectrogram(plot, easel, score->source);
    if (plot->height > 0 && melo_document_names_pitches(score->document))
        melo_plot_scale(plot, easel, &score->document->tuning);
    else if (plot->height > 0)
        melo_plot_hertz(plot, easel);
    if (has_beats)
        draw_beats(score->grid, easel, plot, plot->height);
    if (systems->has_pitch) {
        draw_notes(score, easel, plot);
        melo_plot_curve(plot, easel, melo_document_curve(score->document, MELO_PITCH_CURVE));
    }
    melo_easel_tone(easel, 1);
    melo_easel_line(easel, 0, 0, 0, plot->height, 0.4);
    melo_easel_line(easel, 0, plot->height, plot->width, plot->height, 0.4);
}

/* Returns its height. */
static double draw_system(const Systems *systems, MeloEasel *easel, const MeloPitchPlot *plot, int most_rows)
{
    const MeloScore *score = systems->score;
    const MeloTier *tier, *beats = score->grid ? melo_grid_tier(score->document, score->lead) : NULL;
    const bool has_beats = beats && !beats->hidden;
    double above = RULER_HEIGHT;
    for (guint cursor = 0;
         !score->is_view && (tier = melo_score_next_tier(score, MELO_ROLE_SECTIONS, &cursor));)
        above += melo_label_row_draw(score, easel, plot, tier, above - RULER_HEIGHT, most_rows);
    shift(easel, 0, above);
    draw_ruler(easel, plot, 0);
    draw_plot(systems, easel, plot, has_beats);
    double y = plot->height + (has_beats ? 8 : 0);
    for (guint i = 0; i < score->tiers->len; i++) {
        tier = score->tiers->pdata[i];
        const MeloRole role = melo_tier_role(tier);
        if (tier == beats || role == MELO_ROLE_SECTIONS ||
            (role == MELO_ROLE_HEADING && melo_events_count(tier->events) == 1))
            continue;
        const double height = melo_label_row_draw(score, easel, plot, tier, y + ROW_GAP, most_rows);
        if (height > 0) {
            draw_tier_name(easel, tier, y + ROW_GAP);
            y += height + ROW_GAP;
        }
    }
    return above + y;
}

static MeloTime first_line_start(const Systems *systems)
{
    const MeloTime round_us = MIN(MELO_SECOND, systems->plot.to_us);
    return systems->score->from_us / round_us * round_us;
}

static MeloPitchPlot plot_of_line(const Systems *systems, gsize line)
{
    MeloPitchPlot plot = systems->plot;
    const MeloTime line_us = plot.to_us;
    plot.from_us = first_line_start(systems) + (MeloTime)line * line_us;
    plot.to_us = CLAMP(systems->score->to_us, plot.from_us + line_us / 20, plot.from_us + line_us);
    plot.width *= (double)(plot.to_us - plot.from_us) / (double)line_us;
    return plot;
}

static void draw_block(MeloEasel *easel, gconstpointer data, gsize line)
{
    const MeloPitchPlot plot = plot_of_line(data, line);
    shift(easel, GUTTER, 0);
    draw_system(data, easel, &plot, G_MAXINT);
}

static MeloTime line_length(const MeloScore *score, double width)
{
    static const int usual_seconds[] = {2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30};
    double seconds;
    if (melo_score_option(score, "line-seconds") &&
        melo_parse_number(melo_score_option(score, "line-seconds"), &seconds))
        return melo_time(CLAMP(seconds, 0.5, 600));
    seconds = melo_document_curve(score->document, MELO_PITCH_CURVE) ? 10 : 30;
    for (guint i = 0; i < score->tiers->len; i++) {
        const MeloTier *tier = score->tiers->pdata[i];
        const MeloTime gap_us =
            melo_tier_role(tier) == MELO_ROLE_ORNAMENTS ? 0 : melo_score_gap(score, tier, 0.2);
        if (gap_us)
            seconds = MIN(seconds, melo_seconds(gap_us) * width / EVENT_WIDTH);
    }
    gsize chosen = 0;
    while (chosen + 1 < G_N_ELEMENTS(usual_seconds) && usual_seconds[chosen + 1] <= seconds * 1.1)
        chosen++;
    return usual_seconds[chosen] * MELO_SECOND;
}

static bool has_content(const Systems *systems, const MeloPitchPlot *plot)
{
    const MeloScore *score = systems->score;
    const MeloCurve *pitch =
        systems->has_pitch ? melo_document_curve(score->document, MELO_PITCH_CURVE) : NULL;
    /* The last moment of a held note is not worth a line of its own. */
    const bool is_sliver = plot->from_us > score->from_us && plot->to_us > score->to_us;
    for (guint i = 0; i < score->tiers->len; i++) {
        const MeloTier *tier = score->tiers->pdata[i];
        const MeloEvent *next =
            melo_events_at(tier->events, (tier->kind == MELO_TIER_NOTES && !is_sliver
                                              ? melo_events_first_reaching
                                              : melo_events_first_from)(tier->events, plot->from_us));
        if (next && next->start_us <= plot->to_us)
            return true;
    }
    return !is_sliver && ((systems->has_spectrogram && plot->from_us < melo_source_length(score->source)) ||
                          (pitch && melo_curve_median_hz(pitch, plot->from_us, plot->to_us) > 0));
}

static void draw_curve_sample(MeloEasel *easel)
{
    melo_sign_draw(easel, &(MeloSign){.outline = "M -8 2 C -5 2 -5 -2 -2 -2 C 1 -2 1 1 4 0 L 8 -1"}, 0, 0);
}

static void draw_note_sample(MeloEasel *easel)
{
    melo_easel_box(easel, -8, -2.3, 16, 4.6);
    melo_easel_tone(easel, 0.24);
    melo_easel_box(easel, -7.7, -2, 15.4, 4);
}

static void add_key(MeloColumn *column, const Systems *systems)
{
    const MeloScore *score = column->score;
    if (systems->has_pitch && melo_document_curve(score->document, MELO_PITCH_CURVE))
        melo_column_add_key(column,
                            (MeloKeyEntry){.draw = draw_curve_sample, .meaning = _("pitch as measured")});
    for (guint t = 0; t < score->tiers->len; t++) {
        const MeloTier *tier = score->tiers->pdata[t];
        const MeloEvent *event;
        for (gsize i = melo_score_first(score, tier);
             melo_score_holds(score, event = melo_events_at(tier->events, i)); i++) {
            const MeloSign *sign = melo_tier_is_ornaments(tier) ? melo_sign_of(event) : NULL;
            if (sign)
                melo_column_add_key(column, (MeloKeyEntry){sign, .meaning = _(sign->meaning)});
            if (tier->kind == MELO_TIER_NOTES && event->hz > 0)
                melo_column_add_key(column, (MeloKeyEntry){.draw = draw_note_sample, .meaning = _("a note")});
            if (event->hz > 0 && !*event->label)
                melo_column_add_key(
                    column, (MeloKeyEntry){.symbol = "+12", .meaning = _("cents from the named pitch")});
        }
    }
}

static bool lay_out(MeloColumn *column, GError **error)
{
    const MeloScore *score = column->score;
    Systems *systems = column->kept = g_new0(Systems, 1);
    column->free_kept = g_free;
    MeloPitchPlot *full = &systems->plot;
    systems->score = score;
    systems->has_pitch = melo_plot_fit(full, score);
    systems->has_spectrogram = melo_score_option_is(score, "spectrogram", "yes") && score->source;
    if (melo_score_option_is(score, "spectrogram", "yes") && !score->source)
        melo_format_note(column->notes, _("Without the recording there is no spectrogram."));
    if (systems->has_spectrogram && !systems->has_pitch)
        *full = (MeloPitchPlot){.low_hz = 50, .high_hz = 8000};
    /* Under a narrow range, such as a drone's, a spectrogram is worth showing only with its harmonics. */
    if (systems->has_spectrogram && full->high_hz < 2 * full->low_hz)
        full->high_hz = 8 * full->low_hz;
    full->width = column->width - GUTTER;
    full->to_us = line_length(score, full->width);
    if (systems->has_pitch || systems->has_spectrogram)
        full->height = MIN(SEMITONE_HEIGHT * melo_cents(full->high_hz, full->low_hz) / 100,
                           systems->has_pitch ? TALLEST_PLOT : 90);
    for (gsize line = 0; melo_progress_check(column->progress, error); line++) {
        const MeloPitchPlot plot = plot_of_line(systems, line);
        const bool is_last = plot.to_us >= score->to_us;
        if (has_content(systems, &plot)) {
            const MeloBlock block = {draw_system(systems, column->easel, &plot, G_MAXINT),
                                     12,
                                     false,
                                     plot.to_us,
                                     draw_block,
                                     systems,
                                     line};
            g_array_append_val(column->blocks, block);
        }
        if (is_last) {
            add_key(column, systems);
            return true;
        }
    }
    return false;
}

static void draw_strip(const MeloScore *score, MeloEasel *easel, MeloStrip strip)
{
    enum {
        ROWS = 2,
        ROW_HEIGHT = 21
    };

    Systems systems = {score, {strip.from_us, strip.to_us, .width = strip.width}};
    guint cursor = 0;
    const int label_rows = 1 + (melo_score_next_tier(score, MELO_ROLE_WORDS, &cursor) != NULL);
    systems.has_pitch = melo_plot_fit(&systems.plot, score);
    if (systems.has_pitch)
        systems.plot.height =
            MAX(30, strip.height - RULER_HEIGHT - label_rows * ROW_HEIGHT - (score->grid ? 8 : 0));
    draw_system(&systems, easel, &systems.plot, ROWS);
}

const MeloNotationClass melo_proportional_notation = {lay_out, draw_strip, EVENT_WIDTH};
