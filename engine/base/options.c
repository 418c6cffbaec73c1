#include "base/options.h"

#include "base/text.h"

const MeloOption *melo_option_find(const MeloOption *options, const char *id)
{
    for (; options && options->id; options++)
        if (g_str_equal(options->id, id))
            return options;
    return NULL;
}

const char *melo_options_text(const MeloOption *options, const char *values, const char *id)
{
    const char *given = melo_detail_get(values, id);
    const MeloOption *option = melo_option_find(options, id);
    return !melo_is_blank(given) ? given : option ? option->fallback : NULL;
}

static const char *standard_choice(const MeloOption *option, const char *text, GError **error)
{
    static const MeloChoice flag_choices[] = {{"yes"}, {"no"}, {NULL}};
    g_autoptr(GString) all = g_string_new(NULL);
    for (const MeloChoice *choice = option->kind == MELO_OPTION_FLAG ? flag_choices : option->choices;
         choice->id; choice++) {
        if (g_ascii_strcasecmp(choice->id, text) == 0)
            return choice->id;
        g_string_append_printf(all, "%s%s", all->len ? ", " : "", choice->id);
    }
    melo_fail(error, MELO_ERROR_USAGE, _("“%s” is not a value for %s; choose from %s"), text, option->id,
              all->str);
    return NULL;
}

bool melo_option_set(const MeloOption *option, const char *text, const char **values, GError **error)
{
    double number;
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    if (option->kind == MELO_OPTION_NUMBER) {
        if (!melo_parse_number(text, &number) || number < option->least || number > option->most)
            return melo_fail(error, MELO_ERROR_USAGE,
                             _("“%s” is not a value for %s; give a number from %g to %g"), text, option->id,
                             option->least, option->most);
        text = g_ascii_formatd(digits, sizeof digits, "%.10g", number);
    } else if (option->kind == MELO_OPTION_CHOICE || option->kind == MELO_OPTION_FLAG) {
        if (!(text = standard_choice(option, text, error)))
            return false;
    }
    *values = melo_detail_set(*values, option->id, text);
    return true;
}
