#include "cli.h"

#include "base/text.h"

static const MeloOption output_options[] = {{"output", NULL, N_("Where to write; also -o"), MELO_OPTION_FILE},
                                            {NULL}};
static const MeloOption range_options[] = {
    {"from", NULL, N_("Start of the part to work on, as seconds or h:mm:ss"), MELO_OPTION_TEXT},
    {"to", NULL, N_("End of that part"), MELO_OPTION_TEXT},
    {"channel", NULL, N_("The channel to listen to, from 1; 0 or “mix” is all of them"), MELO_OPTION_NUMBER,
     .most = 1024},
    {NULL}};
static const MeloOption profile_options[] = {
    {"as", NULL, N_("The profile"), MELO_OPTION_TEXT}, MELO_METHOD_OPTION, {NULL}};
static const MeloChoice namings[] = {{"letters"}, {"sargam"}, {"solfege"}, {"degrees"}, {"karnatic"}, {NULL}};
static const MeloOption writer_options[] = {
    {"tonic", NULL, N_("The reference pitch of the tuning, in Hz"), MELO_OPTION_NUMBER, NULL, 20, 5000},
    {"scale", NULL, N_("A number of equal steps, a built-in scale, a Scala file, or “measured”"),
     MELO_OPTION_TEXT},
    {"tala", NULL, N_("A tala or metre to lay over beats that have none"), MELO_OPTION_TEXT},
    {"naming", NULL, N_("How pitches are named"), MELO_OPTION_CHOICE, .choices = namings},
    {"format", NULL, N_("The format to write, when the extension does not say"), MELO_OPTION_TEXT},
    {"tier", NULL, N_("Write only this tier; may be repeated"), MELO_OPTION_TEXT},
    {"force", NULL, N_("Replace a project that holds hand-made work, or export a restricted one"),
     MELO_OPTION_FLAG},
    {NULL}};

/* Every list of options that the subcommand takes. */
static GPtrArray *option_lists(const MeloSubcommand *command, const MeloProfile *profile)
{
    GPtrArray *lists = g_ptr_array_new();

    const struct {
        bool taken;
        const MeloOption *list;
    } fixed[] = {{command->takes & MELO_TAKES_OUTPUT, output_options},
                 {profile != NULL, profile ? profile->options : NULL},
                 {command->takes & MELO_TAKES_PROFILE, profile_options},
                 {true, command->options},
                 {command->takes & MELO_TAKES_RANGE, range_options},
                 {command->takes & MELO_TAKES_WRITERS, writer_options}};

    for (gsize i = 0; i < G_N_ELEMENTS(fixed); i++)
        if (fixed[i].taken)
            g_ptr_array_add(lists, (gpointer)fixed[i].list);
    const MeloFormat *format;
    for (guint i = 0; (format = melo_format_at(i)); i++) {
        if (command->takes & MELO_TAKES_READERS)
            g_ptr_array_add(lists, (gpointer)format->read_options);
        if (command->takes & MELO_TAKES_WRITERS)
            g_ptr_array_add(lists, (gpointer)format->write_options);
    }
    return lists;
}

static bool find_profile(const MeloSubcommand *command, char **words, MeloArguments *arguments,
                         GError **error)
{
    const char *id = command->usual_profile;
    for (; *words && !g_str_equal(*words, "--"); words++)
        id = g_str_equal(*words, "--as")         ? words[1]
             : g_str_has_prefix(*words, "--as=") ? *words + strlen("--as=")
                                                 : id;
    if ((arguments->profile = melo_profile_find(id)))
        return true;
    g_autoptr(GString) ids = g_string_new(NULL);
    for (guint i = 0; melo_profile_at(i); i++)
        g_string_append_printf(ids, "%s%s", i ? ", " : "", melo_profile_at(i)->id);
    return id ? melo_fail(error, MELO_ERROR_USAGE, _("There is no profile “%s”; choose from %s"), id,
                          ids->str)
              : melo_fail(error, MELO_ERROR_USAGE, _("Name a profile with --as: %s"), ids->str);
}

