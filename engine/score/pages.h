/* A score laid out on paper: heading, systems, key and footnotes. One thread at a time may use it. */
#pragma once

#include "base/progress.h"
#include "score/easel.h"
#include "score/score.h"

typedef struct MeloPages MeloPages;

/* Takes the score. Lines about what it cannot show are added to `notes`, which may be NULL. */
MeloPages *melo_pages_new(MeloScore *score, GString *notes, MeloProgress *progress, GError **error);
void melo_pages_free(MeloPages *pages);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloPages, melo_pages_free)

const MeloScore *melo_pages_score(const MeloPages *pages);
int melo_pages_count(const MeloPages *pages);
/* In points. */
void melo_pages_size(const MeloPages *pages, double *width, double *height);
/* Pages count from 0. */
void melo_pages_draw(MeloPages *pages, int page, cairo_t *cr);
/* The page on white, as a new image. */
cairo_surface_t *melo_pages_image(MeloPages *pages, int page, double dpi);
