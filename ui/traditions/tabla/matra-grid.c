/* The bol pad's grid: a cell for each matra, with the places of the avartan in columns. Only the rows in
 * sight are drawn. */
#include "traditions/tabla/tablascope.h"
#include "widgets/paint.h"

enum {
    ROW_HEIGHT = 38,
    MARK_HEIGHT = 13,
    PLAIN_COLUMNS = 8,
    PADDING = 5
};

typedef struct {
    gsize first, count; /* matras */
    int place, columns; /* of the first column, and how many there are */
} Row;

typedef struct {
    const MeloPadState *state;
    GtkWidget *area;
    GtkAdjustment *scroll;
    GArray *rows;
    int width; /* that the rows were laid out for */
} Grid;

static void free_grid(gpointer data)
{
    g_array_unref(((Grid *)data)->rows);
    g_free(data);
}

/* An avartan too long for one row is halved until its usual matra is legible. */
static int columns_for(const MeloMetre *metre, double cell_width, int width)
{
    int columns = metre ? metre->beats : PLAIN_COLUMNS;
    while (columns > 2 && columns * cell_width > width)
        columns = (columns + 1) / 2;
    return columns;
}

static void lay_out(Grid *grid)
{
    const MeloMatras *matras = grid->state->matras;
    g_array_set_size(grid->rows, 0);
    grid->width = gtk_widget_get_width(grid->area);
    const double cell_width = 16 + 24.0 * matras->slots->len / MAX(1, matras->matras->len);
    const MeloMatra *matra;
    for (gsize i = 0; (matra = melo_matras_at(matras, i)); i++) {
        const int columns = columns_for(matra->metre, cell_width, grid->width);
        if (i == 0 || matra->metre != matra[-1].metre || matra->place != matra[-1].place + 1 ||
            matra->place % columns == 0)
            g_array_append_vals(grid->rows, &(Row){i, 0, matra->place / columns * columns, columns}, 1);
        g_array_index(grid->rows, Row, grid->rows->len - 1).count++;
    }
    const int height = gtk_widget_get_height(grid->area);
    gtk_adjustment_configure(grid->scroll, gtk_adjustment_get_value(grid->scroll), 0,
                             MAX(height, (int)grid->rows->len * ROW_HEIGHT + 1), ROW_HEIGHT, height, height);
}

static const Row *row_at(const Grid *grid, gssize index)
{
    return index >= 0 && index < grid->rows->len ? &g_array_index(grid->rows, Row, index) : NULL;
}

static gssize row_of(const Grid *grid, gsize matra)
{
    gssize low = 0, high = grid->rows->len;
    while (high - low > 1) {
        const gssize middle = (low + high) / 2;
        *(row_at(grid, middle)->first <= matra ? &low : &high) = middle;
    }
    return low;
}

static double syllable_width(const Grid *grid, const MeloMatra *matra, int part)
{
    return melo_text_width(MELO_TEXT_NORMAL,
                           melo_matra_syllable(grid->state->matras, matra, part, grid->state->devanagari)) +
           3;
}

static double word_width(const Grid *grid, const MeloMatra *matra)
{
    double width = 0;
    for (int part = 0; part < matra->parts; part++)
        width += syllable_width(grid, matra, part);
    return width;
}

static double squeeze_of(const Grid *grid, const MeloMatra *matra, double cell_width)
{
    return CLAMP((cell_width - 2 * PADDING) / word_width(grid, matra), 0.05, 1);
}

