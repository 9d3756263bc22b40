// Reads a text as a file of detections, and says what came of it in a form that is easy to compare.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/window_builder.h"

namespace hindsight::formats {

struct Outcome {
  SourcedWindow source;
  std::string error;
  std::string warnings;  // One on each line.

  const Scan& scan(int index = 0) const { return source.window.scans.at(index); }
  const Detection& first() const { return scan().detections.at(0); }

  // "time[@sensor]: #id values…; …" for each scan, with " | " between them; or the error.
  std::string Text() const {
    if (!error.empty()) return error;
    std::string text;
    for (const Scan& scan : source.window.scans) {
      AppendNumber(text += text.empty() ? "" : " | ", scan.time);
      text += (scan.sensor.empty() ? "" : "@") + scan.sensor + ":";
      for (const Detection& detection : scan.detections) {
        absl::StrAppend(&text, " #", *detection.id);
        for (const double value : detection.values) AppendNumber(text += ' ', value, 12);
      }
    }
    return text;
  }
};

// The reader gets the text in pieces of `piece` bytes.
inline Outcome Read(std::string_view text, ReadOptions options = {}, std::size_t piece = 1 << 16) {
  Outcome outcome;
  options.warn = [&](const std::string& warning) { outcome.warnings += warning + "\n"; };
  const auto source = [&] {
    const std::string_view next = text.substr(0, piece);
    text.remove_prefix(next.size());
    return next;
  };
  try {
    outcome.source = ReadWindow(LineReader(source, options), options);
  } catch (const Error& error) {
    outcome.error = error.what();
  }
  return outcome;
}

}  // namespace hindsight::formats
