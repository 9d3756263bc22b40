#include "core/motion/custom_motion.h"

#include "core/base/small_matrix.h"

namespace hindsight::internal {

CustomMotion::CustomMotion(const CustomModel& model) : states(SideOf(model.transition)) {
  const int measured = SideOf(model.observation_noise);
  const SmallMatrix observation = FromRowMajor(model.observation, measured, states);
  const SmallMatrix basis = observation.transpose().householderQr().householderQ();
  SmallMatrix change(states, states);
  change << observation, basis.rightCols(states - measured).transpose();
  const SmallMatrix back = change.fullPivLu().inverse();
  const SmallMatrix forward = change * FromRowMajor(model.transition, states, states) * back;
  // Going backwards only guides proposals, so a singular transition needs no true inverse.
  const auto decomposition = forward.fullPivLu();
  transition = ToRowMajor(forward);
  inverse_transition =
      ToRowMajor(decomposition.isInvertible() ? SmallMatrix(decomposition.inverse())
                                              : SmallMatrix::Identity(states, states));
  process_noise =
      ToRowMajor(change * FromRowMajor(model.process_noise, states, states) * change.transpose());
  to_callers_state = ToRowMajor(back);
}

}  // namespace hindsight::internal
