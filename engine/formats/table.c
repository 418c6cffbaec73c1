#include "formats/table.h"

static bool needs_guard(const char *text)
{
    return *text && strchr("=+-@\t'", *text);
}

void melo_table_put_text(GString *out, const char *text)
{
    const bool quoted = strpbrk(text, ",\"\r\n") != NULL;
    if (quoted)
        g_string_append_c(out, '"');
    if (needs_guard(text))
        g_string_append_c(out, '\'');
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            g_string_append_c(out, '"');
        g_string_append_c(out, *c);
    }
    if (quoted)
        g_string_append_c(out, '"');
}

const char *melo_table_plain_text(const char *field)
{
    return field[0] == '\'' && needs_guard(field + 1) ? field + 1 : field;
}

GStrv melo_table_next_row(const char **cursor, char separator)
{
    const char *c = *cursor;
    if (!*c)
        return NULL;
    g_autoptr(GStrvBuilder) fields = g_strv_builder_new();
    g_autoptr(GString) field = g_string_new(NULL);
    for (bool more = true; more; g_string_truncate(field, 0)) {
        if (*c == '"') {
            for (c++; *c && (*c != '"' || *++c == '"'); c++)
                g_string_append_c(field, *c);
        }
        for (; *c && *c != separator && *c != '\n'; c++)
            g_string_append_c(field, *c);
        g_strv_builder_add(fields, field->str);
        more = *c == separator;
        c += *c != '\0';
    }
    *cursor = c;
    return g_strv_builder_end(fields);
}
