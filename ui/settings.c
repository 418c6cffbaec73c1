#include "settings.h"

/* The schema beside the program wins, so that a build or a moved install never reads an older one. */
static GSettingsSchema *find_schema(void)
{
    static const char *const places[] = {"../data", "../share/glib-2.0/schemas"};
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *home = g_path_get_dirname(program ? program : ".");
    for (gsize i = 0; i < G_N_ELEMENTS(places); i++) {
        g_autofree char *folder = g_build_filename(home, places[i], NULL);
        g_autoptr(GSettingsSchemaSource) source =
            g_settings_schema_source_new_from_directory(folder, NULL, FALSE, NULL);
        GSettingsSchema *schema = source ? g_settings_schema_source_lookup(source, MELO_APP_ID, FALSE) : NULL;
        if (schema)
            return schema;
    }
    return NULL;
}

GSettings *melo_settings(void)
{
    static GSettings *settings;
    if (!settings) {
        g_autoptr(GSettingsSchema) schema = find_schema();
        settings = schema ? g_settings_new_full(schema, NULL, NULL) : g_settings_new(MELO_APP_ID);
    }
    return settings;
}
