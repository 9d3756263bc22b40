// Tracks, or the truth, from a table.
#pragma once

#include "client/formats/line_reader.h"
#include "client/formats/read_options.h"
#include "hindsight/result.h"

namespace hindsight::formats {

// Gives each point its time, and its position and detection where the table has them. Tracks may
// have any names, and are numbered in order of appearance.
Result ReadTracks(LineReader lines, const ReadOptions& options);

}  // namespace hindsight::formats
