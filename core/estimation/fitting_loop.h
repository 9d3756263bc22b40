// The one loop: search for tracks, then let each component update its values from them.
#pragma once

#include "core/estimation/component.h"

namespace hindsight::internal {

// Every step may be cut short by the run's clock, and leaves the estimate usable.
class FittingLoop {
 public:
  explicit FittingLoop(const Setting& setting) : setting_(setting) {}

  // Completes the estimate's model for its slice. It has no tracks yet.
  void Start(Estimate& estimate) const;

  // Moves an estimate to another slice, on which it has no tracks yet but those along which
  // common motion is measured.
  void MoveTo(std::shared_ptr<const Slice> slice, Estimate& estimate) const;

  // Puts a change of its model into effect, on the same tracks. Unless it `scores` them, their
  // gains stay those under the last model.
  void Bind(Estimate& estimate, bool scores = true) const;

  enum class Effort {
    kLeftovers,  // An assignment pass over its false alarms.
    kPass,       // A fresh one over everything.
    kAnneal,     // A brief annealing of its tracks.
    kReheat      // That, and a hot one if tracks mix identities.
  };

  // Keeps the better of its tracks and those that it finds.
  void Search(Estimate& estimate, Effort effort = Effort::kPass) const;

  // Fits the model to the tracks, and sets the evidence.
  void Fit(Estimate& estimate, int most_steps = 3) const;

  // Searches and fits until the evidence stops rising. With many tracked detections, it leaves out
  // a search or a fit that would only repeat the last.
  void Climb(Estimate& estimate, int most_rounds) const;

 private:
  // Sets the gains and chances, and returns the log likelihood that they make up.
  double Score(Estimate& estimate) const;

  // Takes over the tracks of `found`, if they score higher or the estimate has none.
  void KeepIfBetter(Estimate& found, Estimate& estimate) const;

  const Setting& setting_;
};

}  // namespace hindsight::internal
