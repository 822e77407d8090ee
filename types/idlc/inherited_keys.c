/* Cyclone's public header dds_opcodes.h lists the words of each instruction. */
#include "types/idlc/inherited_keys.h"

#include "base/memory.h"
#include "base/text.h"

#include <dds/version.h>

#define BASE_MEMBER "parent."

/* Where the message's instruction starts, after the header's two, and where its jump lies. */
enum { MEMBER_AT = 4, JUMP_AT = MEMBER_AT + 2, FURTHEST_JUMP = INT16_MAX };

bool inherited_keys_need_adopting(const struct descriptor *message)
{
    if (DDS_VERSION_MAJOR > 0 || message->key_count == 0 || message->word_count < 2)
        return false;
    if (DDS_OP(message->words[0]) == DDS_OP_PLC)
        return DDS_PLM_FLAGS(message->words[1]) & DDS_OP_FLAG_BASE;
    uint32_t first = message->words[DDS_OP(message->words[0]) == DDS_OP_DLC];
    return DDS_OP_TYPE(first) == DDS_OP_VAL_EXT && (first & DDS_OP_FLAG_BASE);
}

struct appender {
    struct descriptor *descriptor;
    size_t word_capacity, name_capacity;
};

static void append(struct appender *appender, uint32_t word, const char *name)
{
    struct descriptor *descriptor = appender->descriptor;
    size_t count = ++descriptor->word_count;
    descriptor->words = grow(descriptor->words, &appender->word_capacity, count, sizeof *descriptor->words);
    descriptor->names = grow(descriptor->names, &appender->name_capacity, count, sizeof *descriptor->names);
    descriptor->words[count - 1] = word;
    descriptor->names[count - 1] = name ? strdup(name) : NULL;
}

/* A key is a path of offsets among the instructions. The sample's has one more step, in front. */
static bool append_key(struct appender *appender, const char *member, const struct descriptor *message,
                       dds_key_descriptor_t key)
{
    struct descriptor *sample = appender->descriptor;
    size_t at = key.m_offset, steps = at < message->word_count ? DDS_OP_LENGTH(message->words[at]) : 0;
    if (steps == 0 || at + steps >= message->word_count)
        return false;
    const char *path = key.m_name;
    while (strncmp(path, BASE_MEMBER, strlen(BASE_MEMBER)) == 0)
        path += strlen(BASE_MEMBER);
    char name[1024];
    TEXT_FORMAT(name, "%s.%s", member, path);
    sample->keys[sample->key_count++] = (dds_key_descriptor_t){strdup(name), (uint32_t)sample->word_count, key.m_idx};
    append(appender, DDS_OP_KOF | (uint32_t)(steps + 1), NULL);
    append(appender, MEMBER_AT, NULL);
    for (size_t step = 1; step <= steps; step++)
        append(appender, message->words[at + step], NULL);
    return true;
}

bool inherited_keys_adopt(struct descriptor *sample, const char *member, const struct descriptor *message,
                          struct error *error)
{
    struct appender appender = {sample, sample->word_count, sample->word_count};
    size_t start = sample->word_count;
    bool fits = start > JUMP_AT && start - MEMBER_AT <= FURTHEST_JUMP && sample->key_count == 0;
    if (fits) {
        sample->words[MEMBER_AT] |= DDS_OP_FLAG_KEY | DDS_OP_FLAG_MU;
        sample->words[JUMP_AT] = (sample->words[JUMP_AT] & ~(uint32_t)UINT16_MAX) | (uint32_t)(start - MEMBER_AT);
        sample->flags |= message->flags;
    }
    for (size_t i = 0; fits && i < message->word_count; i++)
        append(&appender, message->words[i], message->names[i]);
    for (uint32_t i = 0; fits && i < message->key_count; i++)
        fits = append_key(&appender, member, message, message->keys[i]);
    return fits || refuse(error, "ddsweep cannot apply the keys that this type inherits\n"
                                 "  move the base's members into the struct itself, in a copy of the file");
}
