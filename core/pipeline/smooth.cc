#include "hindsight/smooth.h"

#include "core/pipeline/pipeline.h"
#include "core/validation/checker.h"

namespace hindsight {

absl::Status Validate(const Window& window, const Options& options) {
  internal::Checker check;
  internal::CheckRequest(window, options, nullptr, check);
  return check.status();
}

absl::StatusOr<Result> Smooth(const Window& window, const Options& options, Observer* observer) {
  internal::RunControl run(options, observer);
  internal::Checker check;
  internal::CheckRequest(window, options, &run, check);
  if (!check.ok()) return check.status();
  return internal::RunPipeline(window, options, run);
}

void ResumeFrom(const Result& snapshot, Options& options) {
  if (!snapshot.provisional) options.model = snapshot.model;
  options.initial_tracks.clear();
  for (const Track& track : snapshot.tracks) {
    std::vector<std::int64_t>& ids = options.initial_tracks.emplace_back();
    for (const TrackPoint& point : track.points) {
      if (point.detection) ids.push_back(*point.detection);
    }
  }
}

}  // namespace hindsight
