#include "formats/xml.h"

#include "base/text.h"
#include "formats/exchange.h"

#include <libxml/xmlreader.h>

struct MeloXml {
    xmlTextReader *reader;
    GPtrArray *strings;
    char *fault;
    int fault_line;
};

/* A declared encoding counts only for bytes that are not Unicode, since editors convert a file and leave its
 * declaration. */
static char *decode(const MeloImport *import, GError **error)
{
    gsize size;
    const char *bytes = g_bytes_get_data(import->bytes, &size);
    if (!melo_import_check_size(import, size, error))
        return NULL;
    g_autofree char *head = g_strndup(size ? bytes : "", MIN(size, 100));
    const char *declared = g_str_has_prefix(head, "<?xml") ? strstr(head, "encoding=") : NULL;
    if (declared && !melo_detail_get(import->options, "encoding") && declared[strlen("encoding=")] &&
        !g_utf8_validate_len(bytes, size, NULL)) {
        declared += strlen("encoding=\"");
        g_autofree char *encoding =
            g_strndup(declared, strspn(declared, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "-_"));
        const bool western =
            g_ascii_strncasecmp(encoding, "UTF", 3) == 0 || g_ascii_strcasecmp(encoding, "ISO-8859-1") == 0;
        char *text = western || !*encoding
                         ? NULL
                         : g_convert(bytes, (gssize)size, "UTF-8", encoding, NULL, NULL, NULL);
        if (text)
            return text;
    }
    return melo_import_text(import, error);
}

static void blank_controls(char *text, GString *notes)
{
    for (; *text; text++)
        if ((guchar)*text < ' ' && *text != '\n' && *text != '\t' && *text != '\r') {
            *text = ' ';
            melo_format_note(notes, _("Control characters, which XML cannot hold, were replaced."));
        }
}

static void keep_fault(void *data, xmlError *fault)
{
    MeloXml *xml = data;
    if (!xml->fault && fault->level == XML_ERR_FATAL) {
        xml->fault = g_strchomp(g_utf8_make_valid(fault->message ? fault->message : "", -1));
        xml->fault_line = fault->line;
    }
}

static bool visit_all(MeloXml *xml, const MeloImport *import, const char *root, const char *kind,
                      MeloXmlFunc visit, gpointer data, GError **error)
{
    int status;
    while ((status = xmlTextReaderRead(xml->reader)) == 1) {
        if (xmlTextReaderNodeType(xml->reader) != XML_READER_TYPE_ELEMENT)
            continue;
        const char *name = (const char *)xmlTextReaderConstLocalName(xml->reader);
        const int depth = xmlTextReaderDepth(xml->reader);
        if (depth > MELO_IMPORT_MAX_DEPTH)
            return melo_import_fail(import, error, _("it is nested deeper than the limit of %d levels"),
                                    MELO_IMPORT_MAX_DEPTH);
        if (!name || (depth == 0 && !g_str_equal(name, root)))
            return melo_import_fail(import, error, _("it is not a file of %s"), kind);
        g_ptr_array_set_size(xml->strings, 0);
        if (!visit(xml, name, depth, data, error))
            return false;
    }
    if (status == 0 && !xml->fault)
        return true;
    if (xml->fault && strstr(xml->fault, "Excessive depth"))
        return melo_import_fail(import, error, _("it is nested deeper than the limit of %d levels"),
                                MELO_IMPORT_MAX_DEPTH);
    return melo_import_fail(import, error, _("its XML is broken or cut short at line %d: %s"),
                            xml->fault_line, xml->fault ? xml->fault : "?");
}

bool melo_xml_read(const MeloImport *import, const char *root, const char *kind, MeloXmlFunc visit,
                   gpointer data, GError **error)
{
    g_autofree char *text = decode(import, error);
    if (!text)
        return false;
    blank_controls(text, import->notes);
    const char *start = text + strspn(text, " \t\r\n"), *doctype = strstr(start, "<!DOCTYPE");
    if (*start != '<')
        return melo_import_fail(import, error, _("it is not a file of %s"), kind);
    if (doctype && strstr(doctype, "<!ENTITY"))
        return melo_import_fail(import, error, _("it declares XML entities, which are never loaded"));
    xmlInitParser();
    MeloXml xml = {xmlReaderForMemory(start, (int)strlen(start), NULL, "UTF-8",
                                      XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES),
                   g_ptr_array_new_with_free_func(xmlFree)};
    xmlTextReaderSetStructuredErrorHandler(xml.reader, keep_fault, &xml);
    const bool read = visit_all(&xml, import, root, kind, visit, data, error);
    xmlFreeTextReader(xml.reader);
    g_ptr_array_unref(xml.strings);
    g_free(xml.fault);
    return read;
}

static const char *keep(MeloXml *xml, xmlChar *text)
{
    if (text)
        g_ptr_array_add(xml->strings, text);
    return (const char *)text;
}

const char *melo_xml_attribute(MeloXml *xml, const char *name)
{
    return keep(xml, xmlTextReaderGetAttribute(xml->reader, (const xmlChar *)name));
}

double melo_xml_number(MeloXml *xml, const char *name, double fallback)
{
    melo_parse_number(melo_xml_attribute(xml, name), &fallback);
    return fallback;
}

const char *melo_xml_text(MeloXml *xml)
{
    const xmlNode *node = xmlTextReaderExpand(xml->reader);
    const char *text = node ? keep(xml, xmlNodeGetContent(node)) : NULL;
    return text ? text : "";
}

static void put_escaped(GString *out, GString *notes, const char *given)
{
    g_autofree char *text = g_utf8_make_valid(given ? given : "", -1);
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        if (strchr("&<>\"", *at)) {
            g_string_append(out, *at == '&' ? "&amp;" : *at == '<' ? "&lt;" : *at == '>' ? "&gt;" : "&quot;");
        } else if (strchr("\t\n\r", *at)) {
            g_string_append_printf(out, "&#%d;", *at);
        } else if (letter < ' ' || letter == 0xFFFE || letter == 0xFFFF) {
            g_string_append_unichar(out, 0xFFFD);
            melo_format_note(notes, _("Control characters, which XML cannot hold, were replaced."));
        } else {
            g_string_append_unichar(out, letter);
        }
    }
}

void melo_xml_put(GString *out, GString *notes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    for (const char *at = format; *at; at++) {
        if (*at != '%') {
            g_string_append_c(out, *at);
        } else if (*++at == 's') {
            put_escaped(out, notes, va_arg(arguments, const char *));
        } else if (*at == 'u') {
            g_string_append_printf(out, "%u", va_arg(arguments, guint));
        } else {
            g_string_append_printf(out, "%lld", va_arg(arguments, long long));
            at += strlen("ld");
        }
    }
    va_end(arguments);
}
