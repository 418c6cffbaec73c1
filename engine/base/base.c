#include "base/base.h"

#include "base/paths.h"

#include <locale.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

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

const char *melo_intern(const char *text)
{
#ifdef __SANITIZE_ADDRESS__
    /* GLib leaves its old table behind on purpose each time that it grows. */
    __lsan_disable();
    const char *interned = g_intern_string(text ? text : "");
    __lsan_enable();
    return interned;
#else
    return g_intern_string(text ? text : "");
#endif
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
