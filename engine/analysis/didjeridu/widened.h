#pragma once

#include "analysis/profile.h"

/* The analysis with more of the recording either side, so that a range gives what the whole would. */
static inline MeloAnalysis melo_analysis_widened(const MeloAnalysis *analysis, MeloTime by_us)
{
    MeloAnalysis wider = *analysis;
    wider.from_us = MAX(0, analysis->from_us - by_us);
    wider.to_us = MIN(melo_source_length(analysis->source), analysis->to_us + by_us);
    return wider;
}
