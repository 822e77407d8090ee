#include "transport/modules/imports.h"

#include "base/text.h"

#include <link.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

struct request {
    uintptr_t member, replacement;
    const char *name;
    bool done;
};

static bool segment_holds(const struct dl_phdr_info *library, unsigned type, uintptr_t address)
{
    for (int i = 0; i < library->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &library->dlpi_phdr[i];
        if (segment->p_type == type && address - (library->dlpi_addr + segment->p_vaddr) < segment->p_memsz)
            return true;
    }
    return false;
}

/* NOLINTBEGIN(performance-no-int-to-ptr): the loader gives addresses as numbers */
static uintptr_t dynamic_value(const struct dl_phdr_info *library, int64_t tag)
{
    for (int i = 0; i < library->dlpi_phnum; i++) {
        if (library->dlpi_phdr[i].p_type != PT_DYNAMIC)
            continue;
        const Elf64_Dyn *entry = (const Elf64_Dyn *)(library->dlpi_addr + library->dlpi_phdr[i].p_vaddr);
        for (; entry->d_tag != DT_NULL; entry++)
            if (entry->d_tag == tag)
                return entry->d_un.d_val;
    }
    return 0;
}

/* The loader makes these addresses absolute on most machines, but not on all. */
static const void *dynamic_table(const struct dl_phdr_info *library, int64_t tag)
{
    uintptr_t address = dynamic_value(library, tag);
    return (const void *)(address < library->dlpi_addr ? library->dlpi_addr + address : address);
}

static bool overwrite(const struct dl_phdr_info *library, uintptr_t slot, uintptr_t value)
{
    uintptr_t page_size = (uintptr_t)getpagesize(), page = slot & ~(page_size - 1);
    /* The loader protects the pages that end within this segment. */
    bool is_protected = segment_holds(library, PT_GNU_RELRO, page + page_size - 1);
    if (is_protected && mprotect((void *)page, page_size, PROT_READ | PROT_WRITE) != 0)
        return false;
    *(uintptr_t *)slot = value;
    if (is_protected)
        mprotect((void *)page, page_size, PROT_READ);
    return true;
}
/* NOLINTEND(performance-no-int-to-ptr) */

static void redirect_in_table(const struct dl_phdr_info *library, int64_t table, int64_t size, struct request *request)
{
    const Elf64_Sym *symbols = dynamic_table(library, DT_SYMTAB);
    const char *names = dynamic_table(library, DT_STRTAB);
    const Elf64_Rela *relocations = dynamic_table(library, table);
    size_t count = dynamic_value(library, size) / sizeof *relocations;
    for (size_t i = 0; i < count; i++) {
        size_t symbol = ELF64_R_SYM(relocations[i].r_info);
        if (symbol && text_is(names + symbols[symbol].st_name, request->name))
            request->done |= overwrite(library, library->dlpi_addr + relocations[i].r_offset, request->replacement);
    }
}

static int visit(struct dl_phdr_info *library, size_t size, void *argument)
{
    struct request *request = argument;
    (void)size;
    if (!segment_holds(library, PT_LOAD, request->member))
        return 0;
    redirect_in_table(library, DT_RELA, DT_RELASZ, request);
    redirect_in_table(library, DT_JMPREL, DT_PLTRELSZ, request);
    return 1;
}

bool imports_redirect(any_function *member, const char *name, any_function *replacement)
{
    struct request request = {.member = (uintptr_t)member, .replacement = (uintptr_t)replacement, .name = name};
    dl_iterate_phdr(visit, &request);
    return request.done;
}
