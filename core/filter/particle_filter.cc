#include "core/filter/particle_filter.h"

#include "core/filter/particle_plan.h"
#include "core/run/max_entropy.h"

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
  void Advance(const ParticleStage& stage, bool first) {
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
      Breed(particles_[i], stage, first, std::span(children_).subspan(born, until - born));
      born = until;
    }
    Breed(best, stage, first, std::span(children_).subspan(born));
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

  StateVector FromCentre(const StateVector& state, const ParticleStage& stage) const {
    StateVector shift{};
    for (int i = 0; i < dynamics_.states; ++i) shift[i] = state[i] - stage.centre[i];
    return shift;
  }

  void Breed(const Particle& parent, const ParticleStage& stage, bool first,
             std::span<Particle> children) {
    if (children.empty()) return;
    const StateVector moved = stage.motion.Apply(dynamics_, parent.state);
    StateVector best_noise = stage.best_noise;
    AddProduct(stage.feedback, dynamics_.states, FromCentre(moved, stage), best_noise);
    for (Particle& child : children) {
      child = {moved, parent.cost};
      Scatter(stage, best_noise, child);
      Weigh(stage, first, child);
    }
  }

  // Some children stay close to the guide and some stray far, for where it is right and wrong.
  void Scatter(const ParticleStage& stage, StateVector noise, Particle& child) {
    constexpr double kWidestDraw = 4;
    const double width = kWidestDraw * random_.Uniform();
    StateVector draw{};
    for (int i = 0; i < stage.noises; ++i) draw[i] = width * (random_.Uniform() - 0.5);
    AddProduct(stage.spread, stage.noises, draw, noise);
    AddProduct(stage.noise_root, stage.noises, noise, child.state);
    for (int i = 0; i < stage.noises; ++i) child.cost += Square(noise[i]) / 2;
  }

  void Weigh(const ParticleStage& stage, bool first, Particle& child) const {
    if (!stage.stale) child.cost += HalfSquaredNorm(stage.measurement.Residuals(child.state));
    // The first state was drawn from a prior that already holds the linearised detection.
    if (first) child.cost -= HalfSquaredNorm(stage.measurement.LinearResiduals(child.state));
    const StateVector shift = FromCentre(child.state, stage);
    StateVector bent{};
    AddProduct(stage.curvature, dynamics_.states, shift, bent);
    child.outlook = child.cost;
    for (int i = 0; i < dynamics_.states; ++i) {
      child.outlook += shift[i] * (bent[i] / 2 - stage.pull[i]);
    }
    if (!std::isfinite(child.outlook)) child.outlook = kInfinity;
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
    cloud.Advance(stage, &stage == plan->stages.data());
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
