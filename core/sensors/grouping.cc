#include "core/sensors/grouping.h"

#include <algorithm>
#include <numeric>

#include "core/base/run_control.h"
#include "core/sensors/background.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

using Group = std::vector<Index>;

inline double DistanceBetweenPoints(const Point& a, const Point& b) {
  const double rise = a[2] - b[2];
  return std::sqrt(Square(a[0] - b[0]) + Square(a[1] - b[1]) +
                   (std::isnan(rise) ? 0 : rise * rise));
}

double DistanceBetweenBoxes(const Point& a, const Point& b) {
  if (a == b) return 0;
  double common = 1;
  for (int axis = 0; axis < 2; ++axis) {
    const double overlap = (a[axis + 2] + b[axis + 2]) / 2 - std::abs(a[axis] - b[axis]);
    common *= std::max(0.0, std::min({overlap, a[axis + 2], b[axis + 2]}));
  }
  return common > 0 ? 1 - common / (a[2] * a[3] + b[2] * b[3] - common) : 1;
}

class ScanGrouper {
 public:
  ScanGrouper(const Observations& observations, const ScanInfo& scan, double radius)
      : observations_(observations),
        scan_(scan),
        radius_(radius),
        boxes_(observations.frame == Frame::kImage),
        group_of_(scan.end - scan.begin, kNone) {}

  std::vector<Group> Run() {
    if (boxes_ || radius_ == 0) {
      SuppressWeaker();
    } else {
      SeekModes();
    }
    std::vector<Group> groups(centres_.size());
    for (Index d = scan_.begin; d < scan_.end; ++d) {
      const int group = group_of_[d - scan_.begin];
      if (group == kNone || (!groups[group].empty() && Conflict(groups[group].front(), d))) {
        groups.push_back({d});
      } else {
        groups[group].push_back(d);
      }
    }
    std::erase_if(groups, [](const Group& group) { return group.empty(); });
    return groups;
  }

 private:
  bool Conflict(Index a, Index b) const {
    const int first = observations_.DetailsOf(a).identity_code;
    const int second = observations_.DetailsOf(b).identity_code;
    return first != kNone && second != kNone && first != second;
  }

  // Visits each return within the radius, with its distance. A scan is sorted by y.
  template <class Visit>
  void ForEachNear(const Point& centre, const Visit& visit) const {
    const double reach = boxes_ ? centre[3] : radius_;
    const auto all = observations_.position.begin();
    const auto below = [&](const Point& place) { return place[1] < centre[1] - reach; };
    for (auto d = static_cast<Index>(
             std::partition_point(all + scan_.begin, all + scan_.end, below) - all);
         d < scan_.end && observations_.position[d][1] <= centre[1] + reach; ++d) {
      const Point& place = observations_.position[d];
      const double distance =
          boxes_ ? DistanceBetweenBoxes(centre, place) : DistanceBetweenPoints(centre, place);
      if (distance <= radius_) visit(d, distance);
    }
  }

  template <class Key>
  std::vector<Index> HighestFirst(const Key& key) const {
    std::vector<Index> order(scan_.end - scan_.begin);
    std::iota(order.begin(), order.end(), scan_.begin);
    std::ranges::stable_sort(order, std::greater(), key);
    return order;
  }

  // Non-maximum suppression.
  void SuppressWeaker() {
    for (const Index d :
         HighestFirst([&](Index each) { return observations_.DetailsOf(each).score_log_odds; })) {
      if (group_of_[d - scan_.begin] != kNone) continue;
      ForEachNear(observations_.position[d], [&](Index near, double) {
        int& group = group_of_[near - scan_.begin];
        if (group == kNone) group = static_cast<int>(centres_.size());
      });
      centres_.push_back(observations_.position[d]);
    }
  }

