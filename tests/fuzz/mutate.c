/* Changes that damage bytes, and changes that keep a text well formed but make its values absurd. */
#include "fuzz.h"

enum {
    MOST_CHANGES = 6,
    MOST_BYTES = 4 << 20,
    HEADER_BYTES = 96
};

static const char *const numbers[] = {"0",           "-1",
                                      "1",           "2",
                                      "-0",          "0.0000001",
                                      "255",         "256",
                                      "65536",       "2147483647",
                                      "2147483648",  "4294967295",
                                      "-2147483649", "9223372036854775807",
                                      "1e18",        "1e39",
                                      "1e308",       "-1e308",
                                      "1e-320",      "NaN",
                                      "3599999",     "0,5",
                                      "1:99",        ""};
static const char *const signs[] = {
    "\"",       "\n",   "\t",       ",",  ";", " ",    "\\", "%", "%00", "=", "/", "+", "-", "|",
    "(",        ")",    "[",        "]",  "{", "}",    "<",  ">", "&",   "'", ".", ":", "#", "\xEF\xBB\xBF",
    "\xFF\xFE", "\xC3", "\xCC\xA3", "धा", "𝄞", "null", "\r"};
static const guint32 words[] = {0,          1,          2,          3,          0x7F,       0x80,
                                0xFF,       0x100,      0x1000,     0x7FFF,     0xFFFF,     0x7FFFFFFF,
                                0x80000000, 0xFFFFFFFE, 0xFFFFFFFF, 0x7F800000, 0x7FC00000, 0x7F7FFFFF};

static gsize below(GRand *random, gsize limit)
{
    return limit ? (gsize)g_rand_int_range(random, 0, (gint32)limit) : 0;
}

static void replace(GString *data, gsize at, gsize length, const char *with, gsize with_length)
{
    g_autofree char *copy = g_memdup2(with, with_length);
    g_string_erase(data, (gssize)at, (gssize)MIN(length, data->len - at));
    if (with_length)
        g_string_insert_len(data, (gssize)at, copy, (gssize)with_length);
}

/* The first run of these letters from `*at` on, whole. */
static gsize find_run(const GString *data, gsize *at, const char *letters)
{
    *at += strcspn(data->str + *at, letters);
    while (*at > 0 && data->str[*at - 1] && strchr(letters, data->str[*at - 1]))
        --*at;
    return strspn(data->str + *at, letters);
}

static gsize find_line(const GString *data, gsize *at)
{
    while (*at > 0 && data->str[*at - 1] != '\n')
        --*at;
    return MIN(strcspn(data->str + *at, "\n") + 1, data->len - *at);
}

/* One id, name or line in the place of another makes cycles and dangling links. */
static void change_text(GString *data, GRand *random)
{
    static const char letters[] = G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_";
    gsize at = below(random, data->len), other = below(random, data->len), length;
    const char *text;
    switch (below(random, 8)) {
    case 0:
    case 1:
    case 2:
        text = numbers[below(random, G_N_ELEMENTS(numbers))];
        length = find_run(data, &at, g_rand_boolean(random) ? G_CSET_DIGITS : G_CSET_DIGITS ".-");
        replace(data, at, length, text, strlen(text));
        break;
    case 3:
    case 4: {
        const char *set = g_rand_boolean(random) ? letters : G_CSET_DIGITS;
        const gsize other_length = find_run(data, &other, set);
        length = find_run(data, &at, set);
        replace(data, at, length, data->str + other, other_length);
        break;
    }
    case 5:
        length = find_line(data, &at);
        replace(data, at, length, NULL, 0);
        break;
    case 6:
        length = find_line(data, &other);
        find_line(data, &at);
        replace(data, at, 0, data->str + other, length);
        break;
    default:
        text = signs[below(random, G_N_ELEMENTS(signs))];
        for (gsize count = below(random, 16) ? 1 : 300; count > 0; count--)
            replace(data, at, 0, text, strlen(text));
    }
}

static void change_bytes(GString *data, const GPtrArray *seeds, GRand *random)
{
    const gsize at = below(random, below(random, 4) ? data->len : MIN(data->len, HEADER_BYTES)),
                left = data->len - at;
    guint32 word = words[below(random, G_N_ELEMENTS(words))];
    gsize size;
    switch (below(random, 8)) {
    case 0:
        g_string_truncate(data, at);
        break;
    case 1:
        replace(data, at, 1 + below(random, 16), NULL, 0);
        break;
    case 2: {
        const char *other = g_bytes_get_data(seeds->pdata[below(random, seeds->len)], &size);
        const gsize from = below(random, size);
        if (size)
            replace(data, at, below(random, 2) * left, other + from, 1 + below(random, size - from));
        break;
    }
    case 3:
    case 4:
        word = g_rand_boolean(random) ? word : GUINT32_SWAP_LE_BE(word);
        size = (gsize)1 << below(random, 3);
        memcpy(data->str + (g_rand_boolean(random) ? at : at & ~(gsize)3), &word, MIN(left, size));
        break;
    default:
        if (left)
            data->str[at] = (char)(g_rand_boolean(random) ? below(random, 256)
                                                          : (guchar)data->str[at] ^ 1U << below(random, 8));
    }
}

GBytes *fuzz_mutate(const GPtrArray *seeds, GRand *random)
{
    gsize size;
    const char *seed = g_bytes_get_data(seeds->pdata[below(random, seeds->len)], &size);
    g_autoptr(GString) data = g_string_new_len(size ? seed : "", (gssize)size);
    const bool is_text = g_utf8_validate_len(data->str, size, NULL);
    for (gsize count = 1 + below(random, 1 + below(random, MOST_CHANGES));
         count > 0 && data->len < MOST_BYTES; count--)
        if (is_text && below(random, 6))
            change_text(data, random);
        else
            change_bytes(data, seeds, random);
    /* No spare room after the NUL, so that a sanitizer sees any read past it. */
    return g_bytes_new_take(g_memdup2(data->str, data->len + 1), data->len);
}
