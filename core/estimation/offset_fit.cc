#include "core/estimation/offset_fit.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/LU>

#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

constexpr int kTerms = 5;
constexpr std::array<double SensorOffset::*, kTerms> kOffsetTerms = {
    &SensorOffset::x, &SensorOffset::y, &SensorOffset::range, &SensorOffset::azimuth_deg,
    &SensorOffset::time};
constexpr std::array<int, kTerms> kKindOfTerm = {0, 0, 1, 2, 3};
constexpr int kKinds = 4;
constexpr int kClockTerm = 4;

using Slopes = Eigen::Matrix<double, 2, kTerms>;

// Gauss-Newton with Cauchy's weights. With the nearest pairs found afresh each time, it is ICP.
class OffsetSolver {
 public:
  OffsetSolver(const Setting& setting, const Estimate& estimate)
      : problem_(*estimate.problem),
        observations_(problem_.observations),
        size_(kTerms * static_cast<int>(observations_.sensors.size())),
        removed_(Eigen::VectorXd::Zero(size_)),
        prior_sigmas_(Eigen::VectorXd::Zero(size_)) {
    constexpr double kAzimuthSigmaDeg = 3;
    const double length = std::sqrt(estimate.slice->extent.area) / 20;
    for (int i = 0; i < std::ssize(observations_.sensors); ++i) {
      const SensorInfo& info = observations_.sensors[i];
      const SensorOffset offset = problem_.sensors[i].offset.value_or(SensorOffset());
      for (int term = 0; term < kTerms; ++term)
        removed_(kTerms * i + term) = offset.*kOffsetTerms[term];
      if (setting.given.sensors.at(info.name).offset ||
          setting.given.reference_sensor == info.name || !info.has_detections)
        continue;
      const double shift = info.measurement == Measurement::kPosition ? length : 0;
      // A rotation needs a centre, and latitudes and longitudes have none.
      const bool turns = info.has_position || observations_.frame != Frame::kGeodetic;
      prior_sigmas_.segment<kTerms>(kTerms * i) << shift, shift, info.polar() ? length : 0,
          turns ? kAzimuthSigmaDeg : 0,
          UsesReportedVelocity(setting.given) ? estimate.scales.interval : 0;
    }
    offsets_ = removed_;
  }

  // By how far a pair differs under the present offsets.
  Eigen::Vector2d Residual(const SensorPair& pair, const Slopes& own, const Slopes& other) const {
    const Point& place = observations_.position[pair.detection];
    return Eigen::Vector2d(place[0] - pair.place[0], place[1] - pair.place[1]) -
           own * Unremoved(pair.detection) + other * Unremoved(pair.other);
  }

  Slopes SlopesAt(Index detection, const SensorPair& pair) const {
    const Point& origin = observations_.ScanOf(detection).origin;
    const Eigen::Vector2d sight(pair.place[0] - origin[0], pair.place[1] - origin[1]);
    Slopes slopes;
    slopes << Eigen::Matrix2d::Identity(), sight / (sight.norm() + 1e-200),
        Eigen::Vector2d(sight.y(), -sight.x()) * kRadiansPerDegree,
        -Eigen::Vector2d(pair.velocity[0], pair.velocity[1]);
    return slopes;
  }

