#include "score/proportional.h"

#include "base/text.h"

#include <pango/pangocairo.h>

enum {
    MARGIN = 48,
    HEADING = 50,
    PITCH_HEIGHT = 90,
    ROW = 14,
    SYSTEM_SECONDS = 8
};

#define LOWEST_HZ 60.0
#define SPAN_CENTS 6000.0

static void show_text(cairo_t *cr, double x, double y, const char *font, const char *text)
{
    g_autoptr(PangoLayout) layout = pango_cairo_create_layout(cr);
    g_autoptr(PangoFontDescription) description = pango_font_description_from_string(font);
    pango_layout_set_font_description(layout, description);
    pango_layout_set_text(layout, text, -1);
    cairo_move_to(cr, x, y);
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
}

static double system_height(const MeloProportional *score)
{
    return PITCH_HEIGHT + ROW * (2.0 + melo_document_tier_count(score->document));
}

static int systems_per_page(const MeloProportional *score)
{
    return MAX(1, (int)((score->height - 2 * MARGIN - HEADING) / system_height(score)));
}

int melo_proportional_page_count(const MeloProportional *score)
{
    return (score->to_us - score->from_us) / (SYSTEM_SECONDS * MELO_SECOND) / systems_per_page(score) + 1;
}

static void draw_system(const MeloProportional *score, cairo_t *cr, MeloTime from_us, double top)
{
    const MeloTime to_us = from_us + SYSTEM_SECONDS * MELO_SECOND;
    const double scale = (score->width - 2 * MARGIN) / (double)(to_us - from_us),
                 bottom = top + ROW + PITCH_HEIGHT;
    for (MeloTime time_us = from_us; time_us < to_us; time_us += MELO_SECOND)
        show_text(cr, MARGIN + (time_us - from_us) * scale, top, "Noto Sans 6px",
                  melo_clock_text(time_us, 0).text);
    const MeloCurve *pitch = melo_document_curve(score->document, MELO_PITCH_CURVE);
    for (gsize i = pitch ? melo_curve_frame(pitch, from_us) : 0; pitch && i < melo_curve_frame(pitch, to_us);
         i++) {
        if (melo_curve_hz(pitch, i) > 0)
            cairo_line_to(cr, MARGIN + (melo_curve_time(pitch, i) - from_us) * scale,
                          bottom -
                              melo_cents(melo_curve_hz(pitch, i), LOWEST_HZ) / SPAN_CENTS * PITCH_HEIGHT);
        else
            cairo_new_sub_path(cr);
    }
    cairo_set_line_width(cr, 0.5);
    cairo_stroke(cr);
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint t = 0; (tier = melo_document_tier_at(score->document, t)); t++)
        for (gsize i = melo_events_first_from(tier->events, from_us);
             !tier->hidden && (event = melo_events_at(tier->events, i)) && event->start_us < to_us; i++) {
            const double x = MARGIN + (event->start_us - from_us) * scale;
            if (event->hz > 0)
                cairo_rectangle(cr, x,
                                bottom - melo_cents(event->hz, LOWEST_HZ) / SPAN_CENTS * PITCH_HEIGHT - 1,
                                (MIN(event->end_us, to_us) - event->start_us) * scale, 2);
            cairo_rectangle(cr, x, bottom + t * ROW, 0.5, ROW - 3);
            cairo_fill(cr);
            show_text(cr, x + 1, bottom + t * ROW, "Noto Sans 7px",
                      melo_document_event_name(score->document, event));
        }
}

void melo_proportional_draw_page(const MeloProportional *score, cairo_t *cr, int page)
{
    show_text(cr, MARGIN, MARGIN, "Noto Serif 18px", melo_document_title(score->document));
    for (int i = 0; i < systems_per_page(score); i++) {
        const MeloTime from_us =
            score->from_us + (page * systems_per_page(score) + i) * (SYSTEM_SECONDS * MELO_SECOND);
        if (from_us < score->to_us)
            draw_system(score, cr, from_us, MARGIN + HEADING + i * system_height(score));
    }
}
