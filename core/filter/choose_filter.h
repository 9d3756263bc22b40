// Picks the fastest filter that suits a model, once for each search.
#pragma once

#include <type_traits>

#include "core/filter/imm_filter.h"
#include "core/filter/planar_filter.h"

namespace hindsight::internal {

// Calls `use` with std::type_identity of that filter.
template <class Use>
auto WithFilterType(const StateSpace& space, Use&& use) {
  const Dynamics& dynamics = space.dynamics;
  const bool boxes = space.observations.frame == Frame::kImage;
  if ((dynamics.kind == Motion::kConstantVelocity || dynamics.kind == Motion::kRandomWalk) &&
      space.noise.separable()) {
    if (boxes) return use(std::type_identity<ImmFilter<BoxKalman>>());
    if (dynamics.dimensions == 3) return use(std::type_identity<ImmFilter<SpaceKalman>>());
    if (dynamics.behaviours.plain && dynamics.velocity_time == 0 && space.degrees_of_freedom == 0 &&
        !space.noise.measures_velocity()) {
      return use(std::type_identity<PlanarFilter>());
    }
    return use(std::type_identity<ImmFilter<PlaneKalman>>());
  }
  const int capacity = DenseCapacity(dynamics);
  if (capacity == 4) return use(std::type_identity<ImmFilter<DenseKalman<Lanes, 4>>>());
  if (capacity == 6) return use(std::type_identity<ImmFilter<DenseKalman<Lanes, 6>>>());
  return use(std::type_identity<ImmFilter<DenseKalman<Lanes, kMaxStates>>>());
}

}  // namespace hindsight::internal