  // Mean shift, with a kernel about as wide as a cloud. So two clouds that touch keep their own
  // modes, where linking neighbours would join them.
  void SeekModes() {
    constexpr int kShifts = 6;
    const auto kernel = [&](double distance) { return Square(1 - Square(distance / radius_)); };
    std::vector<double> density(group_of_.size());
    for (Index d = scan_.begin; d < scan_.end; ++d) {
      ForEachNear(observations_.position[d],
                  [&](Index, double distance) { density[d - scan_.begin] += kernel(distance); });
    }
    std::vector<double> nearest(group_of_.size(), kInfinity);
    for (const Index seed : HighestFirst([&](Index d) { return density[d - scan_.begin]; })) {
      if (group_of_[seed - scan_.begin] != kNone) continue;
      Point centre = observations_.position[seed];
      for (int shift = 0; shift < kShifts && density[seed - scan_.begin] > 1; ++shift) {
        std::array<double, 3> sums{};
        ForEachNear(centre, [&](Index d, double distance) {
          for (int axis = 0; axis < 2; ++axis)
            sums[axis] += kernel(distance) * (observations_.position[d][axis] - centre[axis]);
          sums[2] += kernel(distance);
        });
        for (int axis = 0; axis < 2 && sums[2] > 0; ++axis) centre[axis] += sums[axis] / sums[2];
      }
      bool known = false;
      ForEachNear(centre, [&](Index d, double distance) {
        const int group = group_of_[d - scan_.begin];
        known |= group != kNone && distance < radius_ &&
                 DistanceBetweenReturns(observations_, centre, centres_[group]) < radius_ * 0.8;
      });
      if (known) continue;
      ForEachNear(centre, [&](Index d, double distance) {
        if (distance >= nearest[d - scan_.begin]) return;
        nearest[d - scan_.begin] = distance;
        group_of_[d - scan_.begin] = static_cast<int>(centres_.size());
      });
      centres_.push_back(centre);
    }
  }

  const Observations& observations_;
  const ScanInfo& scan_;
  double radius_;
  bool boxes_;
  std::vector<int> group_of_;
  std::vector<Point> centres_;
};

struct Merged {
  Index lead;
  Point position;
  Details details;
};

// Of the values that are present.
double MeanOver(const Group& group, absl::FunctionRef<double(Index)> value_of) {
  double first = kAbsent;
  double excess = 0;
  double count = 0;
  for (const Index d : group) {
    const double value = value_of(d);
    if (std::isnan(value)) continue;
    if (count++ == 0) first = value;
    excess += value - first;
  }
  return first + excess / count;
}

Merged Merge(const Observations& observations, const Group& group,
             std::vector<std::int64_t>& members) {
  const bool boxes = observations.frame == Frame::kImage;
  Point centre{};
  for (int axis = 0; axis < observations.dimensions; ++axis)
    centre[axis] = MeanOver(group, [&](Index d) { return observations.position[d][axis]; });
  const Index lead = std::ranges::min(group, {}, [&](Index d) {
    return std::tuple(-observations.DetailsOf(d).score_log_odds,
                      DistanceBetweenReturns(observations, centre, observations.position[d]),
                      observations.id[d]);
  });
  Merged merged{lead, boxes ? observations.position[lead] : centre, observations.DetailsOf(lead)};
  Details& details = merged.details;
  details.range_rate =
      MeanOver(group, [&](Index d) { return observations.DetailsOf(d).range_rate; });
  details.first_member = static_cast<int>(members.size());
  details.members = static_cast<int>(group.size()) - 1;
  for (const Index d : group) {
    for (int axis = 0; axis < (boxes ? 4 : 2); ++axis)
      details.scatter += Square(observations.position[d][axis] - centre[axis]);
    if (d != lead) members.push_back(observations.id[d]);
    details.identity_code =
        std::max(details.identity_code, observations.DetailsOf(d).identity_code);
  }
  std::sort(members.begin() + details.first_member, members.end());
  return merged;
}

struct MergedScans {
  std::vector<Merged> merged;  // In the order of their leads.
  std::vector<std::int64_t> members;
};

