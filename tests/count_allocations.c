/* A preload that prints, at exit, how many allocations the process made in all, and how many its own code made. */
#include <dlfcn.h>
#include <link.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): glibc's names for its own allocator */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static atomic_ulong all, own;
static uintptr_t program_start, program_end;

static int find_program(struct dl_phdr_info *object, size_t size, void *unused)
{
    (void)size, (void)unused;
    program_start = object->dlpi_addr;
    for (int i = 0; i < object->dlpi_phnum; i++)
        if (object->dlpi_phdr[i].p_type == PT_LOAD)
            program_end = program_start + object->dlpi_phdr[i].p_vaddr + object->dlpi_phdr[i].p_memsz;
    return 1; /* the program comes first */
}

__attribute__((constructor)) static void begin(void)
{
    dl_iterate_phdr(find_program, NULL);
}

__attribute__((destructor)) static void end(void)
{
    fprintf(stderr, "allocations: %lu %lu\n", (unsigned long)all, (unsigned long)own);
}

static bool is_in_a_module(const void *code)
{
    struct dl_find_object found;
    return _dl_find_object((void *)code, &found) == 0 && strstr(found.dlfo_link_map->l_name, "/ddsweep-") &&
           strncmp(strrchr(found.dlfo_link_map->l_name, '/'), "/ddsweep-", strlen("/ddsweep-")) == 0;
}

static void note(const void *caller)
{
    all++;
    own += (program_start <= (uintptr_t)caller && (uintptr_t)caller < program_end) || is_in_a_module(caller);
}

void *malloc(size_t size)
{
    note(__builtin_return_address(0));
    return __libc_malloc(size);
}

/* C++'s operator new. Otherwise its caller would be the C++ library, and never a module. */
void *operator_new(size_t size) __asm__("_Znwm");
void *operator_new(size_t size)
{
    note(__builtin_return_address(0));
    return __libc_malloc(size ? size : 1);
}

void *calloc(size_t count, size_t size)
{
    note(__builtin_return_address(0));
    return __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
    note(__builtin_return_address(0));
    return __libc_realloc(memory, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
    note(__builtin_return_address(0));
    return __libc_memalign(alignment, size);
}
