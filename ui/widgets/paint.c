#include "widgets/paint.h"

#include <adwaita.h>

enum {
    MAX_CACHED_LAYOUTS = 4096,
    LONGEST_TEXT_CHARS = 200
};

static GdkRGBA from_hex(guint32 hex, double alpha)
{
    return (GdkRGBA){(hex >> 16) / 255.0f, (hex >> 8 & 0xff) / 255.0f, (hex & 0xff) / 255.0f, alpha};
}

static bool is_dark(void)
{
    return adw_style_manager_get_dark(adw_style_manager_get_default());
}

GdkRGBA melo_colour(MeloColour colour, double alpha)
{
    /* From the GNOME palette. */
    static const guint32 colours[2][MELO_COLOUR_COUNT] = {
        {0xffffff, 0x241f31, 0x3d5a80, 0x1c71d8, 0xc64600, 0x1b8553, 0x813d9c, 0xe01b24},
        {0x1e1e1e, 0xf6f5f4, 0x8fb3dc, 0x62a0ea, 0xffa348, 0x57e389, 0xdc8add, 0xf66151}};
    return from_hex(colours[is_dark()][colour], alpha);
}

void melo_paint_colour(cairo_t *cr, MeloColour colour, double alpha)
{
    const GdkRGBA rgba = melo_colour(colour, alpha);
    gdk_cairo_set_source_rgba(cr, &rgba);
}

void melo_paint_series(cairo_t *cr, int index, double alpha)
{
    static const MeloColour series[] = {MELO_COLOUR_MACHINE,  MELO_COLOUR_DOUBTFUL, MELO_COLOUR_HAND,
                                        MELO_COLOUR_SELECTED, MELO_COLOUR_PLAYHEAD, MELO_COLOUR_TEXT};
    melo_paint_colour(cr, series[(guint)index % G_N_ELEMENTS(series)], alpha);
}

guint32 melo_heat_pixel(float level)
{
    /* Nine even samples of the "magma" map by Smith and van der Walt (CC0). */
    static const guint32 stops[] = {0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a,
                                    0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf, 0xfcfdbf};
    const float place = level > 0 ? MIN(level, 1) * 8 : 0;
    const guint32 below = stops[(int)place], above = stops[(int)place + 1],
                  part = (guint32)(256 * (place - (int)place));
    const guint32 red_blue = ((below & 0xff00ff) * (256 - part) + (above & 0xff00ff) * part) >> 8,
                  green = ((below & 0xff00) * (256 - part) + (above & 0xff00) * part) >> 8;
    return 0xff000000 | (red_blue & 0xff00ff) | (green & 0xff00);
}

static PangoLayout *layout_for(MeloTextStyle style, const char *text)
{
    static const char *const fonts[] = {"Cantarell, Noto Sans, Noto Sans Devanagari 11px",
                                        "Cantarell, Noto Sans, Noto Sans Devanagari 13px",
                                        "Cantarell, Noto Sans, Noto Sans Devanagari Bold 13px"};
    static GHashTable *caches[MELO_TEXT_STYLE_COUNT];
    static PangoContext *context;
    if (!context)
        context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    if (!caches[style])
        caches[style] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    PangoLayout *layout = g_hash_table_lookup(caches[style], text);
    if (layout)
        return layout;
    if (g_hash_table_size(caches[style]) >= MAX_CACHED_LAYOUTS)
        g_hash_table_remove_all(caches[style]);
    g_autoptr(PangoFontDescription) font = pango_font_description_from_string(fonts[style]);
    g_autofree char *shown = g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), LONGEST_TEXT_CHARS));
    layout = pango_layout_new(context);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_text(layout, g_strdelimit(shown, "\n\r\t", ' '), -1);
    g_hash_table_insert(caches[style], g_strdup(text), layout);
    return layout;
}

void melo_paint_text(cairo_t *cr, double x, double y, MeloTextStyle style, const char *text)
{
    /* By the baseline, so that every script sits on the same line. */
    cairo_move_to(cr, round(x), round(y + (style == MELO_TEXT_SMALL ? 4 : 5)));
    pango_cairo_show_layout_line(cr, pango_layout_get_line_readonly(layout_for(style, text), 0));
    cairo_new_path(cr);
}

double melo_text_width(MeloTextStyle style, const char *text)
{
    int width;
    pango_layout_get_pixel_size(layout_for(style, text), &width, NULL);
    return width;
}
