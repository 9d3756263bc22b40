#include "core/search/exact/neighbours/step_finder.h"

namespace hindsight::internal::exact {
namespace {

// Where misses cost nothing or the threshold is tiny, only these end a search.
constexpr int kFurthestSlab = 256;
constexpr double kWidestGate = 30;

constexpr int kWorkPerPoll = 256;

}  // namespace

StepFinder::StepFinder(const Problem& problem, const DetectionIndex& index, RunControl& run)
    : problem_(problem), index_(index), run_(run), bank_(FilterBank::For(problem)) {}

StepFinder::Cursor StepFinder::From(int slot, Index last) const {
  const int from = problem_.observations.scan_of[last];
  const int own = index_.SlabOf(from);
  const int slab = index_.slabs()[own].last_scan > from ? own : own + 1;
  const int end = std::min(slab + kFurthestSlab, static_cast<int>(index_.slabs().size()));
  const DetectionProbability& detection = problem_.detection;
  const double unseen = detection.asynchronous() ? detection.clock().IntervalBound(0) : 0;
  return {slot, last, bank_->MotionOf(slot), slab, end, unseen};
}

bool StepFinder::Next(Cursor& cursor, double floor, Availability available,
                      std::vector<Step>& steps) {
  if (++work_since_poll_ >= kWorkPerPoll) {
    if (run_.Interrupted()) return false;
    work_since_poll_ = 0;
  }
  if (cursor.slab >= cursor.end_slab ||
      problem_.credibilities.highest_later + problem_.credibilities.highest_fit + cursor.unseen <=
          floor) {
    return false;
  }
  Search(cursor, floor, available, steps);

  const Observations& observations = problem_.observations;
  const DetectionProbability& detection = problem_.detection;
  const int passed = index_.slabs()[cursor.slab++].last_scan;
  if (detection.asynchronous()) {
    cursor.unseen = detection.clock().IntervalBound(observations.scans[passed].time -
                                                    observations.TimeOf(cursor.last));
  } else {
    cursor.unseen += detection.Miss(cursor.motion, observations.scan_of[cursor.last], passed);
  }
  return true;
}

void StepFinder::Search(const Cursor& cursor, double floor, Availability available,
                        std::vector<Step>& steps) {
  const Slab& slab = index_.slabs()[cursor.slab];
  if (slab.begin == slab.end) return;
  const std::vector<ScanInfo>& scans = problem_.observations.scans;
  const int from = problem_.observations.scan_of[cursor.last];
  const auto offer = [&](Index next) {
    if (next < scans[from].end || !available(next)) return;
    ++work_since_poll_;
    const double gain = bank_->StepGain(cursor.slot, cursor.last, next);
    if (gain > floor) steps.push_back({next, gain});
  };
  const Index repeat = index_.repeats().Of(cursor.last, Direction::kForward);
  if (repeat >= slab.begin && repeat < slab.end) offer(repeat);

  const double budget = problem_.credibilities.highest_later + cursor.unseen - floor;
  const GateRequest request = {slab.noise_variance, std::min(budget, kWidestGate),
                               slab.counts_volume, slab.clock_offset};
  Box box;
  const auto gate = [&](int scan) {
    return bank_->Gate(cursor.slot, scans[from].step, scans[scan].step, request, box);
  };
  bool open = gate(slab.last_scan);
  if (slab.first_scan < slab.last_scan) open |= gate(std::max(slab.first_scan, from));
  if (!open) return;
  DetectionIndex::Buffer buffer;
  for (const Index next : index_.Find(slab, box, cursor.last, buffer)) {
    if (next != repeat) offer(next);
  }
}

}  // namespace hindsight::internal::exact
