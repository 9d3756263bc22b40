#include "core/diagnostics/data_checks.h"

#include "absl/strings/str_format.h"
#include "core/estimation/unknowns.h"
#include "core/search/echoes.h"
#include "core/sensors/implied_values.h"

namespace hindsight::internal {
namespace {

void NoteCompanions(const Problem& problem, const Paths& paths,
                    std::vector<std::string>& warnings) {
  const auto count =
      std::ranges::count_if(ListCompanions(problem, paths), [](const Companion& companion) {
        return companion.detections.size() >= 10 && companion.travelled >= 25 * companion.distance;
      });
  if (count == 0 || 5 * count < 2 * std::ssize(paths)) return;
  warnings.push_back(
      absl::StrFormat("%d of the %d tracks run right beside another. Unless objects travel in "
                      "formation, each is reported several times in a scan: look for repeated rows "
                      "or rounded time stamps, or give object_extent.",
                      count, paths.size()));
}

void NoteCoverage(const Problem& problem, int sensor, std::vector<std::string>& warnings) {
  const Observations& observations = problem.observations;
  int count = 0;
  int outside = 0;
  for (Index d = 0; d < observations.size(); d += 1 + observations.size() / 5000) {
    if (observations.SensorOf(d) != sensor) continue;
    const Point& place = observations.position[d];
    ++count;
    outside += problem.detection.Covers({place[0], place[1], 0, 0}, observations.scan_of[d],
                                        observations.scan_of[d])
                   ? 0
                   : 1;
  }
  if (4 * outside <= count) return;
  warnings.push_back(absl::StrFormat("%s leaves out %d%% of that sensor's own detections.",
                                     SensorField(observations.sensors[sensor].name, "coverage"),
                                     100 * outside / count));
}

}  // namespace

std::vector<std::string> CheckData(const Problem& problem, const Paths& paths,
                                   const Model& callers_model) {
  std::vector<std::string> warnings;
  NoteCompanions(problem, paths, warnings);
  for (int i = 0; i < std::ssize(problem.sensors); ++i) {
    const SensorInfo& info = problem.observations.sensors[i];
    const SensorModel given = ModelOfSensor(callers_model, info.name);
    if (given.coverage) NoteCoverage(problem, i, warnings);
    if (given.miss_credibility && problem.detection.asynchronous()) {
      warnings.push_back(
          absl::StrFormat("%s has no effect, because objects report on their own clocks and there "
                          "are no scans to miss. Set reporting to scans to overrule that.",
                          SensorField(info.name, "miss_credibility")));
    }
    const MotionModel& motion = problem.model.motion;
    if (!paths.empty() && !given.range_rate_noise && motion.speed &&
        problem.sensors[i].range_rate_noise > 2 * *motion.speed) {
      warnings.emplace_back(
          "The range rates do not fit the tracks. They should be positive where the range grows, "
          "and in length per unit of time.");
    }
  }
  return warnings;
}

}  // namespace hindsight::internal