MergedScans MergeScans(const Observations& observations, std::span<const ScanInfo> scans,
                       const std::vector<SensorModel>& sensors,
                       absl::FunctionRef<bool()> interrupted) {
  MergedScans block;
  for (const ScanInfo& scan : scans) {
    const std::optional<double>& radius = sensors[scan.sensor].cluster_radius;
    if (!radius || scan.end - scan.begin < 2 || interrupted()) {
      for (Index d = scan.begin; d < scan.end; ++d)
        block.merged.push_back({d, observations.position[d], observations.DetailsOf(d)});
      continue;
    }
    for (const Group& group : ScanGrouper(observations, scan, *radius).Run())
      block.merged.push_back(Merge(observations, group, block.members));
  }
  std::ranges::sort(block.merged, {}, &Merged::lead);
  return block;
}

// Reflections and stray limbs make small clouds of their own, beside an object's usual one.
void ScoreCloudsByTheirReturns(Observations& grouped) {
  constexpr double kLeastCloud = 4;
  constexpr double kEvenOdds = 1.0 / 3;  // Of the usual cloud.
  std::vector<std::array<double, 2>> sums(grouped.sensors.size());
  for (Index d = 0; d < grouped.size(); ++d) {
    sums[grouped.SensorOf(d)][0] += 1 + grouped.details[d].members;
    sums[grouped.SensorOf(d)][1] += Square(1 + grouped.details[d].members);
  }
  // The size of the cloud that a return is in, or 0 if that is no cloud or has a score.
  std::vector<double> usual(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (grouped.sensors[i].has_score || sums[i][1] <= kLeastCloud * sums[i][0]) continue;
    usual[i] = sums[i][1] / sums[i][0];
    grouped.sensors[i].has_score = true;
  }
  for (Index d = 0; d < grouped.size(); ++d) {
    if (const double size = usual[grouped.SensorOf(d)]; size > 0)
      grouped.details[d].score =
          1 / (1 + Square(kEvenOdds * size / (1 + grouped.details[d].members)));
  }
}

}  // namespace

double DistanceBetweenReturns(const Observations& observations, const Point& a, const Point& b) {
  return observations.frame == Frame::kImage ? DistanceBetweenBoxes(a, b)
                                             : DistanceBetweenPoints(a, b);
}

Observations GroupReturns(const Observations& observations, const std::vector<SensorModel>& sensors,
                          absl::FunctionRef<bool()> interrupted, RunControl* run) {
  constexpr Index kReturnsInBlock = 256;
  std::vector<MergedScans> blocks(
      std::min(1 + observations.size() / kReturnsInBlock, observations.scan_count()));
  ForEachPart(run, static_cast<int>(blocks.size()), observations.size(), [&](int i, int) {
    const auto start_of = [&](std::size_t block) {
      return observations.scans.data() + observations.scans.size() * block / blocks.size();
    };
    blocks[i] = MergeScans(observations, {start_of(i), start_of(i + 1)}, sensors, interrupted);
  });
  std::vector<Index> leads;
  for (const MergedScans& block : blocks)
    std::ranges::transform(block.merged, std::back_inserter(leads), &Merged::lead);
  Observations grouped = Select(observations, leads, 0, observations.scan_count());
  grouped.details.resize(leads.size());
  std::vector<std::int64_t> members;
  for (Index d = 0; const MergedScans& block : blocks) {
    for (const Merged& merged : block.merged) {
      grouped.position[d] = merged.position;
      grouped.details[d] = merged.details;
      grouped.details[d++].first_member += static_cast<int>(members.size());
    }
    members.insert(members.end(), block.members.begin(), block.members.end());
  }
  grouped.members = std::make_shared<const std::vector<std::int64_t>>(std::move(members));
  ScoreCloudsByTheirReturns(grouped);
  MeasureBackground(grouped, run);
  return grouped;
}

}  // namespace hindsight::internal
