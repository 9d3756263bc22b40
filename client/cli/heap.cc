#include "client/cli/heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <functional>
#include <future>
#include <memory>
#include <span>
#include <system_error>
#include <vector>

#include "core/base/cores.h"

namespace hindsight::cli {
namespace {

constexpr std::size_t kHugePage = 2 << 20;
constexpr int kUsualMostMappings = 65536;

char* huge_heap = nullptr;  // The main thread's.

// Grows the calling thread's heap by `size`, as huge pages. Returns the first, or null.
char* ReserveHugePages(std::size_t size) {
  void* const block = std::malloc(size);
  void* start = block;
  const bool reserved = block != nullptr && std::align(kHugePage, 1, start, size) != nullptr &&
                        madvise(start, size, MADV_HUGEPAGE) == 0;
  std::free(block);
  return reserved ? static_cast<char*>(start) : nullptr;
}

// A new thread takes over the arena of one that has ended. Each of these waits for the next, so
// that all have different ones.
void ReadyArenas(std::span<void*> spacers) {
  constexpr std::size_t kMostOfArena = 60 << 20;
  if (spacers.empty()) return;
  std::async(std::launch::async, [&] {
    // An arena's header has made its first pages small ones.
    spacers[0] = std::malloc(kHugePage - (8 << 10));
    ReserveHugePages(kMostOfArena);
    ReadyArenas(spacers.subspan(1));
  }).get();
}

}  // namespace

void TuneHeap() {
  constexpr std::size_t kHugeHeap = 512 << 20;
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 * kHugeHeap);
  mallopt(M_TOP_PAD, 1 << 20);
  mallopt(M_MMAP_MAX, 0);
  huge_heap = ReserveHugePages(kHugeHeap);
  mallopt(M_MMAP_MAX, kUsualMostMappings);
}

std::jthread FaultHeapIn(std::size_t size) {
  // Another allocator, such as a sanitizer's, may have given the block back to the system.
  const auto* const heap_end = static_cast<const char*>(sbrk(0));
  if (huge_heap == nullptr || std::greater()(huge_heap + size, heap_end)) return {};
  try {
    return internal::StartOnAnotherCore([size](const std::stop_token&) {
      // A write that changes nothing. MADV_POPULATE_WRITE would lock all mappings, and in a virtual
      // machine the main thread would then wait milliseconds a page to start a thread.
      for (std::size_t done = 0; done < size; done += kHugePage)
        __atomic_fetch_or(static_cast<volatile char*>(huge_heap + done), 0, __ATOMIC_RELAXED);
    });
  } catch (const std::system_error&) {
    return {};
  }
}

void TuneArenas(int threads) {
  static std::vector<void*>& spacers = *new std::vector<void*>;
  spacers.resize(threads - 1);
  mallopt(M_MMAP_MAX, 0);
  try {
    ReadyArenas(spacers);
  } catch (const std::system_error&) {
    // The system allows no more threads, and the run does without them too.
  }
  mallopt(M_MMAP_MAX, kUsualMostMappings);
}

}  // namespace hindsight::cli
