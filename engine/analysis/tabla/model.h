/* A trained stroke model: the strokes' names, and the tables of numbers that each classifier keeps. */
#pragma once

#include "base/base.h"

enum {
    MELO_MOST_STROKE_NAMES = 32
};

typedef struct {
    int count;
    const char *names[MELO_MOST_STROKE_NAMES]; /* interned */
} MeloStrokeNames;

/* The name's index, whatever its letter case. A new one is added if there is room; else -1. */
int melo_stroke_names_index(MeloStrokeNames *names, const char *name);

typedef struct {
    const char *path; /* interned, for messages */
    MeloStrokeNames names;
    GHashTable *tables;
} MeloStrokeModel;

MeloStrokeModel *melo_stroke_model_new(const MeloStrokeNames *names);
void melo_stroke_model_free(MeloStrokeModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloStrokeModel, melo_stroke_model_free)

/* Adds a table of zeros, for the caller to fill. */
float *melo_stroke_model_add(MeloStrokeModel *model, const char *table, gsize size);
/* 0 when there is no such table. */
gsize melo_stroke_model_size(const MeloStrokeModel *model, const char *table);
/* Fails unless it is there with this size. An error that is already set stands. */
const float *melo_stroke_model_table(const MeloStrokeModel *model, const char *table, gsize size,
                                     GError **error);

MeloStrokeModel *melo_stroke_model_load(const char *path, GError **error);
bool melo_stroke_model_save(const MeloStrokeModel *model, const char *path, GError **error);

/* Labelled strokes in the order played. */
typedef struct {
    gsize count;
    const float *features; /* a row for each */
    const int *labels;     /* indices of names; -1 for a stroke that is only context */
} MeloLessons;

/* The indices of at most `most` labelled strokes, by name, with rare names kept whole. */
GArray *melo_lessons_choose(const MeloLessons *lessons, int names, gsize most);
