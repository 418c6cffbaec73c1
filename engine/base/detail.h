/* Details: "key=value" pairs joined by ";", with "%", ";" and "=" percent-encoded inside them.
 * Every string returned is interned. A NULL detail counts as an empty one. */
#pragma once

#include "base/base.h"

/* NULL when the key is absent. */
const char *melo_detail_get(const char *detail, const char *key);
double melo_detail_get_number(const char *detail, const char *key, double fallback);

/* The detail with the key set, in its old place if it had one. A NULL value removes it. */
G_GNUC_WARN_UNUSED_RESULT const char *melo_detail_set(const char *detail, const char *key, const char *value);
G_GNUC_WARN_UNUSED_RESULT const char *melo_detail_set_number(const char *detail, const char *key,
                                                             double value, int decimals);

/* Steps through the pairs. Start with `*cursor` set to the detail. */
bool melo_detail_next(const char **cursor, const char **key, const char **value);

/* `detail` with every pair of `over` set in it. */
G_GNUC_WARN_UNUSED_RESULT const char *melo_detail_merge(const char *detail, const char *over);
