#include "core/search/exact/neighbours/filter_bank.h"

#include "core/filter/objective.h"

namespace hindsight::internal::exact {
namespace {

template <Filter F>
class BankOf final : public FilterBank {
 public:
  explicit BankOf(const Problem& problem) : objective_(problem), attributes_(problem.attributes) {}

  double Begin(int slot, Index first) override {
    if (attributes_.present()) attributes_.Begin(first, beliefs_[slot]);
    return objective_.Begin(first, states_[slot]);
  }

  double Extend(int slot, Index last, Index next) override {
    return objective_.Extend(states_[slot], last, next, states_[slot]) +
           (attributes_.present() ? attributes_.Extend(beliefs_[slot], last, next, beliefs_[slot])
                                  : 0);
  }

  double StepGain(int slot, Index last, Index next) const override {
    const double gain = objective_.StepGain(states_[slot], last, next);
    if (!attributes_.present()) return gain;
    Attributes::State after;
    return gain + attributes_.Extend(beliefs_[slot], last, next, after);
  }

  bool Gate(int slot, int from_step, int to_step, const GateRequest& request,
            Box& box) const override {
    typename F::State predicted;
    objective_.filter.Predict(states_[slot], from_step, to_step, predicted);
    return objective_.filter.Gate(predicted, request, box);
  }

  Kinematics MotionOf(int slot) const override { return objective_.filter.MotionOf(states_[slot]); }

 private:
  Objective<F> objective_;
  std::array<typename F::State, kMostPaths> states_{};
  const Attributes& attributes_;
  std::array<Attributes::State, kMostPaths> beliefs_{};
};

}  // namespace

std::unique_ptr<FilterBank> FilterBank::For(const Problem& problem) {
  return WithObjective(problem, []<class F>(const Objective<F>& objective) {
    return std::unique_ptr<FilterBank>(std::make_unique<BankOf<F>>(objective.problem));
  });
}

}  // namespace hindsight::internal::exact
