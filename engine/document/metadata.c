#include "document/metadata.h"

static const struct {
    const char *id;
    const char *title;
} fields[MELO_FIELD_COUNT] = {
    {"title", N_("Title")},
    {"performers", N_("Performers")},
    {"instruments", N_("Instruments")},
    {"community", N_("Community")},
    {"language", N_("Language")},
    {"place", N_("Place")},
    {"date", N_("Date")},
    {"recordist", N_("Recordist")},
    {"transcriber", N_("Transcriber")},
    {"archive_id", N_("Archive identifier")},
    {"rights", N_("Rights")},
    {"access_note", N_("Access note")},
    {"notes", N_("Remarks")},
};

const char *melo_field_id(MeloField field)
{
    return fields[field].id;
}

const char *melo_field_title(MeloField field)
{
    return _(fields[field].title);
}

bool melo_metadata_equal(const MeloMetadata *a, const MeloMetadata *b)
{
    for (int i = 0; i < MELO_FIELD_COUNT; i++)
        if (melo_intern(a->fields[i]) != melo_intern(b->fields[i]))
            return false;
    return a->restricted == b->restricted;
}

void melo_metadata_fill(MeloMetadata *metadata, const MeloMetadata *other)
{
    for (int i = 0; i < MELO_FIELD_COUNT; i++)
        if (melo_is_blank(metadata->fields[i]))
            metadata->fields[i] = other->fields[i];
    metadata->restricted |= other->restricted;
}
