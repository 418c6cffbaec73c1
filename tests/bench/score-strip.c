/* Prints the processor time that the score pane takes to draw a view, and to take up an edit, in a document
 * of 1,000 events and in one of 100,000. */
#include "score/notation.h"

#include <time.h>

enum {
    FRAMES = 60,
    WIDTH = 1200,
    HEIGHT = 150
};

#define GAP_US (150 * MELO_MS)

static MeloDocument *document_of(int count)
{
    MeloDocument *document = melo_document_new();
    const MeloId notes = melo_document_add_tier(document, "notes", MELO_TIER_NOTES)->id,
                 beats = melo_document_add_tier(document, "beats", MELO_TIER_BEATS)->id;
    for (int i = 0; i < count; i++) {
        melo_document_add_event(document, notes,
                                &(MeloEvent){.start_us = i * GAP_US,
                                             .end_us = (i + 1) * GAP_US,
                                             .hz = melo_hz(100.0 * (i * 5 % 17), 294)});
        if (i % 4 == 0)
            melo_document_add_event(
                document, beats,
                &(MeloEvent){.start_us = i * GAP_US, .end_us = i * GAP_US, .detail = i ? NULL : "metre=4/4"});
    }
    return document;
}

static double milliseconds_since(clock_t start)
{
    return 1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void measure(const MeloDocument *document, const char *options, MeloEasel *easel,
                    cairo_surface_t *image)
{
    double taking_up = 0, drawing = 0;
    for (int frame = -FRAMES; frame < FRAMES; frame++) {
        clock_t start = clock();
        g_autoptr(MeloScore) score = melo_score_new_view(document, 0, options);
        taking_up += frame >= 0 ? milliseconds_since(start) : 0;
        const MeloTime from_us = melo_document_length(document) / 2 + frame * GAP_US;
        const MeloStrip strip = {from_us, from_us + 8 * MELO_SECOND, WIDTH, HEIGHT, 0};
        score->from_us = strip.from_us - MELO_SECOND;
        score->to_us = strip.to_us + MELO_SECOND;
        start = clock();
        easel->cr = cairo_create(image);
        melo_notation_class(score->notation)->draw_strip(score, easel, strip);
        g_clear_pointer(&easel->cr, cairo_destroy);
        drawing += frame >= 0 ? milliseconds_since(start) : 0;
    }
    g_print("%-24s %7zu notes  draw %.2f ms  edit %.2f ms\n", options,
            melo_events_count(melo_document_tier_at(document, 0)->events), drawing / FRAMES,
            taking_up / FRAMES);
}

int main(void)
{
    static const char *const notations[] = {"notation=proportional", "notation=bhatkhande", "notation=sargam",
                                            "notation=staff"};
    melo_init();
    g_autoptr(MeloEasel) easel = melo_easel_new();
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, WIDTH, HEIGHT);
    for (int count = 1000; count <= 100000; count *= 100) {
        g_autoptr(MeloDocument) document = document_of(count);
        for (gsize i = 0; i < G_N_ELEMENTS(notations); i++)
            measure(document, notations[i], easel, image);
    }
    cairo_surface_destroy(image);
    return 0;
}
