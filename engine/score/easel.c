#include "score/easel.h"

/* The Indic families are named outright, or their marks land on dotted circles. */
#define FAMILIES                                                                                             \
    "Noto Serif,Noto Serif Devanagari,Noto Serif Tamil,Noto Serif Telugu,Noto Serif Kannada,Noto "           \
    "Music,serif"
/* Plainly lighter than black, yet dark enough to survive a photocopier. */
#define UNCHECKED_TONE 0.55

enum {
    MOST_LAYOUTS = 2000
};

static const struct {
    const char *style;
    double size;
} faces[MELO_FACE_COUNT] = {{"", 6},      {"", 7.5}, {"Italic", 7.5}, {"", 9}, {"Italic", 9},
                            {"Bold", 10}, {"", 11},  {"Bold", 17},    {"", 20}};

MeloEasel *melo_easel_new(void)
{
    MeloEasel *easel = g_new0(MeloEasel, 1);
    easel->paper = (MeloInk){1, 1, 1};
    /* The default font map belongs to one thread, and an easel may be handed to another. */
    g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();
    easel->context = pango_font_map_create_context(fonts);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(easel->context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(easel->context, FALSE);
    for (int i = 0; i < MELO_FACE_COUNT; i++)
        easel->layouts[i] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    return easel;
}

void melo_easel_free(MeloEasel *easel)
{
    for (int i = 0; i < MELO_FACE_COUNT; i++)
        g_hash_table_unref(easel->layouts[i]);
    g_object_unref(easel->context);
    g_free(easel);
}

void melo_easel_tone(MeloEasel *easel, double strength)
{
    const MeloInk ink = easel->ink, paper = easel->paper;
    if (easel->cr)
        cairo_set_source_rgb(easel->cr, paper.red + strength * (ink.red - paper.red),
                             paper.green + strength * (ink.green - paper.green),
                             paper.blue + strength * (ink.blue - paper.blue));
}

void melo_easel_event(MeloEasel *easel, const MeloEvent *event, double x, double y, double width,
                      double height)
{
    if (!easel->cr)
        return;
    MeloInk ink;
    if (easel->highlight && easel->highlight(event, &ink, easel->highlight_data))
        cairo_set_source_rgb(easel->cr, ink.red, ink.green, ink.blue);
    else
        melo_easel_tone(easel,
                        easel->greys_unchecked && event->origin == MELO_ORIGIN_MACHINE ? UNCHECKED_TONE : 1);
    if (!easel->hits)
        return;
    MeloHit hit = {event->id, x, y, x + width, y + height};
    cairo_user_to_device(easel->cr, &hit.left, &hit.top);
    cairo_user_to_device(easel->cr, &hit.right, &hit.bottom);
    g_array_append_val(easel->hits, hit);
}

void melo_easel_line(MeloEasel *easel, double x, double y, double to_x, double to_y, double thickness)
{
    if (!easel->cr)
        return;
    cairo_set_line_width(easel->cr, thickness);
    cairo_move_to(easel->cr, x, y);
    cairo_line_to(easel->cr, to_x, to_y);
    cairo_stroke(easel->cr);
}

void melo_easel_box(MeloEasel *easel, double x, double y, double width, double height)
{
    if (!easel->cr)
        return;
    cairo_rectangle(easel->cr, x, y, width, height);
    cairo_fill(easel->cr);
}

void melo_easel_dot(MeloEasel *easel, double x, double y, double radius)
{
    if (!easel->cr)
        return;
    cairo_arc(easel->cr, x, y, radius, 0, 2 * G_PI);
    cairo_fill(easel->cr);
}

void melo_easel_tie(MeloEasel *easel, double x, double to_x, double y, double depth)
{
    if (!easel->cr)
        return;
    const double shoulder = MIN((to_x - x) / 4, 8), inner = depth - copysign(1.0, depth);
    cairo_move_to(easel->cr, x, y);
    cairo_curve_to(easel->cr, x + shoulder, y + depth, to_x - shoulder, y + depth, to_x, y);
    cairo_curve_to(easel->cr, to_x - shoulder, y + inner, x + shoulder, y + inner, x, y);
    cairo_fill(easel->cr);
}

static PangoLayout *new_layout(MeloEasel *easel, const char *families, const char *style, double size,
                               const char *text)
{
    PangoLayout *layout = pango_layout_new(easel->context);
    g_autoptr(PangoFontDescription) font = pango_font_description_from_string(style);
    pango_font_description_set_family(font, families);
    pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_text(layout, text, -1);
    return layout;
}

PangoLayout *melo_easel_layout(MeloEasel *easel, const char *style, double size, const char *text)
{
    return new_layout(easel, FAMILIES, style, size, text);
}

static PangoLayoutLine *line_of(MeloEasel *easel, MeloFace face, const char *text)
{
    PangoLayout *layout = g_hash_table_lookup(easel->layouts[face], text);
    if (!layout) {
        if (g_hash_table_size(easel->layouts[face]) >= MOST_LAYOUTS)
            g_hash_table_remove_all(easel->layouts[face]);
        g_autofree char *flat = g_strdelimit(g_strdup(text), "\n\r\t", ' ');
        layout = new_layout(easel, face == MELO_FACE_MUSIC ? "Noto Music" : FAMILIES, faces[face].style,
                            faces[face].size, flat);
        pango_layout_set_single_paragraph_mode(layout, TRUE);
        g_hash_table_insert(easel->layouts[face], g_strdup(text), layout);
    }
    return pango_layout_get_line_readonly(layout, 0);
}

double melo_easel_width(MeloEasel *easel, MeloFace face, const char *text)
{
    PangoRectangle extent;
    pango_layout_line_get_extents(line_of(easel, face, text), NULL, &extent);
    return (double)extent.width / PANGO_SCALE;
}

void melo_easel_text(MeloEasel *easel, double x, double baseline, MeloFace face, double align,
                     const char *text)
{
    if (!easel->cr || melo_is_blank(text))
        return;
    cairo_move_to(easel->cr, x - align * melo_easel_width(easel, face, text), baseline);
    pango_cairo_show_layout_line(easel->cr, line_of(easel, face, text));
    cairo_new_path(easel->cr);
}

void melo_easel_text_within(MeloEasel *easel, double x, double baseline, MeloFace face, double room,
                            const char *text)
{
    if (!easel->cr || melo_is_blank(text))
        return;
    const double scale = CLAMP(room / MAX(melo_easel_width(easel, face, text), 1), 0.05, 1);
    cairo_save(easel->cr);
    cairo_translate(easel->cr, x, baseline);
    cairo_scale(easel->cr, scale, scale);
    melo_easel_text(easel, 0, 0, face, MELO_CENTRE, text);
    cairo_restore(easel->cr);
}

GStrv melo_easel_wrap(MeloEasel *easel, MeloFace face, double width, const char *text)
{
    g_autoptr(PangoLayout) layout = melo_easel_layout(easel, faces[face].style, faces[face].size, text);
    pango_layout_set_width(layout, (int)(width * PANGO_SCALE));
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    GPtrArray *lines = g_ptr_array_new();
    for (const GSList *each = pango_layout_get_lines_readonly(layout); each; each = each->next) {
        const PangoLayoutLine *line = each->data;
        g_ptr_array_add(
            lines, g_strchomp(g_strndup(pango_layout_get_text(layout) + line->start_index, line->length)));
    }
    g_ptr_array_add(lines, NULL);
    return (GStrv)g_ptr_array_free(lines, FALSE);
}

double melo_face_leading(MeloFace face)
{
    return 1.35 * faces[face].size;
}
