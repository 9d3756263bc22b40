// How soon an idle server streams the first tracks, and how soon it obeys a cancel.
#include <cstdio>
#include <optional>
#include <thread>

#include "tests/benchmarks/service/scenarios.h"

namespace hindsight::testing {
namespace {

double MillisecondsToFirstTracks(const Client& client, const Window& window,
                                 const Options& options) {
  const Stopwatch watch;
  const std::string id = Must(client.Submit(window, options)).window_id;
  std::optional<double> first;
  const auto note = [&](Tracks&& tracks) {
    if (first || tracks.result.tracks.empty()) return;
    first = watch.Milliseconds();
    Must(client.Cancel(id));
  };
  Must(client.Watch(id, {.on_tracks = note}));
  Require(first.has_value(), "no tracks were streamed");
  return first.value_or(0);
}

double MillisecondsToCancel(const Client& client, const Simulation& scene, int delay_milliseconds) {
  const std::string id = Must(client.Submit(scene.window, {.model = scene.model})).window_id;
  Await("the run", [&] { return Must(client.QueryProgress(id)).state != WindowState::kQueued; });
  std::this_thread::sleep_for(std::chrono::milliseconds(delay_milliseconds));
  const Stopwatch watch;
  WindowStatus status = Must(client.Cancel(id));
  if (!HasEnded(status.state)) status = Must(client.Watch(id, {}));
  Require(status.state == WindowState::kCancelled, "the window ended before it was cancelled");
  return watch.Milliseconds();
}

void Report(const char* what, const std::vector<double>& times) {
  std::printf("%s, %zu windows: median %.0f ms, longest %.0f ms\n", what, times.size(),
              Percentile(times, 50), Percentile(times, 100));
}

}  // namespace

void MeasureLatency(Size size) {
  const int windows = size == Size::kFull ? 30 : 2;
  const TemporaryDirectory directory;
  const ServerProcess server(directory / "data");
  const Client client = Connect(server.address());
  const Simulation large = Must(Simulate({.area = 10}));
  std::vector<double> given(windows);
  std::vector<double> estimated(windows);
  std::vector<double> cancels(windows);
  for (int index = 0; index < windows; ++index) {
    const Simulation scene = Must(Simulate({.seed = index + 1U}));
    given[index] = MillisecondsToFirstTracks(client, scene.window, {.model = scene.model});
    estimated[index] = MillisecondsToFirstTracks(client, scene.window, {});
    cancels[index] = MillisecondsToCancel(client, large, 5 * index);
  }
  Report("first tracks, model given", given);
  Report("first tracks, model estimated", estimated);
  Report("cancel at ten times the area", cancels);
}

}  // namespace hindsight::testing
