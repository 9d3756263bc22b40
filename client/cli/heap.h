// Tunes glibc's heap for one short run.
#pragma once

#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>
#include <memory>

namespace hindsight::cli {

// A run allocates and frees the same large arrays many times over, and page faults would be much of
// it. So freed memory is kept, and the start of the heap is given huge pages where the system has
// them. Pages that are never touched cost nothing.
inline void TuneHeap() {
  constexpr std::size_t kHugePage = 2 << 20;
  constexpr std::size_t kHugeHeap = 512 << 20;
  constexpr int kUsualMostMappings = 65536;
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 * kHugeHeap);
  mallopt(M_TOP_PAD, 1 << 20);
  mallopt(M_MMAP_MAX, 0);
  if (void* const heap = std::malloc(kHugeHeap)) {
    void* start = heap;
    std::size_t size = kHugeHeap;
    if (std::align(kHugePage, 1, start, size) != nullptr) madvise(start, size, MADV_HUGEPAGE);
    std::free(heap);
  }
  mallopt(M_MMAP_MAX, kUsualMostMappings);
}

}  // namespace hindsight::cli
