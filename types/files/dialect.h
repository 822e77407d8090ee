/* Respells the IDL that other vendors' compilers take, word by word, so that idlc reads it as they do. Whether the text
 * is valid is left to idlc. */
#pragma once

/* The result has the same lines, no comments and no wide characters; RTI's comments such as //@key have become
 * annotations, and the annotations that do not change a sample's bytes are gone. Use free(). */
char *dialect_to_plain(const char *text);
