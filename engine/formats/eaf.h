/* ELAN's annotation format. */
#pragma once

#include "formats/format.h"

/* Leads the properties that hold our metadata, and the linguistic types that name our kinds of tier. */
#define MELO_EAF_PREFIX "melograph-"

/* A tier's attributes that its detail keeps, under the same names in lower case. */
#define MELO_EAF_TIER_ATTRIBUTES                                                                             \
    {                                                                                                        \
        "PARTICIPANT", "ANNOTATOR"                                                                           \
    }

bool melo_eaf_read(const MeloImport *import, MeloDocument *document, GError **error);
