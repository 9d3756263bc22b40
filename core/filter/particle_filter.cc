#include "core/filter/particle_filter.h"

#include "core/base/max_entropy.h"
#include "core/filter/particle_plan.h"

namespace hindsight::internal {
namespace {

// A likelihood here is a maximum and not a mean, so particles are only places to look: they may be
// drawn anywhere with no correction to their weights. They are drawn where the plan expects the
// best trajectory, since blind draws would need millions to come near it.
class ParticleCloud {
 public:
  ParticleCloud(const Problem& problem, const StateVector& start, std::uint64_t seed)
      : dynamics_(problem.dynamics),
        random_(seed),
        particles_(problem.model.particles, {.state = start}),
        children_(particles_.size()),
        weights_(particles_.size()) {}

  // A quarter of the children are the best particle's. The rest are shared out by maximum entropy.
  void Advance(const ParticleStage& stage) {
    const Particle& best = Best();
    for (std::size_t i = 0; i < particles_.size(); ++i) {
      weights_[i] = std::exp(best.outlook - particles_[i].outlook);
    }
    const MaxEntropy distribution(weights_);
    const std::size_t shared = particles_.size() * 3 / 4;
    std::size_t born = 0;
    double owed = random_.Uniform();
    for (std::size_t i = 0; i < particles_.size(); ++i) {
      owed += distribution.Chance(weights_[i]) * static_cast<double>(shared);
      const std::size_t until = std::min(static_cast<std::size_t>(owed), shared);
      Breed(particles_[i], stage, std::span(children_).subspan(born, until - born));
      born = until;
    }
    Breed(best, stage, std::span(children_).subspan(born));
    particles_.swap(children_);
  }

  // Infinite if every particle has overflowed.
  double LeastOutlook() const { return Best().outlook; }

 private:
  struct Particle {
    StateVector state;
    double cost = 0;     // Minus the log credibility of its trajectory.
    double outlook = 0;  // That, and what the later detections are expected to add.
  };

  const Particle& Best() const {
    return *std::ranges::min_element(particles_, {}, &Particle::outlook);
  }

  // Some children stay close to the guide and some stray far, for where it is right and wrong.
  void Breed(const Particle& parent, const ParticleStage& stage, std::span<Particle> children) {
    constexpr double kWidestDraw = 4;
    if (children.empty()) return;
    const StateVector moved = stage.motion.Apply(dynamics_, parent.state);
    const StateVector best_noise = stage.BestNoise(moved);
    for (Particle& child : children) {
      const double width = kWidestDraw * random_.Uniform();
      StateVector draw{};
      for (int i = 0; i < stage.noises; ++i) draw[i] = width * (random_.Uniform() - 0.5);
      StateVector noise = best_noise;
      AddProduct(stage.spread, stage.noises, draw, noise);
      child.state = moved;
      child.cost = parent.cost + stage.Land(noise, child.state);
      child.outlook = child.cost + stage.CostToCome(child.state);
      if (!std::isfinite(child.outlook)) child.outlook = kInfinity;
    }
  }

  const Dynamics& dynamics_;
  Random random_;
  std::vector<Particle> particles_, children_;
  std::vector<double> weights_;
};

}  // namespace

std::optional<double> ParticleCorrection(const Problem& problem, std::span<const Index> path,
                                         absl::FunctionRef<bool()> interrupted) {
  const std::optional<ParticlePlan> plan = PlanParticles(problem, path, interrupted);
  if (!plan) return std::nullopt;
  std::uint64_t seed = 0;
  for (const Index d : path) seed = Random(seed, d).Bits();
  ParticleCloud cloud(problem, plan->start, seed);
  for (const ParticleStage& stage : plan->stages) {
    if (interrupted()) return std::nullopt;
    cloud.Advance(stage);
    if (cloud.LeastOutlook() == kInfinity) return 0;  // The Kalman score is all that there is.
  }
  return plan->kalman_cost - cloud.LeastOutlook();
}

double ParticleSecondsPerDetection(const Problem& problem) {
  if (problem.model.likelihood != Likelihood::kParticle) return 0;
  // Times measured on one current server core, doubled.
  return 20e-6 + problem.model.particles * (200e-9 + 8e-9 * Square(problem.dynamics.states));
}

}  // namespace hindsight::internal
