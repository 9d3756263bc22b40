// Four numbers that go through every operation together, in vector registers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

// Builds a function for AVX-512, which has twice the registers, for AVX2, and for baseline x86-64;
// the loader picks one. The last has no fused multiplication, so its last bits differ. Sanitizers
// start too late for the loader's choice.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) && \
    !defined(__SANITIZE_THREAD__)
#define HINDSIGHT_VECTORISED \
  [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), gnu::flatten]]
#else
#define HINDSIGHT_VECTORISED
#endif

namespace hindsight::internal {

inline constexpr int kLanes = 4;

struct alignas(32) Lanes {
  using Vector = double __attribute__((vector_size(8 * kLanes), aligned(8)));
  using Bits = std::uint64_t __attribute__((vector_size(8 * kLanes), aligned(8)));

  Lanes() = default;
  // Implicit, so that one formula serves for numbers and for lanes.
  Lanes(double each) : v{each, each, each, each} {}  // NOLINT(google-explicit-constructor)
  explicit Lanes(const Vector& values) : v(values) {}

  double operator[](int lane) const { return v[lane]; }

  friend Lanes operator+(const Lanes& a, const Lanes& b) { return Lanes(a.v + b.v); }
  friend Lanes operator-(const Lanes& a, const Lanes& b) { return Lanes(a.v - b.v); }
  friend Lanes operator*(const Lanes& a, const Lanes& b) { return Lanes(a.v * b.v); }
  friend Lanes operator/(const Lanes& a, const Lanes& b) { return Lanes(a.v / b.v); }
  void operator+=(const Lanes& other) { v += other.v; }
  void operator-=(const Lanes& other) { v -= other.v; }
  void operator*=(const Lanes& other) { v *= other.v; }

  Vector v;
};

inline Lanes Square(const Lanes& a) { return a * a; }

// Where `a` is NaN, these give `b`.
inline Lanes Max(const Lanes& a, const Lanes& b) { return Lanes(a.v > b.v ? a.v : b.v); }
inline Lanes Min(const Lanes& a, const Lanes& b) { return Lanes(a.v < b.v ? a.v : b.v); }
inline double Max(double a, double b) { return a > b ? a : b; }
inline double Min(double a, double b) { return a < b ? a : b; }

// `yes` where `test` is above 0, and `no` elsewhere.
inline Lanes IfPositive(const Lanes& test, const Lanes& yes, const Lanes& no) {
  return Lanes(test.v > 0 ? yes.v : no.v);
}

// `combine` over all lanes, in every lane.
template <class Combine>
Lanes AcrossLanes(const Lanes& a, const Combine& combine) {
  const Lanes pairs = combine(a, Lanes(__builtin_shufflevector(a.v, a.v, 1, 0, 3, 2)));
  return combine(pairs, Lanes(__builtin_shufflevector(pairs.v, pairs.v, 2, 3, 0, 1)));
}

inline Lanes Total(const Lanes& a) {
  return AcrossLanes(a, [](const Lanes& x, const Lanes& y) { return x + y; });
}

inline Lanes Highest(const Lanes& a) {
  return AcrossLanes(a, [](const Lanes& x, const Lanes& y) { return Max(x, y); });
}

inline Lanes Sqrt(const Lanes& a) {
  return Lanes(Lanes::Vector{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]), std::sqrt(a[3])});
}

// Adding this leaves the nearest integer in a double's lowest bits.
inline constexpr double kRoundingShift = 0x1.8p52;

// Within 3e-10 of the true value, relatively. The argument is held within ±300.
inline Lanes Exp(const Lanes& argument) {
  const Lanes x = Min(Max(argument, -300), 300);
  const Lanes shifted = x * std::numbers::log2e + kRoundingShift;
  const Lanes r = x - (shifted - kRoundingShift) * std::numbers::ln2;
  const Lanes r2 = r * r;
  const Lanes low = (1 + r) + r2 * (1.0 / 2 + r * (1.0 / 6));
  const Lanes high =
      (1.0 / 24 + r * (1.0 / 120)) + r2 * ((1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320));
  const Lanes series = low + (r2 * r2) * high;
  return Lanes(reinterpret_cast<Lanes::Vector>(reinterpret_cast<Lanes::Bits>(series.v) +
                                               (reinterpret_cast<Lanes::Bits>(shifted.v) << 52)));
}

inline constexpr double kRoughLogError = 0.06;

// At most that far below the log of a normal positive number, and never above it: a double's bits
// are nearly linear in its log.
inline Lanes LogFromBelow(const Lanes& argument) {
  constexpr int kDropped = 20;
  const Lanes steps(
      reinterpret_cast<Lanes::Vector>((reinterpret_cast<Lanes::Bits>(argument.v) >> kDropped) +
                                      reinterpret_cast<Lanes::Bits>(Lanes(kRoundingShift).v)));
  return (steps - (kRoundingShift + 1023 * 0x1p32)) * (std::numbers::ln2 / 0x1p32);
}

// Within 1e-10 of the true value. The argument is held above 1e-300.
inline Lanes Log(const Lanes& argument) {
  constexpr std::uint64_t kOne = 0x3ff0000000000000;
  constexpr std::uint64_t kRootOfHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kFraction = (std::uint64_t{1} << 52) - 1;
  // Splits the argument into 2ⁿ m, with m between √½ and √2.
  const Lanes::Bits bits =
      reinterpret_cast<Lanes::Bits>(Max(argument, 1e-300).v) + (kOne - kRootOfHalf);
  const Lanes m(reinterpret_cast<Lanes::Vector>((bits & kFraction) + kRootOfHalf));
  const Lanes biased(reinterpret_cast<Lanes::Vector>(
      (bits >> 52) + reinterpret_cast<Lanes::Bits>(Lanes(kRoundingShift).v)));
  const Lanes s = (m - 1) / (m + 1);
  const Lanes s2 = s * s;
  const Lanes s4 = s2 * s2;
  const Lanes series =
      (2 + s2 * (2.0 / 3)) + s4 * ((2.0 / 5 + s2 * (2.0 / 7)) + s4 * (2.0 / 9 + s2 * (2.0 / 11)));
  return (biased - (kRoundingShift + 1023)) * std::numbers::ln2 + s * series;
}

}  // namespace hindsight::internal
