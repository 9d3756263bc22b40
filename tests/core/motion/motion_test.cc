#include <gtest/gtest.h>

#include "core/filter/imm_filter.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

using DenseFilter = ImmFilter<DenseKalman<Lanes, kMaxStates>>;

Model MotionModelOf(Motion kind, ProcessNoise noise) {
  Model model = PapersModel();
  model.motion.kind = kind;
  model.motion.process_noise = noise;
  model.motion.initial_acceleration = 0.2;
  model.motion.turn_rate_deg = 15;
  model.motion.turn_rate_change_deg = 0.1;
  return model;
}

TEST(MotionTest, OneLongPredictionEqualsSeveralShortOnes) {
  for (const std::vector<double>& times : {std::vector{0.0, 2.0, 4.0, 6.0}, {0.0, 0.5, 3.0, 4.0}}) {
    Sketch sketch;
    for (const double time : times) {
      sketch.AddScan(time);
      sketch.Add(0, {time, 1, 2});
    }
    for (const Motion kind :
         {Motion::kRandomWalk, Motion::kConstantVelocity, Motion::kConstantAcceleration}) {
      for (const ProcessNoise noise : {ProcessNoise::kPerStep, ProcessNoise::kContinuous}) {
        for (const auto& [from, stride] : {std::pair(0, 1), std::pair(3, -1)}) {
          const Bound bound(sketch.window, MotionModelOf(kind, noise));
          const DenseFilter filter(bound.problem);
          DenseFilter::State at_once;
          filter.Start(from, at_once);
          auto by_steps = at_once;
          filter.Predict(at_once, from, from + 3 * stride, at_once);
          for (int i = 0; i < 3; ++i)
            filter.Predict(by_steps, from + i * stride, from + (i + 1) * stride, by_steps);
          const Index far = from + 3 * stride;
          EXPECT_NEAR(filter.Update(at_once, far), filter.Update(by_steps, far), 1e-8);
          EXPECT_LT(filter.Difference(at_once, by_steps), 1e-8);
        }
      }
    }
  }
}

// Each model should follow, through a long gap, the motion that it is made for.
void ExpectBridged(Motion kind, const std::function<Coordinates(double)>& place) {
  Sketch sketch;
  for (int scan = 0; scan < 30; ++scan) {
    sketch.AddScan(scan);
    if (scan < 14 || scan > 18) sketch.Add(0, place(scan));
  }
  Model model = MotionModelOf(kind, ProcessNoise::kContinuous);
  model.motion.acceleration = 0.002;
  model.motion.speed = 3;
  const Result result = Smoothed(sketch.window, model);
  ASSERT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
  for (int axis = 0; axis < result.dimensions; ++axis) {
    EXPECT_NEAR(result.tracks[0].points[16].position[axis], place(16)[axis], 0.1);
  }
}

TEST(MotionTest, CoordinatedTurnFollowsACircle) {
  ExpectBridged(Motion::kCoordinatedTurn, [](double t) {
    return Coordinates{15 * std::cos(0.2 * t), 15 * std::sin(0.2 * t), t};
  });
}

TEST(MotionTest, ConstantAccelerationFollowsAParabola) {
  ExpectBridged(Motion::kConstantAcceleration, [](double t) {
    return Coordinates{t, 0.15 * t * t};
  });
}

TEST(MotionTest, RandomWalkStaysPut) {
  ExpectBridged(Motion::kRandomWalk, [](double) { return Coordinates{4, 5}; });
}

TEST(MotionTest, EveryKindCanBeEstimated) {
  const Simulation scene = Simulated(Scene::kSimple);
  for (const Motion kind :
       {Motion::kRandomWalk, Motion::kConstantAcceleration, Motion::kCoordinatedTurn}) {
    EXPECT_GT(Idf1(scene.truth, Smoothed(scene.window, Model{.motion = {.kind = kind}})), 0.85);
  }
}

// Over times both far below and far above the velocity's.
TEST(MotionTest, ADecayingVelocityIsOneProcessInEveryFilter) {
  Sketch sketch;
  for (const double time : {0.0, 1e-3, 0.5, 3.0, 20.0}) {
    sketch.AddScan(time);
    sketch.Add(0, {std::sqrt(time), 1});
  }
  Model model = MotionModelOf(Motion::kConstantVelocity, ProcessNoise::kContinuous);
  model.motion.velocity_time = 2;
  const Bound bound(sketch.window, model);
  const auto fit = [&]<class F>(const F& filter, int stride) {
    typename F::State state;
    filter.Start(0, state);
    for (int step = 0; step < 4; step += stride) filter.Predict(state, step, step + stride, state);
    // Its variance is then that which noise and decay keep in balance.
    const int of_velocity = std::is_same_v<F, DenseFilter> ? 5 : 2;
    EXPECT_NEAR(state.modes.covariance[of_velocity][0],
                Square(model.motion.acceleration.value_or(0)), 1e-6);
    return filter.Update(state, 4);
  };
  const double expected = fit(DenseFilter(bound.problem), 4);
  EXPECT_NEAR(fit(DenseFilter(bound.problem), 1), expected, 1e-8);
  EXPECT_NEAR(fit(ImmFilter<PlaneKalman>(bound.problem), 1), expected, 1e-8);
}

}  // namespace
}  // namespace hindsight::internal
