#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include "core/filter/objective.h"
#include "core/filter/path_gain.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

using DenseFilter = ImmFilter<DenseKalman<Lanes, kMaxStates>>;

// One object on uneven steps, with a gap inside its track and one after it.
const std::vector<double> kTimes = {0, 1, 1.5, 3, 3.25, 5, 6, 8};
const std::map<int, Coordinates> kSeen = {
    {0, {0.1, 5}}, {1, {0.9, 4.6}}, {2, {1.7, 4.1}}, {5, {4.8, 2.7}}, {6, {6.2, 1.8}}};

Window OneObject() {
  Sketch sketch;
  for (int scan = 0; scan < std::ssize(kTimes); ++scan) {
    sketch.AddScan(kTimes[scan]);
    if (kSeen.contains(scan)) sketch.Add(0, kSeen.at(scan));
  }
  return sketch.window;
}

// The unknowns of one axis are its first position and velocity, and each step's acceleration.
struct LeastSquares {
  explicit LeastSquares(int axis) {
    const int count = static_cast<int>(kTimes.size()) + 1;
    Eigen::MatrixXd state = Eigen::MatrixXd::Identity(2, count);
    Eigen::MatrixXd normal = Eigen::MatrixXd::Identity(count, count) / Square(0.05);
    normal(0, 0) = 0;
    normal(1, 1) = 1;
    Eigen::VectorXd right = Eigen::VectorXd::Zero(count);
    for (int scan = 0; scan < std::ssize(kTimes); ++scan) {
      if (scan > 0) {
        const double step = kTimes[scan] - kTimes[scan - 1];
        state.row(0) += step * state.row(1);
        state(0, scan + 1) = step * step / 2;
        state(1, scan + 1) = step;
      }
      states.push_back(state);
      if (!kSeen.contains(scan)) continue;
      normal += state.row(0).transpose().lazyProduct(state.row(0)) / Square(0.3);
      right += state.row(0).transpose() * kSeen.at(scan)[axis] / Square(0.3);
      residual += Square(kSeen.at(scan)[axis] / 0.3);
    }
    covariance = normal.llt().solve(Eigen::MatrixXd::Identity(count, count));
    solution = covariance.lazyProduct(right);
    residual -= solution.dot(right);
  }

  std::vector<Eigen::MatrixXd> states;
  Eigen::MatrixXd covariance;
  Eigen::VectorXd solution;
  double residual = 0;
};

TEST(SmootherTest, AgreesWithDirectLeastSquares) {
  const Result result = Smoothed(OneObject(), PapersModel());
  ASSERT_EQ(result.tracks.size(), 1);
  const std::vector<TrackPoint>& points = result.tracks[0].points;
  ASSERT_EQ(points.size(), kTimes.size());
  for (int axis = 0; axis < 2; ++axis) {
    const LeastSquares direct(axis);
    for (int scan = 0; scan < std::ssize(points); ++scan) {
      const Eigen::MatrixXd& state = direct.states[scan];
      const Eigen::VectorXd mean = state.lazyProduct(direct.solution);
      const Eigen::MatrixXd covariance =
          state.lazyProduct(direct.covariance).eval().lazyProduct(state.transpose());
      EXPECT_EQ(points[scan].detection.has_value(), kSeen.contains(scan));
      EXPECT_NEAR(points[scan].position[axis], mean(0), 1e-9);
      EXPECT_NEAR(points[scan].velocity[axis], mean(1), 1e-9);
      EXPECT_NEAR(points[scan].covariance[axis * 5], covariance(0, 0), 1e-9);
      EXPECT_NEAR(points[scan].covariance[axis * 5 + 2], covariance(0, 1), 1e-9);
      EXPECT_NEAR(points[scan].covariance[axis * 5 + 10], covariance(1, 1), 1e-9);
    }
  }
}

TEST(SmootherTest, LogGainIsThePapersSupremum) {
  const double residual = LeastSquares(0).residual + LeastSquares(1).residual;
  const double expected = std::log(1e-4) - 5 * std::log(0.01) + 3 * std::log(0.1) - residual / 2;
  EXPECT_NEAR(Smoothed(OneObject(), PapersModel()).log_gain, expected, 1e-8);
}

