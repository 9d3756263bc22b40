#include "core/sensors/common_part.h"

#include "core/base/band_matrix.h"
#include "core/base/fast_log.h"
#include "core/base/run_control.h"
#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

// Accelerations that take longer than this many scans are left to the objects.
constexpr double kSlowestCommon = 64;

// The variance of the sensor's motion is measured over this many scans either side.
constexpr int kVarianceReach = 24;

// What the swerves at one lag say about one scan, along one axis.
struct CommonPart {
  double mean = 0;
  double precision = 0;  // Of that mean; 0 without witnesses.
  double variance = 0;   // Of the common part itself, around that scan.
};

// Of a swerve of unit scale about the common part, which cancels between two of one scan.
double OwnVariance(const Swerves& swerves, int axis) {
  constexpr double kSquaredMedianOfNormal = 0.455;
  constexpr int kEnough = 1000;
  const int stride = 1 + static_cast<int>(swerves.all.size()) / kEnough;
  std::vector<double> squares;
  for (int scan = 0; scan + 1 < std::ssize(swerves.begin); scan += stride) {
    const std::span<const Swerve> own = swerves.At(scan);
    for (std::size_t i = 1; i < own.size(); ++i) {
      squares.push_back(Square(own[i].along[axis] - own[i - 1].along[axis]) /
                        (Square(own[i].scale) + Square(own[i - 1].scale)));
    }
  }
  return squares.empty() ? 0 : Median(squares) / kSquaredMedianOfNormal;
}

// Whether tracks swerve the same way more often than by chance.
bool SwerveTogether(const Swerves& swerves, int axis, int lag) {
  constexpr double kLeastSigmas = 4;
  double agreeing = 0;  // Pairs in a scan, less those that disagree.
  double pairs = 0;
  for (int scan = 0; scan + 1 < std::ssize(swerves.begin); ++scan) {
    double sum = 0;
    double count = 0;
    for (const Swerve& swerve : swerves.At(scan)) {
      if (swerve.along[axis] == 0) continue;
      const double sign = std::copysign(1.0, swerve.along[axis]);
      agreeing += sum * sign;
      sum += sign;
      pairs += count++;
    }
  }
  // Swerves within a lag of each other are much the same.
  return agreeing > kLeastSigmas * std::sqrt(pairs * lag);
}

// Whether a third of the tracks swerve far the same way in some one scan, which a long window would
// drown.
bool SwerveSharply(const Swerves& swerves, int axis, double own_variance) {
  constexpr double kLeastSigmas = 4;
  const double least = kLeastSigmas * std::sqrt(own_variance);
  for (int scan = 0; scan + 1 < std::ssize(swerves.begin); ++scan) {
    std::array<std::size_t, 2> by_side{};
    for (const Swerve& swerve : swerves.At(scan)) {
      if (std::abs(swerve.along[axis]) > least * swerve.scale)
        ++by_side[swerve.along[axis] > 0 ? 1 : 0];
    }
    const std::size_t most = std::ranges::max(by_side);
    if (most >= 2 * kLeastWitnesses && 3 * most > swerves.At(scan).size()) return true;
  }
  return false;
}

// A camera may pan now and then, so the variance is that of the scans nearby. It is the covariance
// between different tracks, to which no track's own noise adds.
std::vector<CommonPart> MeasureCommonParts(const Swerves& swerves, int axis, int lag) {
  const int scans = static_cast<int>(swerves.begin.size()) - 1;
  std::vector<CommonPart> parts(scans);
  const double own_variance = OwnVariance(swerves, axis);
  if (!(own_variance > 0)) return parts;
  // Running sums over the pairs of tracks in each scan.
  std::vector<double> products(scans + 1);
  std::vector<double> weights(scans + 1);
  std::vector<double> values;
  for (int scan = 0; scan < scans; ++scan) {
    products[scan + 1] = products[scan];
    weights[scan + 1] = weights[scan];
    if (swerves.At(scan).empty()) continue;
    values.clear();
    for (const Swerve& swerve : swerves.At(scan)) values.push_back(swerve.along[axis]);
    const double median = Median(values);
    CommonPart& part = parts[scan];
    double sum = 0;
    double total = 0;
    for (const Swerve& swerve : swerves.At(scan)) {
      // By Cauchy's weights and by clipping, an object's own manoeuvre or a wrong link counts for
      // little. The clipping is about 0, or it would make tracks seem to agree.
      const double variance = own_variance * Square(swerve.scale);
      const double weight = 1 / (variance + Square(swerve.along[axis] - median) / 8);
      part.mean += weight * swerve.along[axis];
      part.precision += weight;
      const double reach = std::abs(median) + 2 * std::sqrt(variance);
      const double value = std::clamp(swerve.along[axis], -reach, reach);
      products[scan + 1] += sum * value / variance;
      weights[scan + 1] += total / variance;
      sum += value / variance;
      total += 1 / variance;
    }
    part.mean /= part.precision;
  }
  for (int scan = 0; scan < scans; ++scan) {
    const int from = std::max(scan - kVarianceReach, 0);
    const int to = std::min(scan + kVarianceReach + 1, scans);
    const double weight = weights[to] - weights[from];
    // Less one standard error, so that a still camera gets none.
    if (weight > 0)
      parts[scan].variance =
          std::max((products[to] - products[from] - std::sqrt(weight * lag)) / weight, 0.0);
  }
  return parts;
}

