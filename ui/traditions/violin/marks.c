/* Vibrato, dynamics and hairpins, drawn about their notes on the spectrogram. */
#include "analysis/violin/vibrato.h"
#include "traditions/violin/violin.h"

enum {
    LEAST_WIDTH = 14,
    ROOMY_HEIGHT = 200, /* in a lower lane, dynamics would cover the notes below */
    WAVE_PIXELS = 8,
    LINE_HEIGHT = 12,
    HAIRPIN_OPENING = 3
};

char *melo_vibrato_text(const MeloEvent *vibrato, int parts)
{
    const double rate_hz = melo_detail_get_number(vibrato->detail, "rate", 0);
    if (rate_hz <= 0)
        return g_strdup(vibrato->label);
    g_autofree char *extent =
                        g_strdup_printf(" ±%.0f¢", melo_detail_get_number(vibrato->detail, "extent", 0)),
                    *delay = g_strdup_printf(_("after %.2f s"),
                                             melo_detail_get_number(vibrato->detail, "delay", 0));
    return g_strdup_printf("%.1f Hz%s%s%s", rate_hz, parts > 1 ? extent : "", parts > 2 ? " " : "",
                           parts > 2 ? delay : "");
}

/* The spectrogram is dark in either style, but bright where a harmonic passes. */
static void put_label(cairo_t *cr, double x, double y, const char *text)
{
    cairo_set_source_rgba(cr, 0, 0, 0, 0.6);
    cairo_rectangle(cr, x, y - LINE_HEIGHT / 2.0, ceil(melo_text_width(MELO_TEXT_SMALL, text)) + 2,
                    LINE_HEIGHT);
    cairo_fill(cr);
    cairo_set_source_rgb(cr, 1, 1, 1);
    melo_paint_text(cr, x + 1, y, MELO_TEXT_SMALL, text);
}

static void draw_vibrato(const MeloCanvas *canvas, const MeloEvent *vibrato, const graphene_rect_t *box)
{
    static const int wave[WAVE_PIXELS] = {0, -1, -2, -1, 0, 1, 2, 1};
    const double y = roundf(box->origin.y) - 7, left = MAX(box->origin.x, 0);
    const int start = MAX(-WAVE_PIXELS, melo_viewport_x(canvas->view, vibrato->start_us)),
              end = MIN(canvas->width, melo_viewport_x(canvas->view, vibrato->end_us));
    for (int x = start; x < end; x++)
        cairo_rectangle(canvas->cr, x, y + wave[(x - start) % WAVE_PIXELS], 1, 2);
    cairo_set_source_rgb(canvas->cr, 1, 1, 1);
    cairo_fill(canvas->cr);
    for (int parts = 3; parts > 0; parts--) {
        g_autofree char *text = melo_vibrato_text(vibrato, parts);
        if (left + melo_text_width(MELO_TEXT_SMALL, text) + 4 < box->origin.x + box->size.width) {
            put_label(canvas->cr, round(left), y - 10, text);
            return;
        }
    }
}

static void draw_dynamic(const MeloCanvas *canvas, const MeloEvent *note, const graphene_rect_t *box)
{
    const char *dynamic = melo_detail_get(note->detail, "dynamic"),
               *hairpin = melo_detail_get(note->detail, "hairpin");
    const double y = roundf(box->origin.y + box->size.height) + 10,
                 right = MIN(box->origin.x + box->size.width - 4, canvas->width);
    double left = roundf(MAX(box->origin.x, 0));
    if (dynamic && left + 2 * melo_text_width(MELO_TEXT_SMALL, "mp") < right) {
        put_label(canvas->cr, left, y, dynamic);
        left += melo_text_width(MELO_TEXT_SMALL, dynamic) + 6;
    }
    if (!hairpin || right - left < LEAST_WIDTH)
        return;
    const bool grows = g_str_equal(hairpin, "crescendo");
    cairo_move_to(canvas->cr, grows ? right : left, y - HAIRPIN_OPENING);
    cairo_line_to(canvas->cr, grows ? left : right, y);
    cairo_line_to(canvas->cr, grows ? right : left, y + HAIRPIN_OPENING);
    cairo_set_source_rgb(canvas->cr, 1, 1, 1);
    cairo_set_line_width(canvas->cr, 1);
    cairo_stroke(canvas->cr);
}

void melo_violin_decorate(const MeloCanvas *canvas, const MeloTier *tier, const MeloEvent *event,
                          const graphene_rect_t *box, bool on_pitch_axis)
{
    if (!on_pitch_axis || box->size.width < LEAST_WIDTH || !g_str_equal(tier->profile, "violin"))
        return;
    const MeloEvent *vibrato = melo_violin_ornament_of(canvas->document, tier, event, "vibrato");
    if (vibrato)
        draw_vibrato(canvas, vibrato, box);
    if (canvas->height >= ROOMY_HEIGHT)
        draw_dynamic(canvas, event, box);
}
