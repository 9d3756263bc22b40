// Measuring common motion is slow, and fitting asks for it along the same paths again and again.
#pragma once

#include <deque>
#include <mutex>

#include "core/estimation/view.h"

namespace hindsight::internal {

class RecentViews {
 public:
  // As Corrected(), always for the same `grouped`. Safe on any thread.
  SharedObservations Get(const SharedObservations& grouped, const Model& model, const Paths& paths,
                         double& price, RunControl& run);

 private:
  struct Entry {
    bool turns;
    std::optional<double> box_anchor;
    Paths paths;
    SharedObservations view;
    double price;
  };

  std::mutex mutex_;
  std::deque<Entry> entries_;
};

}  // namespace hindsight::internal
