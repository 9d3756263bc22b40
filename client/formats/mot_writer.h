// Tracks of boxes as MOTChallenge results.
#pragma once

#include <string>

#include "client/formats/track_writer.h"

namespace hindsight::formats {

// Rows of frame, id, left, top, width, height, confidence and three times −1, in order of frame.
// A confidence that was not assessed is −1 too.
class MotWriter : public TrackWriter {
 public:
  void Append(const Result& result, const TextSink& sink) override;
};

}  // namespace hindsight::formats
