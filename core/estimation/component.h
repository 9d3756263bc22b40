// A model is a set of components, and one procedure fits them all.
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/estimation/estimate.h"

namespace hindsight::internal {

// A positive value that shapes the filter's innovations. All are fitted together, as logs.
struct Parameter {
  std::string name;  // Its path in Model.
  double* value;

  // The prior is log-normal, with this median and this standard deviation of the log.
  double median;
  double spread = 2.5;

  double least = kSmallestScale;
  double most = kLargestScale;

  // Whether a caller should hear that the data could not settle it.
  bool matters = true;

  bool is_sensor_noise = false;
};

// Collects the parameters that the caller left free. One that is unset starts at its median.
class Parameters {
 public:
  // Returns null if the caller gave it.
  Parameter* Add(std::string name, const std::optional<double>& given, std::optional<double>& value,
                 double median) {
    if (given) return nullptr;
    median = std::clamp(median, kSmallestScale, kLargestScale);
    if (!value) value = median;
    return &all.emplace_back(Parameter{std::move(name), &*value, median});
  }

  std::vector<Parameter> all;
};

// Another structure for the model.
struct Alternative {
  enum class Tracks {
    kKept,        // It is judged on the present tracks, and searched with only if it wins there.
    kExtended,    // It allows further tracks among the false alarms.
    kSearched,    // It allows tracks that the present model rules out.
    kAnnealed,    // It settles close encounters, which only annealing can rearrange.
    kReplaced,    // The present tracks would only mislead it.
    kFromScratch  // It changes what a detection is so much that no size carries over.
  };

  Model model;
  Tracks tracks = Tracks::kKept;

  // Against the present structure. Most additions are needed by few windows.
  double log_prior_odds = -3;
};

// Components hold no state. Each changes only values of its own that Setting::given leaves unset.
class Component {
 public:
  virtual ~Component() = default;

  // Sets the rates that a start needs, where they are unset. There are no tracks yet.
  virtual void Start(const Setting& /*setting*/, Estimate& /*estimate*/) const {}

  // Lists its parameters in `model`, which is the estimate's or a trial of it.
  virtual void Declare(const Setting& /*setting*/, const Observations& /*observations*/,
                       const Scales& /*scales*/, Model& /*model*/,
                       Parameters& /*parameters*/) const {}

  // Updates the values that are counted in the estimate's tracks, while the parameters are being
  // fitted. Returns its terms of the evidence
  // that the tracks' gains leave out, its Ockham price among them.
  virtual double Update(const Setting& /*setting*/, const Estimate& /*estimate*/,
                        Model& /*model*/) const {
    return 0;
  }

  // Any further terms, which depend on the parameters as they were then fitted.
  virtual double LateTerms(const Setting& /*setting*/, const Estimate& /*estimate*/) const {
    return 0;
  }

  // Other structures that the tracks give reason to try. `rivals` are the starts that lost.
  virtual std::vector<Alternative> Offer(const Setting& /*setting*/, const Estimate& /*estimate*/,
                                         std::span<const Estimate> /*rivals*/) const {
    return {};
  }

  // Whether it offers them again at the end, if the filter has become richer meanwhile.
  virtual bool OffersAgain() const { return false; }

  // Whether the whole window's tracks show a rare event that the part in which structure was chosen
  // may have lacked. It then offers them once more.
  virtual bool SeesRareEvent(const Estimate& /*whole*/) const { return false; }

  // Sets values that evidence cannot judge, such as which detections count as objects at all. They
  // change only between comparisons. Returns whether any did.
  virtual bool Calibrate(const Setting& /*setting*/, const Estimate& /*estimate*/,
                         Model& /*model*/) const {
    return false;
  }

  // Whether that should also come before the later components' alternatives.
  virtual bool CalibratesFirst() const { return false; }
};

// The Ockham price of a rate that rests on this many events, under a prior as vague as one event.
inline double PriceOfRate(double events) { return std::log1p(events) / 2; }

// No real data follows a model exactly, so in a large window any richer filter has more evidence.
// One that gains next to nothing for each detection changes no track, and only slows the search.
double LogOddsOfRicherFilter(const Estimate& estimate);

// The path in Model of one sensor's field.
std::string SensorField(const std::string& sensor, const char* field);

// Whether the caller left the way in which objects move to the data, and not only its sizes.
bool MotionIsFree(const Model& given);

// Every component, in the order in which their alternatives are tried.
std::span<const Component* const> AllComponents();

}  // namespace hindsight::internal