  // `quantile` is a share of the pairs that surely are of one object.
  OffsetFit Step(const std::vector<SensorPair>& pairs, double quantile) {
    struct Row {
      Slopes own, other;
      Eigen::Matrix2d precision;
      Eigen::Vector2d residual;
      double distance;
    };
    std::vector<Row> rows;
    std::vector<double> distances;
    for (const SensorPair& pair : pairs) {
      Row row{SlopesAt(pair.detection, pair), SlopesAt(pair.other, pair), PrecisionOf(pair)};
      row.residual = Residual(pair, row.own, row.other);
      row.distance = row.residual.dot(row.precision * row.residual);
      rows.push_back(row);
      if (!observations_.IsBearing(pair.detection)) distances.push_back(row.distance);
    }
    const double scale =
        distances.empty()
            ? 1
            : std::max(Quantile(distances, quantile) / (-2 * std::log1p(-quantile)), 1e-2);
    information_.setZero(size_, size_);
    pull_.setZero(size_);
    // A detection is in two pairs with each other sensor.
    const double repeats = 2 * (static_cast<double>(observations_.sensors.size()) - 1);
    std::array<double, 2> agreeing{};
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const Row& row = rows[i];
      const double variance = observations_.IsBearing(pairs[i].detection) ? 1 : scale;
      const double trust = 1 / (1 + row.distance / variance / 6);
      agreeing[pairs[i].on_one_track ? 1 : 0] += trust > 0.5 ? 1 : 0;
      const std::array<int, 2> places = {kTerms * observations_.SensorOf(pairs[i].detection),
                                         kTerms * observations_.SensorOf(pairs[i].other)};
      const std::array<Slopes, 2> slopes = {row.own, -row.other};
      for (int a = 0; a < 2; ++a) {
        const Eigen::Matrix<double, kTerms, 2> weighed =
            slopes[a].transpose() * row.precision * (trust / variance / repeats);
        pull_.segment<kTerms>(places[a]) += weighed * row.residual;
        for (int b = 0; b < 2; ++b)
          information_.block<kTerms, kTerms>(places[a], places[b]) += weighed * slopes[b];
      }
    }
    // From here on, the pull is that at zero of each free offset.
    pull_ += information_.lazyProduct(FreePart(offsets_));
    Solve({true, true, true, true}).Apply(*this);
    return {static_cast<int>(pairs.size()), (agreeing[1] + 1) / (agreeing[0] + agreeing[1] + 1),
            std::sqrt(scale)};
  }

  // Drops the kinds that do not pay, one at a time. Returns the price of the rest.
  double ChooseKinds() {
    // In nats. Errors that last make pairs less independent than they seem.
    constexpr double kLeastLead = 3;
    std::array<bool, kKinds> kinds = {true, true, true, true};
    Solution best = Solve(kinds);
    for (bool dropped = true; dropped;) {
      dropped = false;
      const std::array<bool, kKinds> before = kinds;
      double to_beat = best.evidence - kLeastLead;
      for (int kind = 0; kind < kKinds; ++kind) {
        std::array<bool, kKinds> fewer = before;
        if (!std::exchange(fewer[kind], false)) continue;
        Solution solution = Solve(fewer);
        if (!(solution.evidence > to_beat)) continue;
        to_beat = solution.evidence;
        std::tie(best, kinds, dropped) = std::tuple(std::move(solution), fewer, true);
      }
    }
    best.Apply(*this);
    return best.price;
  }

  void Write(Model& model) const {
    for (int i = 0; i < std::ssize(observations_.sensors); ++i) {
      if (prior_sigmas_.segment<kTerms>(kTerms * i).isZero(0)) continue;
      SensorModel& sensor = model.sensors.at(observations_.sensors[i].name);
      sensor.offset = sensor.offset_uncertainty = std::nullopt;
      if (offsets_.segment<kTerms>(kTerms * i).isZero(0)) continue;
      sensor.offset = sensor.offset_uncertainty = SensorOffset();
      for (int term = 0; term < kTerms; ++term) {
        (*sensor.offset).*kOffsetTerms[term] = offsets_(kTerms * i + term);
        (*sensor.offset_uncertainty).*kOffsetTerms[term] = sigmas_(kTerms * i + term);
      }
    }
  }

 private:
  struct Solution {
    void Apply(OffsetSolver& solver) const {
      if (!offsets.allFinite() || !sigmas.allFinite()) return;
      solver.offsets_ += offsets - solver.FreePart(solver.offsets_);
      solver.sigmas_ = sigmas;
    }

    Eigen::VectorXd offsets, sigmas;
    double evidence, price;
  };

  Eigen::VectorXd FreePart(const Eigen::VectorXd& values) const {
    return (prior_sigmas_.array() > 0).select(values, 0);
  }

  // The view has had all but the clock's offset removed.
  Eigen::Matrix<double, kTerms, 1> Unremoved(Index detection) const {
    const int place = kTerms * observations_.SensorOf(detection);
    Eigen::Matrix<double, kTerms, 1> rest =
        offsets_.segment<kTerms>(place) - removed_.segment<kTerms>(place);
    rest(kClockTerm) = offsets_(place + kClockTerm);
    return rest;
  }

  Eigen::Matrix2d PrecisionOf(const SensorPair& pair) const {
    const auto covariance = [&](Index d) {
      const Square4& r = problem_.noise[d].covariance;
      return Eigen::Matrix2d{{r[0][0], r[0][1]}, {r[1][0], r[1][1]}};
    };
    if (!observations_.IsBearing(pair.detection))
      return (covariance(pair.detection) + covariance(pair.other)).inverse();
    // Only the distance from the line of the bearing counts.
    const Vector3 sight = observations_.LineOfSight(pair.detection);
    const Point& origin = observations_.ScanOf(pair.detection).origin;
    const Eigen::Vector2d across = Eigen::Vector2d(sight[1], -sight[0]).normalized();
    const double range = std::hypot(pair.place[0] - origin[0], pair.place[1] - origin[1]);
    return across * across.transpose() /
           (Square(range * problem_.noise[pair.detection].angle_sigmas[0]) +
            across.dot(covariance(pair.other) * across));
  }

  // In units of the priors' standard deviations, which are 0 for what is left out.
  Solution Solve(const std::array<bool, kKinds>& kinds) const {
    Eigen::VectorXd units = prior_sigmas_;
    for (int i = 0; i < size_; ++i) units(i) *= kinds[kKindOfTerm[i % kTerms]] ? 1 : 0;
    Eigen::MatrixXd curvature = units.asDiagonal() * information_ * units.asDiagonal();
    curvature.diagonal().array() += 1;
    const Eigen::LDLT<Eigen::MatrixXd> decomposition(curvature);
    const Eigen::VectorXd pull = units.cwiseProduct(pull_);
    const Eigen::VectorXd best = decomposition.solve(pull);
    Eigen::VectorXd sigmas(size_);
    for (int i = 0; i < size_; ++i)
      sigmas(i) =
          units(i) *
          std::sqrt(decomposition.solve(Eigen::VectorXd(Eigen::VectorXd::Unit(size_, i)))(i));
    const double narrowing = decomposition.vectorD().array().log().sum() / 2;
    return {units.cwiseProduct(best), sigmas, best.dot(pull) / 2 - narrowing,
            narrowing + best.squaredNorm() / 2};
  }

  const Problem& problem_;
  const Observations& observations_;
  int size_;
  Eigen::VectorXd removed_, prior_sigmas_, offsets_, pull_;
  Eigen::VectorXd sigmas_ = Eigen::VectorXd::Zero(size_);
  Eigen::MatrixXd information_;
};

}  // namespace

OffsetFit FitOffsets(const Setting& setting, const Estimate& estimate, Pairing pairing,
                     Model& model) {
  // The normal equations are dense.
  constexpr std::size_t kMostSensors = 32;
  if (estimate.observations().sensors.size() > kMostSensors) return {};
  const bool nearest = pairing == Pairing::kNearest;
  const SensorPairs all(estimate.observations(), estimate.paths);
  OffsetSolver solver(setting, estimate);
  const auto distance = [&](const SensorPair& pair) {
    return solver
        .Residual(pair, solver.SlopesAt(pair.detection, pair), solver.SlopesAt(pair.other, pair))
        .squaredNorm();
  };
  OffsetFit fit;
  std::vector<SensorPair> pairs;
  for (int step = 0; step < (nearest ? 6 : 2) && !setting.run.Interrupted(); ++step) {
    if (step % 3 == 0) pairs = all.List(pairing, distance);
    if (pairs.empty()) return {};
    // Many objects may be seen by one sensor only, and their nearest pairs are false.
    fit = solver.Step(pairs, nearest ? 0.3 : 0.5);
  }
  if (fit.pairs == 0) return fit;
  fit.price = solver.ChooseKinds();
  solver.Write(model);
  return fit;
}

}  // namespace hindsight::internal