TEST(SmootherTest, EveryFilterGivesTheSameGainForTheSameModel) {
  for (const bool densities : {false, true}) {
    Model model = PapersModel();
    if (densities) {
      model.all_sensors.false_alarm_credibility.reset();
      model.all_sensors.false_alarm_density = 0.01;
    }
    const Path path = {0, 1, 2, 3, 4};
    const Bound single(OneObject(), model);
    const double gain = Objective<PlanarFilter>(single.problem).Gain(path);
    EXPECT_NEAR(Objective<ImmFilter<PlaneKalman>>(single.problem).Gain(path), gain, 1e-6);
    EXPECT_NEAR(Objective<DenseFilter>(single.problem).Gain(path), gain, 1e-6);
    model.motion.behaviours = {{.share = 1}, {.share = 3}};
    model.motion.behaviour_time = 2;
    const Bound twins(OneObject(), model);
    EXPECT_NEAR(Objective<ImmFilter<PlaneKalman>>(twins.problem).Gain(path), gain, 1e-6);
  }
}

TEST(SmootherTest, AxesFilteredApartAgreeWithTheDenseFilter) {
  for (const auto& [frame, values] :
       {std::pair(Frame::kCartesian, 2), {Frame::kCartesian, 3}, {Frame::kImage, 4}}) {
    Sketch sketch(frame);
    Path path;
    for (int t = 0; t < 12; ++t) {
      sketch.AddScan(t + 0.3 * (t % 3));
      Coordinates seen;
      for (int axis = 0; axis < values; ++axis)
        seen.push_back(sketch.Noisy(30 + t / (1.0 + axis), 0.4));
      sketch.Add(0, seen);
      if (t != 5) path.push_back(t);
    }
    Model model = PapersModel();
    model.motion.diffusion = 0.1;
    model.motion.size_change = 0.5;
    model.motion.degrees_of_freedom = 5;
    if (frame == Frame::kImage) model.motion.height_scale = 0.6;
    const Bound single(sketch.window, model);
    EXPECT_NEAR(PathGain(single.problem, path), Objective<DenseFilter>(single.problem).Gain(path),
                1e-6)
        << values << " values";
    // Mixing behaviours correlates the axes a little, which only the dense filter keeps.
    model.motion.behaviours = {{.share = 3}, {.acceleration_scale = 5, .noise_scale = 2}};
    model.motion.behaviour_time = 4;
    const Bound bound(sketch.window, model);
    EXPECT_NEAR(PathGain(bound.problem, path), Objective<DenseFilter>(bound.problem).Gain(path),
                0.01)
        << values << " values";
  }
}

TEST(SmootherTest, HeavyTailsBoundTheCostOfAGlitch) {
  const auto cost_of_glitch = [](double size, std::optional<double> degrees_of_freedom) {
    Model model = PapersModel();
    model.motion.degrees_of_freedom = degrees_of_freedom;
    const auto gain = [&](double glitch) {
      Sketch sketch;
      for (int t = 0; t < 9; ++t) {
        sketch.AddScan(t);
        sketch.Add(0, {1.0 * t, t == 8 ? glitch : 0});
      }
      return PathGain(Bound(sketch.window, model).problem, Path{0, 1, 2, 3, 4, 5, 6, 7, 8});
    };
    return gain(0) - gain(size);
  };
  EXPECT_NEAR(cost_of_glitch(60, std::nullopt) / cost_of_glitch(30, std::nullopt), 4, 1e-6);
  // Far out, Student's t on two axes falls as the power ν + 2.
  EXPECT_NEAR(cost_of_glitch(60, 4) - cost_of_glitch(30, 4), 6 * std::log(2), 0.02);
  EXPECT_NEAR(cost_of_glitch(0.3, 300), cost_of_glitch(0.3, std::nullopt), 0.01);
}

