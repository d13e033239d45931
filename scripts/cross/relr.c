// Debian 12's musl 1.2.3 ignores packed relocations (DT_RELR), which the C++ libraries of a musl Node use.
// Preloaded, this applies them before those libraries start. It does nothing for the addon, which loads later.
#define _GNU_SOURCE
#include <link.h>
#include <stdint.h>
#include <sys/mman.h>

enum { RELR_SIZE = 35, RELR = 36, PAGE = 4096 };

static int relocate(struct dl_phdr_info *object, size_t size, void *unused) {
  uintptr_t base = object->dlpi_addr, *entries = 0, *next = 0;
  size_t count = 0;
  for (int i = 0; i < object->dlpi_phnum; i++) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
    uintptr_t start = base + segment->p_vaddr;
    if (segment->p_type == PT_GNU_RELRO)
      mprotect((void *)(start - start % PAGE), segment->p_memsz + start % PAGE, PROT_READ | PROT_WRITE);
    if (segment->p_type != PT_DYNAMIC) continue;
    for (ElfW(Dyn) *tag = (void *)start; tag->d_tag != DT_NULL; tag++) {
      if (tag->d_tag == RELR) entries = (void *)(base + tag->d_un.d_ptr);
      if (tag->d_tag == RELR_SIZE) count = tag->d_un.d_val / sizeof *entries;
    }
  }
  // An even entry is an address. An odd one is a bitmap of the 63 words that follow.
  for (size_t i = 0; i < count; i++) {
    if (entries[i] % 2 == 0) {
      next = (void *)(base + entries[i]);
      *next++ += base;
      continue;
    }
    for (int bit = 1; bit < 64; bit++, next++)
      if (entries[i] >> bit & 1) *next += base;
  }
  return 0;
}

__attribute__((constructor)) static void start(void) { dl_iterate_phdr(relocate, 0); }
