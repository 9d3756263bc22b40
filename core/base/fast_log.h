// A logarithm for hot loops, which the compiler can inline. The library's takes three times as
// long.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace hindsight::internal {

// For mantissas near 1 + i / kLogSteps.
struct LogStep {
  double inverse, log;
};
inline constexpr int kLogStepBits = 7;
inline constexpr int kLogSteps = 1 << kLogStepBits;

inline constexpr std::array<LogStep, kLogSteps + 1> kLogTable = [] {
  std::array<LogStep, kLogSteps + 1> table{};
  for (int i = 0; i <= kLogSteps; ++i) {
    // log m = 2 artanh s.
    const double s = i / (2.0 * kLogSteps + i);
    double sum = 0;
    for (int power = 39; power > 0; power -= 2) sum = sum * s * s + 2.0 / power;
    table[i] = {kLogSteps / static_cast<double>(kLogSteps + i), s * sum};
  }
  return table;
}();

// Within 1e-12 of the true value.
[[gnu::always_inline]] inline double FastLog(double value) {
  constexpr int kFractionBits = 52;
  constexpr std::uint64_t kBias = 1023;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const std::uint64_t exponent = bits >> kFractionBits;
  if (exponent - 1 >= 2 * kBias) [[unlikely]]
    return std::log(value);
  const std::uint64_t fraction = bits - (exponent << kFractionBits);
  const LogStep& step = kLogTable[((fraction >> (kFractionBits - kLogStepBits - 1)) + 1) / 2];
  const double r = std::bit_cast<double>(fraction + (kBias << kFractionBits)) * step.inverse - 1;
  const double r2 = r * r;
  return (static_cast<std::int64_t>(exponent - kBias) * std::numbers::ln2 + step.log + r) +
         r2 * ((r * (1.0 / 3) - 0.5) - r2 * 0.25);
}

}  // namespace hindsight::internal
