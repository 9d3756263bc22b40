#include "core/sensors/swerves.h"

#include "core/base/run_control.h"

namespace hindsight::internal {
namespace {

// `later` holds, by detection, the one `lag` scans on along its track.
Swerves SwervesAtLag(const Observations& observations, const std::vector<Index>& later, int lag) {
  Swerves swerves{.begin = std::vector<int>(observations.scan_count() + 1)};
  for (int scan = 0; scan < observations.scan_count(); ++scan) {
    if (scan >= lag && scan + lag < observations.scan_count()) {
      const std::array<double, 3> stencil = StencilAt(observations, scan, lag);
      const ScanInfo& first = observations.scans[scan - lag];
      for (Index a = first.begin; a < first.end; ++a) {
        const Index b = later[a];
        if (b == kNone || later[b] == kNone) continue;
        const auto along = [&](int axis) {
          return stencil[0] * observations.position[a][axis] +
                 stencil[1] * observations.position[b][axis] +
                 stencil[2] * observations.position[later[b]][axis];
        };
        swerves.all.push_back({{along(0), along(1)}, ScaleOf(observations, b), b});
      }
      if (swerves.all.size() < swerves.begin[scan] + kLeastWitnesses)
        swerves.all.resize(swerves.begin[scan]);
    }
    swerves.begin[scan + 1] = static_cast<int>(swerves.all.size());
  }
  return swerves;
}

std::vector<Index> ListLater(const Observations& observations, const Paths& paths, int lag) {
  std::vector<Index> later(observations.size(), kNone);
  for (const Path& path : paths) {
    auto ahead = path.begin();
    for (const Index d : path) {
      const int wanted = observations.scan_of[d] + lag;
      while (ahead != path.end() && observations.scan_of[*ahead] < wanted) ++ahead;
      if (ahead != path.end() && observations.scan_of[*ahead] == wanted) later[d] = *ahead;
    }
  }
  return later;
}

}  // namespace

std::array<double, 3> StencilAt(const Observations& observations, int scan, int lag) {
  const std::vector<ScanInfo>& scans = observations.scans;
  const double late = 2 * (scans[scan].time - scans[scan - lag].time) /
                      (scans[scan + lag].time - scans[scan - lag].time);
  return {2 - late, -2, late};
}

SwervesByLag ListSwerves(const Observations& observations, const Paths& paths, RunControl* run) {
  SwervesByLag swerves;
  ForEachPart(run, kLags.size(), observations.size(), [&](int k, int) {
    swerves[k] = SwervesAtLag(observations, ListLater(observations, paths, kLags[k]), kLags[k]);
  });
  return swerves;
}

}  // namespace hindsight::internal