TEST(SmootherTest, CustomMatricesReproduceTheBuiltInModel) {
  const Simulation scene = Simulated(Scene::kSimple);
  Model custom = scene.model;
  const double q = Square(0.05);
  // The state is x, vx, y, vy.
  custom.motion.kind = Motion::kCustom;
  custom.motion.custom = {{1, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1},
                          {q / 4, q / 2, 0, 0, q / 2, q, 0, 0, 0, 0, q / 4, q / 2, 0, 0, q / 2, q},
                          {1, 0, 0, 0, 0, 0, 1, 0},
                          {0.09, 0, 0, 0.09}};
  const Result expected = Smoothed(scene.window, scene.model);
  const Result result = Smoothed(scene.window, custom);
  ASSERT_EQ(IdsOf(result.tracks), IdsOf(expected.tracks));
  EXPECT_NEAR(result.log_gain, expected.log_gain, 1e-6);
  EXPECT_NEAR(result.tracks[0].points[3].position[1], expected.tracks[0].points[3].position[1],
              1e-8);
  EXPECT_NEAR(result.tracks[0].points[3].velocity[3], expected.tracks[0].points[3].velocity[1],
              1e-8);
}

TEST(SmootherTest, AFitIsCutShortOnlyIfItWouldFallShort) {
  Sketch sketch(Frame::kImage);
  sketch.AddScan(0);
  sketch.Add(0, {0, 0, 30, 30});
  sketch.AddScan(1);
  for (int i = 0; i < 500; ++i) {
    const double spread = i / 100.0;
    sketch.Add(-1, {sketch.Noisy(0, spread), sketch.Noisy(0, spread), sketch.Noisy(30, spread),
                    sketch.Noisy(30, spread)});
  }
  Model model = PapersModel();
  model.all_sensors.false_alarm_credibility.reset();
  model.all_sensors.false_alarm_density = 1e-3;
  model.motion.size_change = 0.5;
  model.motion.behaviours = {{}, {.acceleration_scale = 2}, {.noise_scale = 0.5}};
  model.motion.behaviour_time = 4;
  for (const auto degrees : {std::optional<double>(), {3.0}}) {
    model.motion.degrees_of_freedom = degrees;
    const Bound bound(sketch.window, model);
    const ImmFilter<BoxKalman> filter(bound.problem);
    ImmFilter<BoxKalman>::State state;
    filter.Start(0, state);
    filter.Predict(state, 0, 1, state);
    std::vector<Candidate> enough;
    std::vector<Candidate> too_poor;
    for (Index d = 1; d < bound.observations.size(); ++d) {
      const double fit = filter.Fit(state, d);
      ASSERT_EQ(filter.Fit(state, d, fit - 1e-9), fit);
      ASSERT_EQ(filter.Fit(state, d, fit + 2), -kInfinity);
      enough.push_back({d, 1e-9 - fit});
      too_poor.push_back({d, -2 - fit});
    }
    EXPECT_EQ(filter.Screen(state, enough, 0), enough.size());
    EXPECT_EQ(filter.Screen(state, too_poor, 0), 0);
  }
}

TEST(SmootherTest, FitsInABatchAreThoseOfEachPrediction) {
  Sketch sketch;
  for (int report = 0; report < 20; ++report) {
    sketch.AddScan(report + sketch.Within(0, 0.9));
    sketch.Add(0, {sketch.Noisy(0, 2), sketch.Noisy(0, 2)});
  }
  Model model = PapersModel();
  model.motion.behaviours = {{}, {.acceleration_scale = 5}};
  model.motion.behaviour_time = 4;
  const Bound bound(sketch.window, model);
  const ImmFilter<PlaneKalman> filter(bound.problem);
  ImmFilter<PlaneKalman>::State state;
  filter.Start(9, state);
  std::vector<Candidate> candidates;
  for (Index d = 0; d < 20; ++d) {
    if (d != 9) candidates.push_back({d, 1.5});
  }
  filter.AddFits(state, 9, candidates, -kInfinity);
  for (const auto& [d, gain] : candidates) {
    ImmFilter<PlaneKalman>::State predicted;
    filter.Predict(state, 9, d, predicted);
    EXPECT_NEAR(gain, 1.5 + filter.Fit(predicted, d), 1e-9) << d;
  }
}

}  // namespace
}  // namespace hindsight::internal
