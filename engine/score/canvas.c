#include "score/canvas.h"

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

MeloCanvas *melo_canvas_new(void)
{
    MeloCanvas *canvas = g_new0(MeloCanvas, 1);
    canvas->paper = (MeloInk){1, 1, 1};
    /* The default font map belongs to one thread, and a canvas may be handed to another. */
    g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();
    canvas->context = pango_font_map_create_context(fonts);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(canvas->context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(canvas->context, FALSE);
    for (int i = 0; i < MELO_FACE_COUNT; i++)
        canvas->layouts[i] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    return canvas;
}

void melo_canvas_free(MeloCanvas *canvas)
{
    for (int i = 0; i < MELO_FACE_COUNT; i++)
        g_hash_table_unref(canvas->layouts[i]);
    g_object_unref(canvas->context);
    g_free(canvas);
}

void melo_canvas_tone(MeloCanvas *canvas, double strength)
{
    const MeloInk ink = canvas->ink, paper = canvas->paper;
    if (canvas->cr)
        cairo_set_source_rgb(canvas->cr, paper.red + strength * (ink.red - paper.red),
                             paper.green + strength * (ink.green - paper.green),
                             paper.blue + strength * (ink.blue - paper.blue));
}

void melo_canvas_event(MeloCanvas *canvas, const MeloEvent *event, double x, double y, double width,
                       double height)
{
    if (!canvas->cr)
        return;
    MeloInk ink;
    if (canvas->highlight && canvas->highlight(event, &ink, canvas->highlight_data))
        cairo_set_source_rgb(canvas->cr, ink.red, ink.green, ink.blue);
    else
        melo_canvas_tone(
            canvas, canvas->greys_unchecked && event->origin == MELO_ORIGIN_MACHINE ? UNCHECKED_TONE : 1);
    if (!canvas->hits)
        return;
    MeloHit hit = {event->id, x, y, x + width, y + height};
    cairo_user_to_device(canvas->cr, &hit.left, &hit.top);
    cairo_user_to_device(canvas->cr, &hit.right, &hit.bottom);
    g_array_append_val(canvas->hits, hit);
}

void melo_canvas_line(MeloCanvas *canvas, double x, double y, double to_x, double to_y, double thickness)
{
    if (!canvas->cr)
        return;
    cairo_set_line_width(canvas->cr, thickness);
    cairo_move_to(canvas->cr, x, y);
    cairo_line_to(canvas->cr, to_x, to_y);
    cairo_stroke(canvas->cr);
}

void melo_canvas_box(MeloCanvas *canvas, double x, double y, double width, double height)
{
    if (!canvas->cr)
        return;
    cairo_rectangle(canvas->cr, x, y, width, height);
    cairo_fill(canvas->cr);
}

void melo_canvas_dot(MeloCanvas *canvas, double x, double y, double radius)
{
    if (!canvas->cr)
        return;
    cairo_arc(canvas->cr, x, y, radius, 0, 2 * G_PI);
    cairo_fill(canvas->cr);
}

void melo_canvas_tie(MeloCanvas *canvas, double x, double to_x, double y, double depth)
{
    if (!canvas->cr)
        return;
    const double shoulder = MIN((to_x - x) / 4, 8), inner = depth - copysign(1.0, depth);
    cairo_move_to(canvas->cr, x, y);
    cairo_curve_to(canvas->cr, x + shoulder, y + depth, to_x - shoulder, y + depth, to_x, y);
    cairo_curve_to(canvas->cr, to_x - shoulder, y + inner, x + shoulder, y + inner, x, y);
    cairo_fill(canvas->cr);
}

static PangoLayout *new_layout(MeloCanvas *canvas, const char *families, const char *style, double size,
                               const char *text)
{
    PangoLayout *layout = pango_layout_new(canvas->context);
    g_autoptr(PangoFontDescription) font = pango_font_description_from_string(style);
    pango_font_description_set_family(font, families);
    pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_text(layout, text, -1);
    return layout;
}

PangoLayout *melo_canvas_layout(MeloCanvas *canvas, const char *style, double size, const char *text)
{
    return new_layout(canvas, FAMILIES, style, size, text);
}

static PangoLayoutLine *line_of(MeloCanvas *canvas, MeloFace face, const char *text)
{
    PangoLayout *layout = g_hash_table_lookup(canvas->layouts[face], text);
    if (!layout) {
        if (g_hash_table_size(canvas->layouts[face]) >= MOST_LAYOUTS)
            g_hash_table_remove_all(canvas->layouts[face]);
        g_autofree char *flat = g_strdelimit(g_strdup(text), "\n\r\t", ' ');
        layout = new_layout(canvas, face == MELO_FACE_MUSIC ? "Noto Music" : FAMILIES, faces[face].style,
                            faces[face].size, flat);
        pango_layout_set_single_paragraph_mode(layout, TRUE);
        g_hash_table_insert(canvas->layouts[face], g_strdup(text), layout);
    }
    return pango_layout_get_line_readonly(layout, 0);
}

double melo_canvas_width(MeloCanvas *canvas, MeloFace face, const char *text)
{
    PangoRectangle extent;
    pango_layout_line_get_extents(line_of(canvas, face, text), NULL, &extent);
    return (double)extent.width / PANGO_SCALE;
}

void melo_canvas_text(MeloCanvas *canvas, double x, double baseline, MeloFace face, double align,
                      const char *text)
{
    if (!canvas->cr || melo_is_blank(text))
        return;
    cairo_move_to(canvas->cr, x - align * melo_canvas_width(canvas, face, text), baseline);
    pango_cairo_show_layout_line(canvas->cr, line_of(canvas, face, text));
    cairo_new_path(canvas->cr);
}

void melo_canvas_text_within(MeloCanvas *canvas, double x, double baseline, MeloFace face, double room,
                             const char *text)
{
    if (!canvas->cr || melo_is_blank(text))
        return;
    const double scale = CLAMP(room / MAX(melo_canvas_width(canvas, face, text), 1), 0.05, 1);
    cairo_save(canvas->cr);
    cairo_translate(canvas->cr, x, baseline);
    cairo_scale(canvas->cr, scale, scale);
    melo_canvas_text(canvas, 0, 0, face, MELO_CENTRE, text);
    cairo_restore(canvas->cr);
}

GStrv melo_canvas_wrap(MeloCanvas *canvas, MeloFace face, double width, const char *text)
{
    g_autoptr(PangoLayout) layout = melo_canvas_layout(canvas, faces[face].style, faces[face].size, text);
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
