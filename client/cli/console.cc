#include "client/cli/console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/formats/output_file.h"
#include "client/formats/text.h"

namespace hindsight::cli {
namespace {

using ConsoleClock = std::chrono::steady_clock;

constexpr int kBarCells = 24;
constexpr std::size_t kMaxSwapsShown = 5;
constexpr std::chrono::seconds kLogInterval(2);

// In the order of StopReason.
constexpr std::array kStopReasons = {"still running", "converged", "stopped at the iteration limit",
                                     "stopped at the time limit", "interrupted"};

struct {
  bool quiet = false;
  bool bar_is_shown = false;
  ConsoleClock::time_point last_logged = ConsoleClock::now();
} console;

void WriteLine(std::string text) {
  ClearProgress();
  std::ranges::replace(text, '\n', ' ');
  std::fputs((formats::Printable(text) + "\n").c_str(), stderr);
}

void ShowTransient(const std::string& bar, const std::string& text) {
  if (console.quiet) return;
  winsize terminal{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &terminal) == 0) {
    // A line that wraps could not be drawn over.
    const std::string line = (bar + text).substr(0, terminal.ws_col > 0 ? terminal.ws_col - 1 : 79);
    std::fputs(("\r" + line + "\x1b[K").c_str(), stderr);
    console.bar_is_shown = true;
  } else if (ConsoleClock::now() - console.last_logged >= kLogInterval) {
    console.last_logged = ConsoleClock::now();
    WriteLine(text);
  }
}

// Only the parts that were estimated have an uncertainty.
void ShowOffsets(const Model& model) {
  using Part = std::tuple<const char*, double SensorOffset::*, const char*>;
  constexpr std::array kParts = {Part("x", &SensorOffset::x, ""), Part("y", &SensorOffset::y, ""),
                                 Part("range", &SensorOffset::range, ""),
                                 Part("azimuth", &SensorOffset::azimuth_deg, "°"),
                                 Part("time", &SensorOffset::time, "")};
  for (const auto& [name, sensor] : model.sensors) {
    if (!sensor.offset || !sensor.offset_uncertainty) continue;
    std::string parts;
    for (const auto& [part, member, unit] : kParts) {
      const double uncertainty = *sensor.offset_uncertainty.*member;
      if (uncertainty == 0) continue;
      absl::StrAppendFormat(&parts, "%s %s %.4g%s ± %.3g%s", parts.empty() ? "" : ",", part,
                            *sensor.offset.*member, unit, uncertainty, unit);
    }
    if (!parts.empty()) Note("offset of sensor " + formats::Quoted(name) + ":" + parts);
  }
}

}  // namespace

void SetQuiet(bool quiet) { console.quiet = quiet; }

void Note(const std::string& text) {
  if (!console.quiet) WriteLine(text);
}

void Warn(const std::string& text) { WriteLine("warning: " + text); }
void ShowError(const std::string& text) { WriteLine("hindsight: " + text); }

void ShowProgress(const Progress& progress) {
  std::string bar(std::clamp(progress.fraction_done, 0.0, 1.0) * kBarCells, '#');
  bar.resize(kBarCells, '.');
  ShowTransient("[" + bar + "] ",
                absl::StrFormat("%3.0f%% %s, log gain %.1f, %.1f s", 100 * progress.fraction_done,
                                NameOf(progress.phase), progress.best_log_gain, progress.seconds));
}

void ShowWaiting(const std::string& text) { ShowTransient("", text); }

void ClearProgress() {
  if (std::exchange(console.bar_is_shown, false)) std::fputs("\r\x1b[K", stderr);
}

void ShowOutcome(const Result& result) {
  for (const std::string& warning : result.warnings) Warn(warning);
  ShowOffsets(result.model);
  const std::vector<PossibleSwap>& swaps = result.possible_swaps;
  for (std::size_t i = 0; i < std::min(swaps.size(), kMaxSwapsShown); ++i) {
    const PossibleSwap& swap = swaps[i];
    Note(absl::StrFormat(
        "possible swap: tracks %d and %d at time %s, with credibility %.2g", swap.first_track,
        swap.second_track,
        swap.time_label.empty() ? absl::StrFormat("%.15g", swap.time) : swap.time_label,
        swap.credibility));
  }
  if (swaps.size() > kMaxSwapsShown) {
    Note(absl::StrCat("and ", Count(swaps.size() - kMaxSwapsShown, "less credible swap"),
                      ", which JSON output lists"));
  }
  Note(absl::StrFormat("%s, %s, log gain %.3f; %s after %s and %.2f s",
                       Count(result.tracks.size(), "track"),
                       Count(result.false_alarms.size(), "false alarm"), result.log_gain,
                       kStopReasons[static_cast<int>(result.summary.stop_reason)],
                       Count(result.summary.iterations, "iteration"), result.summary.seconds));
}

std::string NameOf(Phase phase) {
  return std::array{"preparing", "calibrating", "searching", "assessing"}[static_cast<int>(phase)];
}

std::string Count(std::int64_t count, const std::string& noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

void Print(const std::string& text) {
  ClearProgress();
  formats::OutputFile("-").Write(text);
}

}  // namespace hindsight::cli
