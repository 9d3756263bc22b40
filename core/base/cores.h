// The cores that threads run on.
#pragma once

#include <functional>
#include <stop_token>
#include <thread>

namespace hindsight::internal {

// Those that this process may use.
int CountCores();

// The one that the caller is on just now.
int CurrentCore();

// Lets a thread run on any of the caller's cores but `core`, if there are others; on all for −1. It
// must not have ended.
//
// In a virtual machine Linux may take an idle core for a busy one. It then starts or wakes a helper
// on the core of the thread that wants help, and leaves it there for tens of milliseconds.
void KeepOffCore(std::thread::native_handle_type thread, int core);

// A thread that is kept off the caller's present core.
std::jthread StartOnAnotherCore(std::function<void(const std::stop_token&)> work);

}  // namespace hindsight::internal
