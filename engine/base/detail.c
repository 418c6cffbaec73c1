#include "base/detail.h"

#include "base/text.h"

static const char *decode(const char *text, gsize length)
{
    g_autofree char *raw = g_strndup(text, length);
    if (!strchr(raw, '%'))
        return melo_intern(raw);
    g_autofree char *plain = g_uri_unescape_string(raw, NULL);
    return melo_intern(plain && g_utf8_validate(plain, -1, NULL) ? plain : raw);
}

static void append_encoded(GString *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("%;=", *text))
            g_string_append_printf(out, "%%%02X", *text);
        else
            g_string_append_c(out, *text);
    }
}

static void append_pair(GString *out, const char *key, const char *value)
{
    if (!value)
        return;
    if (out->len)
        g_string_append_c(out, ';');
    append_encoded(out, key);
    g_string_append_c(out, '=');
    append_encoded(out, value);
}

bool melo_detail_next(const char **cursor, const char **key, const char **value)
{
    const char *pair = *cursor ? *cursor + strspn(*cursor, ";") : "";
    if (!*pair)
        return false;
    const gsize length = strcspn(pair, ";"), key_length = strcspn(pair, ";=");
    *key = decode(pair, key_length);
    *value = key_length < length ? decode(pair + key_length + 1, length - key_length - 1) : melo_intern("");
    *cursor = pair + length;
    return true;
}

const char *melo_detail_get(const char *detail, const char *key)
{
    if (!detail || (!strstr(detail, key) && !strchr(detail, '%')))
        return NULL;
    for (const char *name, *value; melo_detail_next(&detail, &name, &value);)
        if (g_str_equal(name, key))
            return value;
    return NULL;
}

double melo_detail_get_number(const char *detail, const char *key, double fallback)
{
    melo_parse_number(melo_detail_get(detail, key), &fallback);
    return fallback;
}

const char *melo_detail_set(const char *detail, const char *key, const char *value)
{
    g_autoptr(GString) out = g_string_new(NULL);
    for (const char *name, *old; melo_detail_next(&detail, &name, &old);)
        append_pair(out, name, g_str_equal(name, key) ? g_steal_pointer(&value) : old);
    append_pair(out, key, value);
    return melo_intern(out->str);
}

const char *melo_detail_set_number(const char *detail, const char *key, double value, int decimals)
{
    return melo_detail_set(detail, key, melo_number_text(value, decimals).text);
}

const char *melo_detail_merge(const char *detail, const char *over)
{
    for (const char *key, *value; melo_detail_next(&over, &key, &value);)
        detail = melo_detail_set(detail, key, value);
    return melo_intern(detail);
}
