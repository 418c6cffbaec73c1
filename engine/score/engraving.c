#include "score/engraving.h"

#include "base/files.h"
#include "score/lilypond-source.h"

#include <libxml/parser.h>

#define POINTS_PER_MM (72 / 25.4)
/* Text is shaped at this size and then scaled, since the SVG's own sizes are too small to shape exactly. */
#define SHAPING_SIZE 20.0
/* A last syllable or sign may reach this far into the margin. */
#define OVERHANG 12.0

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlDoc, xmlFreeDoc)

/* "" when absent. */
static const char *attribute(const xmlNode *node, const char *name)
{
    for (const xmlAttr *each = node->properties; each; each = each->next)
        if (g_str_equal((const char *)each->name, name) && each->children)
            return (const char *)each->children->content;
    return "";
}

static double number(const xmlNode *node, const char *name)
{
    return g_ascii_strtod(attribute(node, name), NULL);
}

/* Reads up to `most` numbers, and returns how many there were. */
static int read_numbers(const char **cursor, double *numbers, int most)
{
    for (int count = 0; count < most; count++) {
        char *end;
        *cursor += strspn(*cursor, " ,\n\t%");
        numbers[count] = g_ascii_strtod(*cursor, &end);
        if (end == *cursor)
            return count;
        *cursor = end;
    }
    return most;
}

static void transform(cairo_t *cr, const char *text)
{
    for (const char *open; (open = strchr(text, '('));) {
        const char kind = text[strspn(text, ") ,")];
        double at[3] = {0};
        text = open + 1;
        const int count = read_numbers(&text, at, 3);
        if (kind == 't') {
            cairo_translate(cr, at[0], at[1]);
        } else if (kind == 's' && at[0] != 0 && (count == 1 || at[1] != 0)) {
            cairo_scale(cr, at[0], at[count > 1]);
        } else if (kind == 'r') {
            cairo_translate(cr, at[1], at[2]);
            cairo_rotate(cr, at[0] * G_PI / 180);
            cairo_translate(cr, -at[1], -at[2]);
        }
    }
}

typedef struct {
    double x, y, start_x, start_y;
    double control_x, control_y; /* what a smooth curve mirrors */
} Pen;

static void trace_step(cairo_t *cr, Pen *pen, char step, double *at, int count)
{
    const char kind = g_ascii_toupper(step);
    for (int i = 0; step != kind && i < count; i++)
        at[i] += i % 2 || kind == 'V' ? pen->y : pen->x;
    const double x = kind == 'V' ? pen->x : at[kind == 'H' ? 0 : count - 2],
                 y = kind == 'H' ? pen->y : at[count - 1];
    if (kind == 'C')
        cairo_curve_to(cr, at[0], at[1], at[2], at[3], x, y);
    else if (kind == 'S')
        cairo_curve_to(cr, 2 * pen->x - pen->control_x, 2 * pen->y - pen->control_y, at[0], at[1], x, y);
    else
        (kind == 'M' ? cairo_move_to : cairo_line_to)(cr, x, y);
    *pen = (Pen){x,
                 y,
                 kind == 'M' ? x : pen->start_x,
                 kind == 'M' ? y : pen->start_y,
                 count >= 4 ? at[count - 4] : x,
                 count >= 4 ? at[count - 3] : y};
}

static void trace_path(cairo_t *cr, const char *text, char step)
{
    Pen pen = {0};
    while (*(text += strspn(text, " ,\n\t"))) {
        if (g_ascii_isalpha(*text))
            step = *text++;
        const char kind = g_ascii_toupper(step);
        if (kind == 'Z') {
            cairo_close_path(cr);
            pen.x = pen.start_x;
            pen.y = pen.start_y;
            step = 'L';
            continue;
        }
        double at[6];
        const int count = kind == 'C' ? 6 : kind == 'S' ? 4 : kind == 'H' || kind == 'V' ? 1 : 2;
        if (read_numbers(&text, at, count) < count)
            return;
        trace_step(cr, &pen, step, at, count);
        step = step == 'M' ? 'L' : step == 'm' ? 'l' : step;
    }
}

static void trace_shape(cairo_t *cr, const xmlNode *node)
{
    const char *name = (const char *)node->name;
    if (g_str_equal(name, "path")) {
        trace_path(cr, attribute(node, "d"), 'M');
    } else if (g_str_equal(name, "polygon")) {
        trace_path(cr, attribute(node, "points"), 'M');
        cairo_close_path(cr);
    } else if (g_str_equal(name, "line")) {
        cairo_move_to(cr, number(node, "x1"), number(node, "y1"));
        cairo_line_to(cr, number(node, "x2"), number(node, "y2"));
    } else if (g_str_equal(name, "rect")) {
        cairo_rectangle(cr, number(node, "x"), number(node, "y"), number(node, "width"),
                        number(node, "height"));
    } else if (g_str_equal(name, "circle")) {
        cairo_arc(cr, 0, 0, number(node, "r"), 0, 2 * G_PI);
    }
}

