// Character encodings, through the C library's iconv.
#pragma once

#include <string>
#include <string_view>

#include "client/formats/byte_source.h"
#include "client/formats/read_options.h"

namespace hindsight::formats {

// Converts to UTF-8 from what a byte-order mark shows, or else from the encoding given, or else
// from the UTF-16 that zero bytes show. Anything else passes unchanged, unless it is plainly
// binary.
ByteSource DecodeText(ByteSource bytes, const ReadOptions& options);

// Keeps whatever is UTF-8 already, so that one stray byte does not garble its neighbours.
std::string FromWindows1252(std::string_view bytes);

}  // namespace hindsight::formats
