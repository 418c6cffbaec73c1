#include "timeline/tiles.h"

#include "dsp/fft.h"
#include "dsp/statistics.h"
#include "settings.h"

#include <stdatomic.h>

/* 96 tiles are some eight screens, and 30 MB at most. Zoom levels lie half an octave apart. */
enum {
    COLUMNS = 128,
    MAX_TILES = 96,
    LEVELS_PER_OCTAVE = 2,
    HEIGHT_STEP = 32
};

/* The brightest colour stands this far above the recording's level. */
#define HEADROOM_DB 8.0f

/* Everything that decides a tile's pixels. */
typedef struct {
    const MeloSource *source;
    double low_hz, high_hz;
    gint64 index;
    int level, height, window_ms, shape, range_db, linear;
} Key;

typedef struct {
    Key key;
    cairo_surface_t *image;   /* NULL until it has been painted */
    cairo_surface_t *painted; /* the worker's, until it hands it over */
    atomic_bool wanted;
    bool queued;
    GWeakRef lane;
} Tile;

struct MeloTiles {
    GQueue all; /* the latest used first */
};

static double column_us(int level)
{
    return exp2((double)level / LEVELS_PER_OCTAVE);
}

static void clear_tile(gpointer data)
{
    Tile *tile = data;
    melo_source_unref((MeloSource *)tile->key.source);
    g_clear_pointer(&tile->image, cairo_surface_destroy);
    g_weak_ref_clear(&tile->lane);
}

static void release_tile(gpointer tile)
{
    g_atomic_rc_box_release_full(tile, clear_tile);
}

static void drop_tile(gpointer tile)
{
    ((Tile *)tile)->wanted = false;
    release_tile(tile);
}

/* A row that covers many bins takes their greatest, so that no partial falls between rows. */
static float row_magnitude(const MeloFft *fft, float low_bin, float high_bin)
{
    const float middle = (low_bin + high_bin) / 2;
    const int below = (int)middle;
    if (below + 1 >= fft->bins)
        return 0;
    float magnitude =
        fft->magnitudes[below] + (middle - below) * (fft->magnitudes[below + 1] - fft->magnitudes[below]);
    for (int bin = (int)low_bin + 1; bin <= MIN((int)high_bin, fft->bins - 1); bin++)
        magnitude = MAX(magnitude, fft->magnitudes[bin]);
    return magnitude;
}

static cairo_surface_t *paint_tile(const Tile *tile)
{
    const Key *key = &tile->key;
    const int rate = melo_source_rate(key->source), window_size = MAX(16, rate * key->window_ms / 1000);
    const double hop = column_us(key->level) * rate / MELO_SECOND,
                 first = ((double)key->index * COLUMNS + 0.5) * hop;
    const bool in_one_read = hop < window_size;
    g_autoptr(MeloFft) fft = melo_fft_new(melo_fft_size_for(window_size * 3 / 2), window_size, key->shape);
    const gsize count = (in_one_read ? (gsize)(hop * COLUMNS) : 0) + window_size + 2;
    g_autofree float *samples = g_new(float, count);
    g_autofree float *edges = g_new(float, key->height + 1);
    g_autofree float *column = g_new(float, key->height);
    const MeloViewport axis = {.low_hz = key->low_hz, .high_hz = key->high_hz, .linear = key->linear};
    for (int y = 0; y <= key->height; y++)
        edges[y] = melo_viewport_hz(&axis, y, key->height) * fft->size / rate;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, COLUMNS, key->height);
    guint32 *pixels = (guint32 *)(gpointer)cairo_image_surface_get_data(image);
    const float gain = 1 / melo_source_level(key->source);
    for (int x = 0; x < COLUMNS && tile->wanted; x++) {
        if (x == 0 || !in_one_read)
            melo_source_read(key->source, rate, llround(first + x * hop) - window_size / 2, count, samples);
        melo_fft_analyse(fft, samples + window_size / 2 + (in_one_read ? lround(x * hop) : 0));
        for (int y = 0; y < key->height; y++)
            column[y] = 1e-9f + gain * row_magnitude(fft, edges[y + 1], edges[y]);
        melo_log_all(column, key->height);
        for (int y = 0; y < key->height; y++)
            pixels[y * COLUMNS + x] =
                melo_heat_pixel(1 + (20 / (float)G_LN10 * column[y] - HEADROOM_DB) / key->range_db);
        if (x + 1 < COLUMNS)
            continue;
        cairo_surface_mark_dirty(image);
        return image;
    }
    cairo_surface_destroy(image);
    return NULL;
}

static gboolean hand_over(gpointer data)
{
    Tile *tile = data;
    g_autoptr(GtkWidget) lane = g_weak_ref_get(&tile->lane);
    tile->image = g_steal_pointer(&tile->painted);
    tile->queued = false;
    if (lane && tile->wanted)
        gtk_widget_queue_draw(lane);
    release_tile(tile);
    return G_SOURCE_REMOVE;
}

static void work(gpointer data, gpointer unused)
{
    Tile *tile = data;
    tile->painted = tile->wanted ? paint_tile(tile) : NULL;
    g_idle_add_full(G_PRIORITY_DEFAULT, hand_over, tile, NULL);
}

static bool same_look(const Key *a, const Key *b)
{
    return a->source == b->source && a->low_hz == b->low_hz && a->high_hz == b->high_hz &&
           a->level == b->level && a->height == b->height && a->window_ms == b->window_ms &&
           a->shape == b->shape && a->range_db == b->range_db && a->linear == b->linear;
}