static void draw_word(const Grid *grid, cairo_t *cr, const MeloMatra *matra)
{
    double x = 0;
    for (int part = 0; part < matra->parts; part++) {
        x += part ? syllable_width(grid, matra, part - 1) : 0;
        const MeloEvent *stroke = melo_matra_stroke(grid->state->matras, matra, part);
        const bool selected =
            stroke && melo_workspace_is_selected(grid->state->window->workspace, stroke->id);
        if (selected) {
            melo_paint_colour(cr, MELO_COLOUR_SELECTED, 0.35);
            cairo_rectangle(cr, x - 2, MARK_HEIGHT, syllable_width(grid, matra, part) + 1,
                            ROW_HEIGHT - MARK_HEIGHT - 3);
            cairo_fill(cr);
        }
        if (stroke && (melo_event_is_doubtful(stroke) || stroke->origin == MELO_ORIGIN_HAND ||
                       stroke->confidence == 0)) {
            /* A hand's line is whole and a doubt's dotted, so that colour is not the only sign. */
            const bool by_hand = stroke->origin == MELO_ORIGIN_HAND;
            melo_paint_colour(cr, by_hand ? MELO_COLOUR_HAND : MELO_COLOUR_DOUBTFUL, 1);
            for (int dot = 0; dot < syllable_width(grid, matra, part) - 4; dot += by_hand ? 2 : 4)
                cairo_rectangle(cr, x + dot, ROW_HEIGHT - 5, 2, 2);
            cairo_fill(cr);
        }
        melo_paint_colour(cr, MELO_COLOUR_TEXT, stroke ? 1 : 0.45);
        melo_paint_text(cr, x, (MARK_HEIGHT + ROW_HEIGHT) / 2.0 - 2, MELO_TEXT_NORMAL,
                        melo_matra_syllable(grid->state->matras, matra, part, grid->state->devanagari));
    }
}

static void draw_cell(const Grid *grid, cairo_t *cr, gsize index, double width)
{
    const MeloMatra *matra = melo_matras_at(grid->state->matras, index);
    const int division = matra->metre ? melo_metre_division_at(matra->metre, matra->place) : -1;
    if (index == grid->state->playing) {
        melo_paint_colour(cr, MELO_COLOUR_PLAYHEAD, 0.13);
        cairo_rectangle(cr, 0, 0, width, ROW_HEIGHT);
        cairo_fill(cr);
    }
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.14);
    cairo_rectangle(cr, 0, ROW_HEIGHT - 1, width, 1);
    cairo_fill(cr);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, division < 0 ? 0.14 : 0.7);
    cairo_rectangle(cr, 0, 0, division == 0 ? 2 : 1, ROW_HEIGHT);
    cairo_fill(cr);
    if (division >= 0)
        melo_paint_text(cr, PADDING, MARK_HEIGHT / 2.0 + 1, MELO_TEXT_SMALL, matra->metre->marks[division]);
    cairo_translate(cr, PADDING, 0);
    cairo_scale(cr, squeeze_of(grid, matra, width), 1);
    draw_word(grid, cr, matra);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const Grid *grid = data;
    const double top = round(gtk_adjustment_get_value(grid->scroll));
    melo_paint_colour(cr, MELO_COLOUR_BACKGROUND, 1);
    cairo_paint(cr);
    const Row *row;
    for (gssize r = (gssize)(top / ROW_HEIGHT);
         grid->state->matras && (row = row_at(grid, r)) && r * ROW_HEIGHT < top + height; r++)
        for (gsize i = row->first; i < row->first + row->count; i++) {
            const double cell_width = floor((double)width / row->columns);
            cairo_save(cr);
            cairo_translate(cr, (melo_matras_at(grid->state->matras, i)->place - row->place) * cell_width,
                            r * ROW_HEIGHT - top);
            draw_cell(grid, cr, i, cell_width);
            cairo_restore(cr);
        }
}

static void go_to(const Grid *grid, const MeloMatra *matra, int part)
{
    const MeloEvent *stroke = NULL;
    for (int i = 0; i < matra->parts && (i <= part || !stroke); i++)
        stroke = melo_matra_stroke(grid->state->matras, matra, i)
                     ? melo_matra_stroke(grid->state->matras, matra, i)
                     : stroke;
    if (stroke)
        melo_window_go_to(grid->state->window, stroke->id);
    else
        melo_transport_seek(grid->state->window->transport, matra->from_us);
}

static const MeloMatra *matra_in(const Grid *grid, const Row *row, int column)
{
    const int skipped = melo_matras_at(grid->state->matras, row->first)->place - row->place;
    return melo_matras_at(grid->state->matras, row->first + CLAMP(column - skipped, 0, (int)row->count - 1));
}

