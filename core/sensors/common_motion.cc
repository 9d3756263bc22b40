#include "core/sensors/common_motion.h"

#include "core/sensors/bumps.h"
#include "core/sensors/pan.h"

namespace hindsight::internal {

double RemoveCommonMotion(const Paths& paths, Observations& observations) {
  double price = 0;
  // Bumps go first, since the smoother would spread them over the scans around.
  for (const auto find : {FindBumps, FindPan}) {
    const ScanShifts shifts = find(observations, paths);
    price += shifts.price;
    for (int number = 0; number < observations.scan_count(); ++number) {
      ScanInfo& scan = observations.scans[number];
      for (int axis = 0; axis < 2; ++axis) {
        const double shift = shifts.by_scan[number][axis];
        scan.shift[axis] += shift;
        scan.origin[axis] -= shift;
        for (Index d = scan.begin; d < scan.end; ++d) observations.position[d][axis] -= shift;
      }
    }
  }
  return price;
}

}  // namespace hindsight::internal
