#include "transport/cyclone/governance.h"

#include "base/text.h"

#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <openssl/err.h>
#include <openssl/pkcs7.h>

/* NULL if it cannot be read. The signed part has a MIME header of its own before the XML. */
static xmlDoc *read_signed(const char *path)
{
    BIO *file = BIO_new_file(path, "r"), *content = NULL;
    PKCS7 *signature = file ? SMIME_read_PKCS7(file, &content) : NULL;
    char *text = NULL;
    long length = content ? BIO_get_mem_data(content, &text) : 0;
    const char *start = length > 0 ? memchr(text, '<', (size_t)length) : NULL;
    xmlDoc *document = NULL;
    if (start)
        document = xmlReadMemory(start, (int)(text + length - start), NULL, NULL,
                                 XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    PKCS7_free(signature);
    BIO_free(content);
    BIO_free(file);
    ERR_clear_error();
    return document;
}

bool governance_requires_authentication(const char *path, uint32_t domain_id)
{
    char question[512];
    /* The first rule that names the domain is the one that holds. */
    TEXT_FORMAT(
        question,
        "boolean(//domain_rule[domains/id = %u or domains/id_range[min <= %u and max >= %u]][1]"
        "[allow_unauthenticated_participants[translate(normalize-space(), 'FALSE', 'false') = 'false' or . = 0]]"
        "[rtps_protection_kind[translate(normalize-space(), 'none', 'NONE') != 'NONE']])",
        domain_id, domain_id, domain_id);
    xmlDoc *document = read_signed(path);
    xmlXPathContext *context = document ? xmlXPathNewContext(document) : NULL;
    xmlXPathObject *answer = context ? xmlXPathEval((const xmlChar *)question, context) : NULL;
    bool strict = answer && answer->boolval;
    xmlXPathFreeObject(answer);
    xmlXPathFreeContext(context);
    xmlFreeDoc(document);
    return strict;
}
