#include "server/workers/resume.h"

#include <algorithm>

#include "hindsight/smooth.h"

namespace hindsight::server {
namespace {

// A resumed run gets what is left of its budgets, and always enough time to restore its tracks.
void DeductSpent(const v1::Progress& spent, Options& options) {
  constexpr double kLeastShareOfTime = 0.1;
  constexpr double kLeastSeconds = 1e-3;
  const double limit = options.time_limit_seconds.value_or(kDefaultTimeLimitSeconds);
  if (options.time_limit_seconds || options.search == Search::kAuto) {
    options.time_limit_seconds = std::min(
        limit, std::max({limit - spent.seconds(), kLeastShareOfTime * limit, kLeastSeconds}));
  }
  if (options.max_iterations) {
    options.max_iterations =
        std::max<std::int64_t>(1, *options.max_iterations - spent.iterations());
  }
}

}  // namespace

Options ResumedOptions(const Window& window, const Options& submitted, const Result& checkpoint,
                       const v1::Progress& spent) {
  Options options = submitted;
  ResumeFrom(checkpoint, options);
  // At extreme scales an estimate can lie outside what a caller may give. It is then made again.
  if (!Validate(window, options).ok()) options.model = submitted.model;
  DeductSpent(spent, options);
  return options;
}

}  // namespace hindsight::server
