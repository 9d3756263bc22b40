// Input, a piece at a time, so that a live or a long one needs little memory.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace hindsight::formats {

// Returns the next piece, valid until the next call. Empty means the end.
using ByteSource = std::function<std::string_view()>;

// Thrown by a source that was told to stop.
struct Interrupted {};

// "-" is standard input. `should_stop` is polled while reading or waiting.
ByteSource OpenFile(const std::string& path, std::function<bool()> should_stop = {});

// Gives `first`, and then whatever `rest` gives.
ByteSource Prepend(std::string first, ByteSource rest = {});

}  // namespace hindsight::formats
