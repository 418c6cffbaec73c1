/* Ornament signs on their notes. */
#include "traditions/whistle/whistle.h"

#include "timeline/timeline.h"
#include "traditions/whistle/sign.h"
#include "window/features.h"

/* Signs on narrower notes would run into one another. */
enum {
    NARROWEST_PIXELS = 7,
    SIGN_RISE = 10
};

bool melo_is_wind_tier(const MeloTier *tier)
{
    return tier && tier->kind == MELO_TIER_NOTES &&
           (g_str_equal(tier->profile, "whistle") || g_str_equal(tier->profile, "flute"));
}

const MeloTier *melo_wind_tier(MeloWindow *window)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(melo_workspace_document(window->workspace), i)); i++)
        if (melo_is_wind_tier(tier))
            return tier;
    return NULL;
}

bool melo_has_wind_tier(MeloWindow *window)
{
    return window->has_document && melo_wind_tier(window);
}

/* The spectrogram is dark in either style, but brightest just where the signs stand. */
static void draw_sign(cairo_t *cr, MeloOrnament kind, double x, double y)
{
    const double half_width = melo_ornament_has_parts(kind) ? 9 : 6;
    cairo_rectangle(cr, round(x) - half_width, round(y) - 7, 2 * half_width, 14);
    cairo_set_source_rgba(cr, 0, 0, 0, 0.75);
    cairo_fill(cr);
    cairo_set_source_rgb(cr, 1, 1, 1);
    melo_paint_ornament(cr, kind, x, y);
}

/* A line either side of the sign shows how far the parts reach. */
static void draw_over_parts(const MeloCanvas *canvas, MeloOrnament kind, const MeloEvent *event, double y)
{
    const double left = round(melo_viewport_x(canvas->view, event->start_us)),
                 right = round(melo_viewport_x(canvas->view, event->end_us));
    const double arm = floor((right - left) / 2) - MELO_SIGN_WIDTH;
    draw_sign(canvas->cr, kind, (left + right) / 2, y);
    if (arm <= 0)
        return;
    cairo_rectangle(canvas->cr, left, round(y), arm, 1);
    cairo_rectangle(canvas->cr, right - arm, round(y), arm, 1);
    cairo_rectangle(canvas->cr, left, round(y), 1, 4);
    cairo_rectangle(canvas->cr, right - 1, round(y), 1, 4);
    cairo_fill(canvas->cr);
}

static void draw_signs(const MeloCanvas *canvas, const MeloTier *ornaments, const MeloEvent *note,
                       const graphene_rect_t *box)
{
    const MeloEvent *found[MELO_ORNAMENT_KINDS];
    melo_ornaments_of_note(ornaments, note, found);
    const double y = box->origin.y - SIGN_RISE;
    double x = box->origin.x + 6;
    for (MeloOrnament kind = MELO_ORNAMENT_CUT; kind < MELO_ORNAMENT_KINDS; kind++) {
        if (!found[kind] || melo_ornament_is_part(ornaments, found[kind]))
            continue;
        if (melo_ornament_has_parts(kind))
            draw_over_parts(canvas, kind, found[kind], y - SIGN_RISE - 4);
        else if (kind == MELO_ORNAMENT_BREATH)
            draw_sign(canvas->cr, kind, box->origin.x + box->size.width + 5, y);
        else {
            draw_sign(canvas->cr, kind, x, y);
            x += MELO_SIGN_WIDTH;
        }
    }
}

static void decorate(const MeloCanvas *canvas, const MeloTier *tier, const MeloEvent *note,
                     const graphene_rect_t *box, bool on_pitch_axis)
{
    if (!on_pitch_axis || !melo_is_wind_tier(tier) || box->size.width < NARROWEST_PIXELS)
        return;
    const MeloTier *ornaments = melo_ornaments_tier(canvas->document, tier);
    if (ornaments && !ornaments->hidden)
        draw_signs(canvas, ornaments, note, box);
    MeloWind wind;
    if (note->hz > 0 && melo_wind_of_tier(tier, &wind) &&
        melo_wind_outside(melo_wind_fingering(&wind, note->hz))) {
        cairo_set_source_rgb(canvas->cr, 1, 0.75, 0.2);
        melo_paint_text(canvas->cr, box->origin.x + 1, box->origin.y + box->size.height + SIGN_RISE,
                        MELO_TEXT_BOLD, "!");
    }
}

void melo_whistle_attach(MeloWindow *window)
{
    melo_timeline_add_decoration(window->timeline, decorate);
    melo_wind_editing_attach(window);
    melo_wind_bands_attach(window);
    melo_wind_summary_attach(window);
}