static void on_pressed(Grid *grid, int presses, double x, double y)
{
    const Row *row = row_at(grid, (gssize)((y + gtk_adjustment_get_value(grid->scroll)) / ROW_HEIGHT));
    if (!row)
        return;
    const double cell_width = fmax(1, floor((double)grid->width / row->columns));
    const MeloMatra *matra = matra_in(grid, row, (int)(x / cell_width));
    double along = (fmod(x, cell_width) - PADDING) / squeeze_of(grid, matra, cell_width);
    int part = 0;
    while (part + 1 < matra->parts && (along -= syllable_width(grid, matra, part)) > 0)
        part++;
    gtk_widget_grab_focus(grid->area);
    go_to(grid, matra, part);
    if (presses == 2)
        melo_transport_play_range(grid->state->window->transport, matra->from_us, matra->to_us);
}

static gboolean on_key(Grid *grid, guint key, guint code, GdkModifierType modifiers)
{
    const int across = (key == GDK_KEY_Right) - (key == GDK_KEY_Left),
              down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
    if ((!across && !down) || modifiers & gtk_accelerator_get_default_mod_mask())
        return FALSE;
    const MeloMatras *matras = grid->state->matras;
    const gssize here = row_of(grid, grid->state->playing);
    const MeloMatra *matra =
        across ? melo_matras_at(matras, grid->state->playing + across)
        : row_at(grid, here + down)
            ? matra_in(grid, row_at(grid, here + down),
                       melo_matras_at(matras, grid->state->playing)->place - row_at(grid, here)->place)
            : NULL;
    if (matra)
        go_to(grid, matra, 0);
    return TRUE;
}

static gboolean on_scroll(Grid *grid, double dx, double dy)
{
    gtk_adjustment_set_value(grid->scroll, gtk_adjustment_get_value(grid->scroll) + dy * ROW_HEIGHT);
    return TRUE;
}

static void update(Grid *grid, bool changed)
{
    if (!grid->state->matras)
        return;
    if (changed)
        lay_out(grid);
    const double top = row_of(grid, grid->state->playing) * ROW_HEIGHT;
    gtk_adjustment_clamp_page(grid->scroll, top, top + ROW_HEIGHT);
    gtk_widget_queue_draw(grid->area);
}

static void on_resized(Grid *grid)
{
    update(grid, true);
}

void melo_matra_grid_update(GtkWidget *grid, bool changed)
{
    update(g_object_get_data(G_OBJECT(grid), "grid"), changed);
}

static void add_controller(Grid *grid, gpointer controller, const char *signal, GCallback handler)
{
    g_signal_connect_swapped(controller, signal, handler, grid);
    gtk_widget_add_controller(grid->area, controller);
}

GtkWidget *melo_matra_grid_new(const MeloPadState *state)
{
    Grid *grid = g_new(Grid, 1);
    *grid = (Grid){state, melo_tabla_plot_new(_("Bol Pad"), ROW_HEIGHT, draw, grid),
                   gtk_adjustment_new(0, 0, 0, 0, 0, 0), g_array_new(FALSE, FALSE, sizeof(Row))};
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    g_object_set_data_full(G_OBJECT(box), "grid", grid, free_grid);
    gtk_widget_set_focusable(grid->area, TRUE);
    gtk_box_append(GTK_BOX(box), grid->area);
    gtk_box_append(GTK_BOX(box), gtk_scrollbar_new(GTK_ORIENTATION_VERTICAL, grid->scroll));
    add_controller(grid, gtk_gesture_click_new(), "pressed", G_CALLBACK(on_pressed));
    add_controller(grid, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
    add_controller(grid, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL), "scroll",
                   G_CALLBACK(on_scroll));
    g_signal_connect_swapped(grid->area, "resize", G_CALLBACK(on_resized), grid);
    g_signal_connect_object(grid->scroll, "value-changed", G_CALLBACK(gtk_widget_queue_draw), grid->area,
                            G_CONNECT_SWAPPED);
    return box;
}
