/* XML, read as a stream of elements and written with users' text escaped. Nothing outside the file is ever
 * loaded, and a file that declares entities is refused. */
#pragma once

#include "formats/format.h"

typedef struct MeloXml MeloXml;

/* Called at each element's start tag; `depth` is 0 for the root. */
typedef bool (*MeloXmlFunc)(MeloXml *xml, const char *name, int depth, gpointer data, GError **error);

/* Fails unless the root element is `root`; `kind`, such as "ELAN", names the format in that message. */
bool melo_xml_read(const MeloImport *import, const char *root, const char *kind, MeloXmlFunc visit,
                   gpointer data, GError **error);

/* Of the element being visited. They last until the next; an absent attribute is NULL. */
const char *melo_xml_attribute(MeloXml *xml, const char *name);
double melo_xml_number(MeloXml *xml, const char *name, double fallback);
const char *melo_xml_text(MeloXml *xml);

/* As printf, with only %s, escaped for text or attributes, %u and %lld. Control characters, which XML cannot
 * hold, become U+FFFD with a note. */
void melo_xml_put(GString *out, GString *notes, const char *format, ...) G_GNUC_PRINTF(3, 4);