static void paint_shape(cairo_t *cr, const xmlNode *node)
{
    trace_shape(cr, node);
    if (g_str_equal(attribute(node, "fill"), "currentColor"))
        cairo_fill_preserve(cr);
    if (g_str_equal(attribute(node, "stroke"), "currentColor")) {
        double dashes[2];
        const char *pattern = attribute(node, "stroke-dasharray");
        if (read_numbers(&pattern, dashes, 2) == 2 && dashes[0] >= 0 && dashes[1] > 0)
            cairo_set_dash(cr, dashes, 2, 0);
        cairo_set_line_width(cr, number(node, "stroke-width"));
        cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
        cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
        cairo_stroke(cr);
    }
    cairo_new_path(cr);
}

static void paint_text(cairo_t *cr, MeloEasel *easel, const xmlNode *node)
{
    const double scale = number(node, "font-size") / SHAPING_SIZE;
    const char *style = melo_intern_printf("%s %s", *attribute(node, "font-weight") ? "Bold" : "",
                                           *attribute(node, "font-style") ? "Italic" : "");
    for (const xmlNode *span = node->children; span && scale > 0; span = span->next) {
        if (span->type != XML_ELEMENT_NODE || !span->children || !span->children->content)
            continue;
        g_autoptr(PangoLayout) layout =
            melo_easel_layout(easel, style, SHAPING_SIZE, (const char *)span->children->content);
        cairo_scale(cr, scale, scale);
        cairo_move_to(cr, 0, 0);
        pango_cairo_show_layout_line(cr, pango_layout_get_line_readonly(layout, 0));
        cairo_new_path(cr);
        return;
    }
}

static void paint(cairo_t *cr, MeloEasel *easel, const xmlNode *parent, int *first_bar)
{
    for (const xmlNode *node = parent->children; node; node = node->next) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        double colour[3];
        const char *shade = strchr(attribute(node, "color"), '(');
        cairo_save(cr);
        transform(cr, attribute(node, "transform"));
        if (shade && read_numbers(&(const char *){shade + 1}, colour, 3) == 3)
            cairo_set_source_rgb(cr, colour[0] / 100, colour[1] / 100, colour[2] / 100);
        if (*attribute(node, MELO_LILYPOND_BAR_ATTRIBUTE))
            *first_bar = (int)number(node, MELO_LILYPOND_BAR_ATTRIBUTE);
        if (g_str_equal((const char *)node->name, "text"))
            paint_text(cr, easel, node);
        else if (node->children)
            paint(cr, easel, node, first_bar);
        else
            paint_shape(cr, node);
        cairo_restore(cr);
    }
}

static bool replay(GBytes *svg, cairo_t *cr, MeloEasel *easel, int *first_bar)
{
    g_autoptr(xmlDoc) document =
        xmlReadMemory(g_bytes_get_data(svg, NULL), (int)g_bytes_get_size(svg), NULL, "UTF-8",
                      XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    double box[4];
    if (!root || read_numbers(&(const char *){attribute(root, "viewBox")}, box, 4) < 4 || box[2] <= 0)
        return false;
    const double scale = number(root, "width") * POINTS_PER_MM / box[2];
    cairo_scale(cr, scale, scale);
    paint(cr, easel, root, first_bar);
    return true;
}

MeloEngraving *melo_engraving_load(const char *path, MeloEasel *easel, double most_width, GError **error)
{
    g_autoptr(GBytes) svg = melo_file_load(path, error);
    if (!svg)
        return NULL;
    MeloEngraving engraving = {.first_bar = -1, .svg = svg};
    cairo_surface_t *record = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, NULL);
    cairo_t *cr = cairo_create(record);
    const bool is_read = replay(svg, cr, easel, &engraving.first_bar);
    double left, width;
    cairo_destroy(cr);
    cairo_recording_surface_ink_extents(record, &left, &engraving.top, &width, &engraving.height);
    cairo_surface_destroy(record);
    if (!is_read) {
        melo_fail(error, MELO_ERROR_INVALID, _("LilyPond failed: %s"), "SVG");
        return NULL;
    }
    engraving.scale = left + width > most_width + OVERHANG ? most_width / (left + width) : 1;
    engraving.height *= engraving.scale;
    g_bytes_ref(svg);
    return g_memdup2(&engraving, sizeof engraving);
}

void melo_engraving_free(MeloEngraving *engraving)
{
    g_bytes_unref(engraving->svg);
    g_free(engraving);
}

void melo_engraving_draw(const MeloEngraving *engraving, MeloEasel *easel)
{
    int first_bar;
    cairo_save(easel->cr);
    cairo_scale(easel->cr, engraving->scale, engraving->scale);
    cairo_translate(easel->cr, 0, -engraving->top);
    replay(engraving->svg, easel->cr, easel, &first_bar);
    cairo_restore(easel->cr);
}
