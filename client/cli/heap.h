// Tunes glibc's heap for one short run.
//
// A run allocates and frees the same large arrays many times over, and page faults would be much of
// it. So freed memory is kept, and heaps are given huge pages where the system has them. Pages that
// are never touched cost nothing.
#pragma once

#include <cstddef>
#include <thread>

namespace hindsight::cli {

void TuneHeap();

// Has another thread take the page faults of the heap's first `size` bytes.
[[nodiscard]] std::jthread FaultHeapIn(std::size_t size);

// Every further thread allocates from an arena of its own. This readies some for `threads` in all.
void TuneArenas(int threads);

}  // namespace hindsight::cli
