#include "tests/benchmarks/service/scenarios.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>

#include "hindsight/smooth.h"

namespace hindsight::testing {

std::vector<Case> MakeCases(int count, double area) {
  std::vector<Case> cases;
  for (std::uint64_t seed = 1; std::ssize(cases) < count; ++seed) {
    const Simulation scene = Must(Simulate({.seed = seed, .area = area}));
    const Options options{.model = scene.model};
    cases.push_back({scene.window, options, Timeless(Must(Smooth(scene.window, options)))});
  }
  return cases;
}

Client Connect(const std::string& address) { return Must(Client::Create({.address = address})); }

void InParallel(int count, const std::function<void(int)>& body) {
  std::vector<std::future<void>> tasks(count);
  for (int index = 0; index < count; ++index)
    tasks[index] = std::async(std::launch::async, body, index);
  for (auto& task : tasks) task.get();
}

double WindowsPerSecond(const std::vector<Case>& cases, int windows, int callers,
                        const std::function<Result(const Case&)>& solve) {
  std::atomic<int> next = 0;
  const Stopwatch watch;
  InParallel(callers, [&](int /*caller*/) {
    for (int index = next++; index < windows; index = next++) {
      const Case& source = cases[index % cases.size()];
      Require(Timeless(solve(source)) == source.expected, "a result is wrong");
    }
  });
  return 1e3 * windows / watch.Milliseconds();
}

void Require(bool condition, const std::string& otherwise) {
  if (!condition) throw std::runtime_error(otherwise);
}

double Percentile(std::vector<double> values, double percent) {
  Require(!values.empty(), "nothing was measured");
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(std::ceil(percent / 100 * (values.size() - 1)))];
}

}  // namespace hindsight::testing
