#include "score/signs.h"

static const MeloSign signs[] = {
    {"cut", NULL, N_("cut"), "M -1.2 2.5 L 1.2 -2.5"},
    {"strike", NULL, N_("strike"), "M -2 -2.2 L 0 2.2 L 2 -2.2"},
    {"roll", NULL, N_("roll"), "M -4.5 1.8 C -3 -3 3 -3 4.5 1.8"},
    {"short roll", NULL, N_("short roll"), "M -4 1.8 C -2.7 -3 2.7 -3 4 1.8 M 0 -3.5 L 0 1.5"},
    {"crann", NULL, N_("crann"), "M -4.5 2 C -3 -4 3 -4 4.5 2 M -1.6 2 L -0.8 -0.6 M 0.8 2 L 1.6 -0.6"},
    {"slide", "down", N_("slide down"),
     "M -3.5 -2.2 C -1 -2.2 1.5 -1 3.2 2.2 M 0.9 1.3 L 3.2 2.2 L 3.4 -0.3"},
    {"slide", NULL, N_("slide"), "M -3.5 2.2 C -1 2.2 1.5 1 3.2 -2.2 M 0.9 -1.3 L 3.2 -2.2 L 3.4 0.3"},
    {"breath", NULL, N_("breath"), "M 0.3 -1.2 C -1.6 -0.8 -1.2 -3 0.2 -2.6 C 1.8 -2 1.2 1 -0.8 2.2"},
    {"vibrato", NULL, N_("vibrato"), "M -5 0.9 L -3.4 -0.9 L -1.7 0.9 L 0 -0.9 L 1.7 0.9 L 3.4 -0.9 L 5 0.9"},
    {"kampita", NULL, N_("kampita (oscillation)"),
     "M -4.5 0.8 C -3.5 -2 -2.5 -2 -1.5 0 C -0.5 2 0.5 2 1.5 0 C 2.5 -2 3.5 -2 4.5 0.8"},
    {"jaru", "down", N_("irakka jaru (slide down)"), "M -2.8 -2.5 L 2.8 2.5"},
    {"jaru", NULL, N_("etra jaru (slide up)"), "M -2.8 2.5 L 2.8 -2.5"},
    {"sphurita", NULL, "sphurita", "M -0.3 -1.8 L 0.3 -1.8 M -2.3 1.6 L -1.7 1.6 M 1.7 1.6 L 2.3 1.6"},
    {"pratyahata", NULL, "pratyahata", "M -0.3 1.8 L 0.3 1.8 M -2.3 -1.6 L -1.7 -1.6 M 1.7 -1.6 L 2.3 -1.6"},
    {"nokku", NULL, "nokku", "M -3 -1.8 L -1.5 1.8 L 0 -1 L 1.5 1.8 L 3 -1.8"},
    {"odukkal", NULL, "odukkal", "M -2 -2 L 2 2 M -2 2 L 2 -2"},
    {"orikkai", NULL, "orikkai", "M -2.2 -2.4 L 0 0.4 L 2.2 -2.4 M 0 0.4 L 0 2.6"},
    {"ravai", NULL, "ravai", "M -2.2 2 L 0 -2 L 2.2 2"},
};

static bool is_called(const MeloEvent *ornament, const char *label)
{
    return g_ascii_strcasecmp(ornament->label, label) == 0;
}

const MeloSign *melo_sign_of(const MeloEvent *ornament)
{
    for (const MeloSign *sign = signs; sign < signs + G_N_ELEMENTS(signs); sign++)
        if (is_called(ornament, sign->label) &&
            (!sign->direction ||
             g_strcmp0(sign->direction, melo_detail_get(ornament->detail, "direction")) == 0))
            return sign;
    return NULL;
}

char melo_outline_next(const char **cursor, double numbers[6])
{
    *cursor += strspn(*cursor, " ");
    const char step = **cursor;
    if (!step)
        return 0;
    char *end = (char *)*cursor + 1;
    for (int i = 0; i < (step == 'C' ? 6 : 2); i++)
        numbers[i] = g_ascii_strtod(end, &end);
    *cursor = end;
    return step;
}

void melo_sign_trace(cairo_t *cr, const MeloSign *sign)
{
    double at[6];
    const char *cursor = sign->outline;
    for (char step; (step = melo_outline_next(&cursor, at));)
        if (step == 'C')
            cairo_curve_to(cr, at[0], at[1], at[2], at[3], at[4], at[5]);
        else
            (step == 'M' ? cairo_move_to : cairo_line_to)(cr, at[0], at[1]);
}

void melo_sign_draw(MeloEasel *easel, const MeloSign *sign, double x, double y)
{
    cairo_t *cr = easel->cr;
    if (!cr)
        return;
    cairo_save(cr);
    cairo_translate(cr, x, y);
    melo_sign_trace(cr, sign);
    cairo_set_line_width(cr, 0.8);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    cairo_stroke(cr);
    cairo_restore(cr);
}

void melo_ornament_draw(MeloEasel *easel, const MeloEvent *ornament, double x, double y)
{
    const MeloSign *sign = melo_sign_of(ornament);
    melo_easel_event(easel, ornament, x - 4, y - 4, 8, 8);
    if (sign)
        melo_sign_draw(easel, sign, x, y);
    else
        melo_easel_text_within(easel, x, y + 2, MELO_FACE_TINY, 26, ornament->label);
}

bool melo_tier_is_ornaments(const MeloTier *tier)
{
    return tier->kind != MELO_TIER_BEATS &&
           (g_str_has_prefix(tier->name, "ornaments") || g_str_has_prefix(tier->name, "gamakas"));
}

bool melo_ornament_is_grace(const MeloEvent *ornament)
{
    return is_called(ornament, "cut") || is_called(ornament, "strike");
}

bool melo_ornament_is_breath(const MeloEvent *ornament)
{
    return is_called(ornament, "breath");
}

bool melo_ornament_is_roll(const MeloEvent *ornament)
{
    return is_called(ornament, "roll") || is_called(ornament, "short roll") || is_called(ornament, "crann");
}

const char *melo_ornament_abbreviation(const MeloEvent *ornament)
{
    return is_called(ornament, "vibrato") ? "vib." : ornament->label;
}
