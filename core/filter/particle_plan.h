// Lays a path out for the particle filter, and works out where its particles are best drawn.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/filter/particle_model.h"

namespace hindsight::internal {

// The step to one detection: x′ = motion(x) + G w, where G Gᵀ = Q and the credibility of w is
// exp(−|w|² / 2). Q may be singular, and is never inverted. Matrices are row-major.
struct ParticleStage {
  StateVector FromCentre(const StateVector& state) const;
  StateVector BestNoise(const StateVector& moved) const;

  // Adds the noise to a moved state. Returns minus the log credibility of it and of the detection.
  double Land(const StateVector& noise, StateVector& state) const;

  // What the guide expects the later detections to cost, less a constant.
  double CostToCome(const StateVector& state) const;

  TrueMeasurement measurement;
  bool first;  // Its noise is the Kalman filter's first state, which holds the linear measurement.
  bool stale = false;  // The detection repeats the last, and measures nothing.
  TrueMotion motion;
  int states = 0;
  int noises = 0;
  std::vector<double> noise_root;  // G

  // The rest is a guide, from the model linearised about the state `centre`.
  StateVector centre{};

  // The best w is best_noise + feedback (motion(x) − centre), give or take `spread` times a draw.
  StateVector best_noise{};
  std::vector<double> feedback, spread;

  // With δ = x′ − centre, the later detections will cost about δᵀ curvature δ / 2 − pullᵀ δ.
  std::vector<double> curvature;
  StateVector pull{};
};

struct ParticlePlan {
  StateVector start{};  // The mean of the Kalman filter's first state.
  std::vector<ParticleStage> stages;
  double kalman_cost = 0;  // Σ d² / 2
};

// Gives up as soon as `interrupted` returns true.
std::optional<ParticlePlan> PlanParticles(const Problem& problem, std::span<const Index> path,
                                          absl::FunctionRef<bool()> interrupted);

}  // namespace hindsight::internal
