// The distinct times of a window.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

namespace hindsight::internal {

class Timeline {
 public:
  Timeline() = default;

  // `times` must rise.
  explicit Timeline(std::vector<double> times) : times_(std::move(times)) {
    if (times_.size() < 2) return;
    even_step_ = duration() / (size() - 1);
    std::array<double, 9> some;
    for (int i = 0; i < std::ssize(some); ++i) {
      const auto step = static_cast<int>((size() - 1) * std::int64_t{i} / std::ssize(some));
      some[i] = Elapsed(step, step + 1);
    }
    std::ranges::sort(some);
    common_step_ = some[some.size() / 2];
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

  // A length that many steps have, if any is. What depends on it is worth working out once.
  double common_step() const { return common_step_; }

  // Whether a time is that step, but for the rounding of time stamps as large as Unix times.
  bool IsCommonStep(double time) const {
    return std::abs(time - common_step_) <= 1e-5 * common_step_;
  }

 private:
  std::vector<double> times_;
  double even_step_ = 0;
  double common_step_ = 0;
};

}  // namespace hindsight::internal