using CommonParts = std::array<std::vector<CommonPart>, kLags.size()>;

double PriceOfVariances(const CommonParts& parts) {
  constexpr double kScansEach = 2 * kVarianceReach + 1;
  double price = 0;
  for (std::size_t k = 0; k < kLags.size(); ++k) {
    const auto fitted =
        std::ranges::count_if(parts[k], [](const CommonPart& part) { return part.variance > 0; });
    price += static_cast<double>(fitted) / kScansEach * std::log1p(kScansEach / kLags[k]) / 2;
  }
  return price;
}

// At twice the lag, any motion has at least the variance and at most 16 times. That stands in for
// the lags at which too little was seen, and keeps every variance above 0.
void ReconcileVariances(CommonParts& parts, double least) {
  for (std::size_t scan = 0; scan < parts[0].size(); ++scan) {
    double floor = least;
    for (std::size_t k = kLags.size(); k-- > 0;) {
      parts[k][scan].variance = std::max(parts[k][scan].variance, floor);
      floor = parts[k][scan].variance / 16;
    }
    for (std::size_t k = 1; k < kLags.size(); ++k)
      parts[k][scan].variance = std::max(parts[k][scan].variance, parts[k - 1][scan].variance);
  }
}

// Laplace's price, frequency by frequency, as if each scan's neighbours were like itself.
double PriceOfSeries(const CommonParts& parts) {
  constexpr int kFrequencies = 32;
  constexpr std::size_t kStride = 5;
  double sum = 0;
  for (int i = 0; i < kFrequencies; ++i) {
    const double frequency = std::numbers::pi * (i + 0.5) / kFrequencies;
    std::array<double, kLags.size()> responses{};
    for (std::size_t k = 0; k < kLags.size(); ++k)
      responses[k] = Square(2 - 2 * std::cos(frequency * kLags[k])) / kLags[k];
    for (std::size_t scan = 0; scan < parts[0].size(); scan += kStride) {
      double data = 0;
      double prior = 0;
      for (std::size_t k = 0; k < kLags.size(); ++k) {
        data += responses[k] * parts[k][scan].precision;
        prior += responses[k] / parts[k][scan].variance;
      }
      sum += (FastLog(1 + data / prior) + data / (data + prior)) / 2;
    }
  }
  return sum * kStride / kFrequencies;
}

Eigen::VectorXd SolveForSeries(const Observations& observations, const CommonParts& parts) {
  const int scans = observations.scan_count();
  BandMatrix precision(scans, 2 * kLags.back());
  Eigen::VectorXd pull = Eigen::VectorXd::Zero(scans);
  // Where the sensor hardly accelerates it is taken to rest, which stops its velocity drifting.
  std::vector<double> damping(scans);
  for (std::size_t k = 0; k < kLags.size(); ++k) {
    const int lag = kLags[k];
    for (int scan = lag; scan + lag < scans; ++scan) {
      const CommonPart& part = parts[k][scan];
      const std::array<double, 3> stencil = StencilAt(observations, scan, lag);
      const double weight = (part.precision + 1 / part.variance) / lag;
      damping[scan] += part.precision / (1 + part.precision * part.variance) * lag *
                       Square(lag / kSlowestCommon);
      for (int i = 0; i < 3; ++i) {
        const int row = scan + (i - 1) * lag;
        pull[row] += stencil[i] * part.precision * part.mean / lag;
        for (int j = 0; j <= i; ++j)
          precision(row, scan + (j - 1) * lag) += weight * stencil[i] * stencil[j];
      }
    }
  }
  precision(0, 0) += 1 / parts[0][0].variance;  // The first scan has no shift.
  for (int scan = 1; scan < scans; ++scan) {
    precision(scan - 1, scan - 1) += damping[scan];
    precision(scan, scan - 1) -= damping[scan];
    precision(scan, scan) += damping[scan];
  }
  return std::move(precision).Solve(std::move(pull));
}

}  // namespace

CommonSeries FitCommonPart(const Observations& observations, const SwervesByLag& swerves, int axis,
                           bool may_jerk, RunControl* run) {
  constexpr double kLeastVariance = 0.01;  // Of that of a track's own swerve.
  CommonSeries none{std::vector<double>(observations.scan_count())};
  const double own_variance = OwnVariance(swerves[0], axis);
  if (!(own_variance > 0)) return none;
  bool together = may_jerk && SwerveSharply(swerves[0], axis, own_variance);
  for (std::size_t k = 0; k < kLags.size() && !together; ++k)
    together = SwerveTogether(swerves[k], axis, kLags[k]);
  if (!together) return none;
  CommonParts parts;
  ForEachPart(run, kLags.size(), observations.size(),
              [&](int k, int) { parts[k] = MeasureCommonParts(swerves[k], axis, kLags[k]); });
  const double price = PriceOfVariances(parts);
  ReconcileVariances(parts, kLeastVariance * own_variance * Square(swerves[0].all[0].scale));
  Eigen::VectorXd series;
  double price_of_series = 0;
  BothParts(
      run, observations.size(), [&] { series = SolveForSeries(observations, parts); },
      [&] { price_of_series = PriceOfSeries(parts); });
  if (!series.allFinite()) return none;
  return {{series.begin(), series.end()}, price + price_of_series};
}

}  // namespace hindsight::internal