static Tile *want_tile(MeloTiles *tiles, const Key *key, MeloLane *lane)
{
    static GThreadPool *workers;
    if (!workers)
        workers = g_thread_pool_new(work, NULL, CLAMP((int)g_get_num_processors() - 1, 1, 4), FALSE, NULL);
    GList *link = tiles->all.head;
    while (link &&
           !(((Tile *)link->data)->key.index == key->index && same_look(&((Tile *)link->data)->key, key)))
        link = link->next;
    Tile *tile = link ? link->data : g_atomic_rc_box_new0(Tile);
    if (link)
        g_queue_delete_link(&tiles->all, link);
    else {
        tile->key = *key;
        melo_source_ref(key->source);
        g_weak_ref_init(&tile->lane, lane);
    }
    g_queue_push_head(&tiles->all, tile);
    tile->wanted = true;
    if (!tile->image && !tile->queued) {
        tile->queued = true;
        g_thread_pool_push(workers, g_atomic_rc_box_acquire(tile), NULL);
    }
    return tile;
}

static double left_of(const Key *key, int columns, const MeloViewport *view)
{
    return round((((double)key->index * COLUMNS + columns) * column_us(key->level) - view->left_us) /
                 view->us_per_pixel);
}

/* Paints the part of a tile that lies between two columns of the lane, stretched to the present view. */
static void paint(const Tile *tile, const MeloCanvas *canvas, double from_x, double to_x)
{
    const double left = left_of(&tile->key, 0, canvas->view),
                 right = left_of(&tile->key, COLUMNS, canvas->view);
    const double top = melo_viewport_y(canvas->view, tile->key.high_hz, canvas->height),
                 bottom = melo_viewport_y(canvas->view, tile->key.low_hz, canvas->height);
    if (MIN(right, to_x) <= MAX(left, from_x) || right - left > 64 * COLUMNS)
        return;
    cairo_t *cr = canvas->cr;
    cairo_save(cr);
    cairo_rectangle(cr, MAX(left, from_x), 0, MIN(right, to_x) - MAX(left, from_x), canvas->height);
    cairo_translate(cr, left, top);
    cairo_scale(cr, (right - left) / COLUMNS, (bottom - top) / tile->key.height);
    cairo_set_source_surface(cr, tile->image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
    cairo_fill(cr);
    cairo_restore(cr);
}

/* Until a tile comes, the latest ones made for another zoom stand in for it. */
static void paint_stand_ins(const MeloTiles *tiles, const Key *key, const MeloCanvas *canvas)
{
    double from_x = MAX(0, left_of(key, 0, canvas->view));
    const double to_x = MIN(canvas->width, left_of(key, COLUMNS, canvas->view));
    cairo_set_source_rgb(canvas->cr, 0, 0, 0);
    cairo_rectangle(canvas->cr, from_x, 0, to_x - from_x, canvas->height);
    cairo_fill(canvas->cr);
    for (const GList *link = tiles->all.head; link && from_x < to_x;) {
        const Tile *other = link->data;
        const double right = left_of(&other->key, COLUMNS, canvas->view);
        link = link->next;
        if (!other->image || other->key.source != key->source || other->key.linear != key->linear ||
            left_of(&other->key, 0, canvas->view) > from_x || right <= from_x)
            continue;
        paint(other, canvas, from_x, to_x);
        from_x = right;
        link = tiles->all.head;
    }
}

/* Left to itself, the window is long enough to part low harmonics, and short where the pitches are high. */
static int window_ms_for(const MeloViewport *view)
{
    const int chosen_ms = g_settings_get_int(melo_settings(), "spectrogram-window-ms");
    return chosen_ms ? chosen_ms : (int)CLAMP(1150 / pow(view->low_hz * view->high_hz, 0.25), 20, 120);
}

void melo_tiles_draw(MeloTiles *tiles, const MeloCanvas *canvas)
{
    const MeloViewport *view = canvas->view;
    GSettings *settings = melo_settings();
    Key key = {canvas->window->workspace->source,
               view->low_hz,
               view->high_hz,
               0,
               (int)ceil(LEVELS_PER_OCTAVE * log2(view->us_per_pixel)),
               (canvas->height / HEIGHT_STEP + 1) * HEIGHT_STEP,
               window_ms_for(view),
               g_settings_get_enum(settings, "spectrogram-window-shape"),
               g_settings_get_int(settings, "spectrogram-range-db"),
               view->linear};
    for (GList *link = tiles->all.head; link; link = link->next) {
        Tile *tile = link->data;
        if (!same_look(&tile->key, &key) || left_of(&tile->key, COLUMNS, view) < 0 ||
            left_of(&tile->key, 0, view) > canvas->width)
            tile->wanted = false;
    }
    guint visible = 0;
    for (key.index = (gint64)(view->left_us / column_us(key.level) / COLUMNS);
         left_of(&key, 0, view) < canvas->width; key.index++, visible++) {
        const Tile *tile = want_tile(tiles, &key, canvas->lane);
        if (tile->image)
            paint(tile, canvas, 0, canvas->width);
        else
            paint_stand_ins(tiles, &key, canvas);
    }
    for (GList *link = tiles->all.head, *next; link; link = next) {
        const Tile *tile = link->data;
        next = link->next;
        if (!tile->wanted && !tile->image) {
            release_tile(link->data);
            g_queue_delete_link(&tiles->all, link);
        }
    }
    while (tiles->all.length > MAX(MAX_TILES, 2 * visible))
        drop_tile(g_queue_pop_tail(&tiles->all));
}

MeloTiles *melo_tiles_new(void)
{
    return g_new0(MeloTiles, 1);
}

void melo_tiles_free(gpointer data)
{
    g_queue_clear_full(&((MeloTiles *)data)->all, drop_tile);
    g_free(data);
}
