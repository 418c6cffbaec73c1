/* Bringing an analysis or another file into a document without touching a hand's work. */
#pragma once

#include "document/document.h"

/* Replaces the machine events that start in the range with those of the result's tier of the same name.
 * Kept: every hand-made or imported event, what another event is anchored to, and locked tiers. Left out:
 * new events that stand where a kept or a rejected one does. Curves are laid over the old ones, the
 * result's detail is merged, and its tuning is taken unless a hand chose the draft's. */
void melo_merge_analysis(MeloDocument *draft, const MeloDocument *result, MeloTime from_us, MeloTime to_us);

/* Adds each tier of `other` as a new tier, and takes its curves and the metadata that the draft lacks. */
void melo_merge_import(MeloDocument *draft, const MeloDocument *other);

/* Adds a copy of a tier of any document, even the draft itself, and returns the copy's id. */
MeloId melo_merge_copy_tier(MeloDocument *draft, const MeloTier *tier);

/* Sets the tuning as a hand's choice, which no analysis then changes. */
void melo_edit_set_tuning(MeloDocument *draft, const MeloTuning *tuning);
