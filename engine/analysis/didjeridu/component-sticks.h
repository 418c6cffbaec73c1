/* Clapsticks from separated components: those that the paper's measures choose, or those that a hand marked.
 *
 * Marks are kept in the detail of the tier of sticks, with the filter that they amount to, so that they mean
 * the same to a release that separates otherwise. */
#pragma once

#include "analysis/didjeridu/subspace.h"

/* The detail with `components` marked as the sticks of their passage or, if `everywhere`, of all passages. */
const char *melo_marks_set(const char *detail, const MeloSubspace *subspace, guint32 components,
                           bool everywhere);
/* The detail with no marks. */
const char *melo_marks_clear(const char *detail);
/* Whether marks decide the sticks of the passage. */
bool melo_marks_cover(const char *detail, int passage);
/* False unless the marks that cover the passage were made on these very components. */
bool melo_marks_get(const char *detail, const MeloSubspace *subspace, guint32 *components);

/* Appends a MeloEvent for each stroke of the passages that `marks` cover and, for the published method, of
 * all the others too. */
bool melo_find_component_sticks(const MeloAnalysis *analysis, const char *marks, GArray *strokes,
                                GError **error);

/* A bit for each of the components whose summed envelopes best follow the strokes; 0 if none do. */
guint32 melo_components_matching(const MeloSubspace *subspace, const MeloEvents *strokes);
