#include "cli.h"

#include "document/compare.h"

#include <jansson.h>

static json_t *describe(const MeloDocument *document, const MeloTier *first, const MeloTier *second,
                        MeloTime window_us)
{
    g_autoptr(MeloComparison) comparison =
        melo_compare(first->events, second->events, &document->tuning, window_us);
    json_t *confusions = json_array();
    for (guint i = 0; i < comparison->confusions->len; i++) {
        const MeloConfusion *confusion = &g_array_index(comparison->confusions, MeloConfusion, i);
        json_array_append_new(confusions, json_pack("{sssssi}", "a", confusion->names[0], "b",
                                                    confusion->names[1], "count", confusion->count));
    }
    const guint *counts = comparison->counts;
    return json_pack("{sssssisisisisfsfso}", "a", first->name, "b", second->name, "matches",
                     counts[MELO_AGREES], "confused", counts[MELO_NAMED_OTHERWISE], "only_in_a",
                     counts[MELO_ONLY_IN_FIRST], "only_in_b", counts[MELO_ONLY_IN_SECOND], "onset_f",
                     melo_comparison_f(comparison, false), "label_f", melo_comparison_f(comparison, true),
                     "confusions", confusions);
}

/* The tier of the same name or, when either file has only one, that one and the other's first. */
static const MeloTier *counterpart(const MeloDocument *first, guint index, const MeloDocument *second,
                                   const char *asked)
{
    const MeloTier *named =
        melo_document_tier_named(second, asked ? asked : melo_document_tier_at(first, index)->name);
    if (named || asked)
        return named;
    const MeloTier *only = melo_document_tier_at(second, 0);
    return only && !melo_document_tier_named(first, only->name) &&
                   (melo_document_tier_count(first) == 1 || melo_document_tier_count(second) == 1)
               ? only
               : NULL;
}

static bool run(const MeloArguments *arguments, GError **error)
{
    g_autoptr(MeloDocument) first =
        melo_format_read(melo_cli_input(arguments, 0), arguments->values, NULL, error);
    g_autoptr(MeloDocument) second =
        first ? melo_format_read(melo_cli_input(arguments, 1), arguments->values, NULL, error) : NULL;
    if (!second)
        return false;
    const char *tier_name = melo_cli_value(arguments, "tier"),
               *other_name = melo_cli_value(arguments, "with");
    const MeloTime window_us = melo_time(melo_detail_get_number(arguments->values, "window", 0.05));
    json_t *tiers = json_array();
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(first, i)); i++) {
        const MeloTier *other = counterpart(first, i, second, other_name);
        const bool chosen = tier_name ? g_str_equal(tier->name, tier_name)
                                      : i == 0 || (other && other->name == tier->name && !other_name);
        if (other && chosen)
            json_array_append_new(tiers, describe(first, tier, other, window_us));
    }
    const bool any = json_array_size(tiers) > 0;
    json_t *report = json_pack("{sfso}", "window", melo_seconds(window_us), "tiers", tiers);
    if (any) {
        json_dumpf(report, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(4));
        fputc('\n', stdout);
    }
    json_decref(report);
    return any || melo_fail_file(
                      error, MELO_ERROR_INVALID, melo_cli_input(arguments, 1),
                      _("no tier here has its like in the other file; name a pair with --tier and --with"));
}

static const MeloOption options[] = {
    {"tier", NULL, N_("The tier of A; otherwise all that share a name"), MELO_OPTION_TEXT},
    {"with", NULL, N_("The tier of B"), MELO_OPTION_TEXT},
    {"window", NULL, N_("How far apart two starts may lie, in seconds"), MELO_OPTION_NUMBER, "0.05", 0, 10},
    {NULL},
};

const MeloSubcommand melo_compare_subcommand = {
    "compare",
    "A B",
    N_("Measure the agreement between two transcriptions, as JSON"),
    2,
    2,
    MELO_TAKES_READERS,
    .options = options,
    .run = run};
