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
