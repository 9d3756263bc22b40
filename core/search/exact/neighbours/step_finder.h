// Lists the detections that could come next on a path, a slab at a time.
#pragma once

#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/run_control.h"
#include "core/search/detection_index.h"
#include "core/search/exact/neighbours/filter_bank.h"

namespace hindsight::internal::exact {

struct Step {
  Index detection;
  double gain;
};

using Availability = absl::FunctionRef<bool(Index)>;

// What it lists depends on the path and on what is available, and on nothing else. That is what
// lets a proposal be replayed.
class StepFinder {
 public:
  // How far the search from one detection has got.
  struct Cursor {
    int slot;
    Index last;
    Kinematics motion;
    int slab, end_slab;
    double unseen;  // The highest log credibility of a silence that lasts until `slab`.
  };

  StepFinder(const Problem& problem, const DetectionIndex& index, RunControl& run);

  const Problem& problem() const { return problem_; }
  FilterBank& bank() { return *bank_; }

  // From the state in a slot of the bank.
  Cursor From(int slot, Index last) const;

  // Appends the next slab's steps that gain more than `floor`. Returns false instead if no slab
  // from here on can hold one, or if the run has been interrupted.
  bool Next(Cursor& cursor, double floor, Availability available, std::vector<Step>& steps);

 private:
  void Search(const Cursor& cursor, double floor, Availability available, std::vector<Step>& steps);

  const Problem& problem_;
  const DetectionIndex& index_;
  RunControl& run_;
  std::unique_ptr<FilterBank> bank_;
  int work_since_poll_ = 0;
};

}  // namespace hindsight::internal::exact
