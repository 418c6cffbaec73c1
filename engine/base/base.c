#include "base/base.h"

#include "base/paths.h"

#include <locale.h>

GQuark melo_error_quark(void)
{
    return g_quark_from_static_string("melo-error-quark");
}

bool melo_fail(GError **error, MeloError code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(MELO_ERROR, code, format, arguments));
    va_end(arguments);
    return false;
}

bool melo_fail_file(GError **error, MeloError code, const char *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *name = g_filename_display_name(path);
    return melo_fail(error, code, "%s: %s", name, cause);
}

/* Not GLib's quarks: their table leaks a whole copy of itself for every 2,048 strings. */
const char *melo_intern(const char *text)
{
    static GMutex lock;
    static GStringChunk *strings;
    g_mutex_lock(&lock);
    if (!strings)
        strings = g_string_chunk_new(1 << 16);
    const char *interned = g_string_chunk_insert_const(strings, text ? text : "");
    g_mutex_unlock(&lock);
    return interned;
}

const char *melo_intern_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return melo_intern(text);
}

void melo_init(void)
{
    setlocale(LC_ALL, "");
    /* The plain C locale would print every name outside ASCII as question marks. */
    if (g_strcmp0(setlocale(LC_CTYPE, NULL), "C") == 0)
        setlocale(LC_CTYPE, "C.UTF-8");
    bindtextdomain(GETTEXT_PACKAGE, melo_locale_dir());
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
}
