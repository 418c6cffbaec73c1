#include "traditions/whistle/sign.h"

#include "score/signs.h"
#include "widgets/paint.h"

/* From the score's points to pixels. */
#define SCALE 1.5

void melo_paint_ornament(cairo_t *cr, MeloOrnament ornament, double x, double y)
{
    if (ornament == MELO_ORNAMENT_TRIPLET || ornament == MELO_ORNAMENT_TRILL) {
        const char *text = ornament == MELO_ORNAMENT_TRIPLET ? "3" : "tr";
        melo_paint_text(cr, x - melo_text_width(MELO_TEXT_BOLD, text) / 2, y, MELO_TEXT_BOLD, text);
        return;
    }
    const MeloSign *sign = melo_sign_of(&(MeloEvent){.label = melo_ornament_label(ornament)});
    if (!sign)
        return;
    cairo_save(cr);
    cairo_new_path(cr);
    cairo_translate(cr, round(x), round(y));
    cairo_scale(cr, SCALE, SCALE);
    melo_sign_trace(cr, sign);
    cairo_set_line_width(cr, 1.1);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    cairo_stroke(cr);
    cairo_restore(cr);
}