static bool take_option(const GPtrArray *lists, char ***words, MeloArguments *arguments, GError **error)
{
    const char *word = g_str_equal(**words, "-o") ? "--output" : **words, *equals = strchr(word, '=');
    g_autofree char *id = g_strndup(word + 2, strcspn(word + 2, "="));
    const MeloOption *option = NULL;
    for (guint i = 0; i < lists->len && !option && word[1] == '-'; i++)
        option = melo_option_find(lists->pdata[i], id);
    if (!option)
        return arguments->profile
                   ? melo_fail(error, MELO_ERROR_USAGE, _("There is no option %s for the %s profile"), word,
                               arguments->profile->id)
                   : melo_fail(error, MELO_ERROR_USAGE, _("There is no option %s"), word);
    const char *value = equals ? equals + 1 : option->kind == MELO_OPTION_FLAG ? "yes" : *++*words;
    if (!value)
        return melo_fail(error, MELO_ERROR_USAGE, _("%s needs a value"), word);
    if (g_str_equal(id, "tier"))
        g_ptr_array_add(arguments->tiers, (gpointer)value);
    return melo_option_set(option,
                           g_str_equal(id, "channel") && g_ascii_strcasecmp(value, "mix") == 0 ? "0" : value,
                           &arguments->values, error);
}

static bool take_time(const MeloArguments *arguments, const char *id, MeloTime *time_us, GError **error)
{
    const char *text = melo_cli_value(arguments, id);
    return !text || melo_parse_time(text, time_us) ||
           melo_fail(error, MELO_ERROR_USAGE, _("“%s” is not a time for --%s; give seconds or h:mm:ss"), text,
                     id);
}

bool melo_cli_parse(const MeloSubcommand *command, char **words, MeloArguments *arguments, GError **error)
{
    if ((command->takes & MELO_TAKES_PROFILE) && !find_profile(command, words, arguments, error))
        return false;
    g_autoptr(GPtrArray) lists = option_lists(command, arguments->profile);
    for (bool only_inputs = false; *words; words++) {
        if (only_inputs || (*words)[0] != '-' || !(*words)[1])
            g_ptr_array_add(arguments->inputs, *words);
        else if (g_str_equal(*words, "--"))
            only_inputs = true;
        else if (!take_option(lists, &words, arguments, error))
            return false;
    }
    arguments->to_us = MELO_TIME_MAX;
    if (!take_time(arguments, "from", &arguments->from_us, error) ||
        !take_time(arguments, "to", &arguments->to_us, error))
        return false;
    if (arguments->from_us >= arguments->to_us)
        return melo_fail(error, MELO_ERROR_USAGE, _("--from must come before --to"));
    if (arguments->inputs->len < command->least_inputs || arguments->inputs->len > command->most_inputs ||
        ((command->takes & MELO_TAKES_OUTPUT) && melo_is_blank(melo_cli_value(arguments, "output"))))
        return melo_fail(error, MELO_ERROR_USAGE, _("Usage: melograph-cli %s %s"), command->name,
                         command->usage);
    return true;
}

static void print_options(const MeloOption *option, GHashTable *printed)
{
    static const char *const placeholders[] = {"", " NUMBER", " TEXT", " ", " FILE"};
    for (; option && option->id; option++) {
        if (printed && !g_hash_table_add(printed, (gpointer)option->id))
            continue;
        g_autoptr(GString) flag = g_string_new(option->id);
        g_string_append(flag, placeholders[option->kind]);
        for (const MeloChoice *choice = option->choices; choice && choice->id; choice++)
            g_string_append_printf(flag, "%s%s", choice == option->choices ? "" : "|", choice->id);
        g_print("  --%-22s %s%s%s", flag->str, option->title ? _(option->title) : "",
                option->title && option->help ? ". " : "", option->help ? _(option->help) : "");
        g_print(option->fallback ? " [%s]\n" : "\n", option->fallback);
    }
}

void melo_cli_print_help(const MeloSubcommand *command)
{
    g_print(_("Usage: melograph-cli %s %s"), command->name, command->usage);
    g_print("\n%s\n\n", _(command->summary));
    g_autoptr(GPtrArray) lists = option_lists(command, NULL);
    g_autoptr(GHashTable) printed = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < lists->len; i++)
        print_options(lists->pdata[i], printed);
    const MeloProfile *profile;
    for (guint i = 0; (command->takes & MELO_TAKES_PROFILE) && (profile = melo_profile_at(i)); i++) {
        g_print("\n--as %s: %s\n", profile->id, _(profile->summary));
        print_options(profile->options, NULL);
    }
    if (command->takes & MELO_TAKES_WRITERS)
        g_print("\n%s\n", _("Formats:"));
    const MeloFormat *format;
    for (guint i = 0; (command->takes & MELO_TAKES_WRITERS) && (format = melo_format_at(i)); i++)
        if (melo_format_writes(format))
            g_print("  %-12s .%-10s %s\n", format->id, melo_format_extension(format), _(format->title));
}
