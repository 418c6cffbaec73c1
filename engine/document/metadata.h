/* Who and what a recording is, and who may hear it. */
#pragma once

#include "base/base.h"

typedef enum {
    MELO_FIELD_TITLE,
    MELO_FIELD_PERFORMERS,
    MELO_FIELD_INSTRUMENTS,
    MELO_FIELD_COMMUNITY,
    MELO_FIELD_LANGUAGE,
    MELO_FIELD_PLACE,
    MELO_FIELD_DATE,
    MELO_FIELD_RECORDIST,
    MELO_FIELD_TRANSCRIBER,
    MELO_FIELD_ARCHIVE_ID,
    MELO_FIELD_RIGHTS,
    MELO_FIELD_ACCESS_NOTE,
    MELO_FIELD_NOTES,
    MELO_FIELD_COUNT,
} MeloField;

typedef struct {
    const char *fields[MELO_FIELD_COUNT]; /* interned; NULL or "" when unknown */
    bool restricted;
} MeloMetadata;

/* The key in files, such as "archive_id". */
const char *melo_field_id(MeloField field);
/* The translated name for people. */
const char *melo_field_title(MeloField field);
bool melo_metadata_equal(const MeloMetadata *a, const MeloMetadata *b);
/* Takes from `other` what is still unknown here, and its restriction. */
void melo_metadata_fill(MeloMetadata *metadata, const MeloMetadata *other);
