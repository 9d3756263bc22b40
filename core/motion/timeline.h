// The distinct times of a window.
#pragma once

#include <cmath>
#include <vector>

namespace hindsight::internal {

class Timeline {
 public:
  Timeline() = default;

  // `times` must rise.
  explicit Timeline(std::vector<double> times) : times_(std::move(times)) {
    if (times_.size() < 2) return;
    even_step_ = duration() / (size() - 1);
    for (int step = 1; step < size() && even_step_ > 0; ++step) {
      if (std::abs(Elapsed(step - 1, step) - even_step_) > 1e-9 * even_step_) even_step_ = 0;
    }
  }

  int size() const { return static_cast<int>(times_.size()); }
  const std::vector<double>& times() const { return times_; }
  double duration() const { return times_.back() - times_.front(); }
  double Elapsed(int from_step, int to_step) const { return times_[to_step] - times_[from_step]; }

  // The length of every step, or 0 if they differ.
  double even_step() const { return even_step_; }

 private:
  std::vector<double> times_;
  double even_step_ = 0;
};

}  // namespace hindsight::internal
