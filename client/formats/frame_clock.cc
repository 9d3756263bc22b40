#include "client/formats/frame_clock.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr std::size_t kStampsSurveyed = 200;
constexpr std::size_t kLiveStampsSurveyed = 4;
constexpr int kMostRowsSurveyed = 20'000;

struct FrameSurvey {
  // The first and last frame under each sensor, recording and stamp.
  std::map<std::array<std::string, 3>, std::pair<double, double>> spans;
  bool shared = false;     // Several frames have one stamp.
  bool restarts = false;   // One frame has several stamps.
  bool fractions = false;  // A stamp is finer than a second.
};

FrameSurvey SurveyFrames(Table& table) {
  const std::size_t wanted = table.options().clock ? kLiveStampsSurveyed : kStampsSurveyed;
  FrameSurvey survey;
  std::map<std::pair<std::string, double>, std::string> stamps;
  int rows = 0;
  table.LookAhead([&](const Row& row) {
    const auto cell = [&](Role role) { return std::string(row.Cell(table.columns()[role].index)); };
    const std::optional<double> frame = ParseDecimal(cell(Role::kFrame));
    const std::string stamp = cell(Role::kTime);
    // Text, such as the name of a frame of reference, counts nothing.
    if (!frame && rows == 0) return true;
    if (frame && !IsMissing(stamp)) {
      const std::string recording = cell(Role::kRecording);
      auto& [first, last] =
          survey.spans.try_emplace({cell(Role::kSensor), recording, stamp}, *frame, *frame)
              .first->second;
      first = std::min(first, *frame);
      last = std::max(last, *frame);
      survey.shared |= first < last;
      survey.restarts |= stamps.try_emplace({recording, *frame}, stamp).first->second != stamp;
      survey.fractions |= stamp.find_first_of(".,", stamp.rfind(':') + 1) != std::string::npos;
    }
    return survey.spans.size() >= wanted || ++rows == kMostRowsSurveyed;
  });
  return survey;
}

}  // namespace

FrameClock::FrameClock(Table& table) : table_(table) {
  Columns& columns = table.columns();
  if (!columns.Has(Role::kFrame)) return;
  const FrameSurvey survey = SurveyFrames(table);
  if (!survey.shared) {
    columns.Drop(Role::kFrame);
    return;
  }
  for (const auto& [key, span] : survey.spans) {
    double& rate = counters_[key[0]].frames_per_second;
    rate = std::max(rate, span.second - span.first + 1);
  }
  const std::string frame = Quoted(columns.names()[columns[Role::kFrame].index]);
  const std::string clock = Quoted(columns.names()[columns[Role::kTime].index]);
  const std::string fault = absl::StrCat("several frames have the same ", clock, ", so ");
  if (!survey.restarts && counters_.size() == 1) {
    counters_.clear();
    columns.UseFramesAsTime();
    table.WarnOnce(absl::StrCat(fault, frame,
                                " is the time, and rates are per frame; --column time=", clock,
                                " keeps the clock"));
  } else if (survey.fractions) {
    counters_.clear();
    columns.Drop(Role::kFrame);
    table.WarnOnce(
        absl::StrCat(fault, "they count as one scan; --column time=", frame, " parts them"));
  } else {
    table.WarnOnce(absl::StrCat(fault, frame, " divides each second; --column time=", clock,
                                " keeps whole seconds"));
  }
}

double FrameClock::Refine(double time) {
  if (counters_.empty()) return time;
  const auto found = counters_.find(table_.Cell(Role::kSensor));
  const std::optional<double> frame = ParseDecimal(table_.Cell(Role::kFrame));
  if (found == counters_.end() || !frame) return time;
  Counter& counter = found->second;
  if (std::exchange(counter.second, time) != time) counter.first_frame = *frame;
  const double fraction = (*frame - counter.first_frame) / counter.frames_per_second;
  constexpr double kLatest = 0.999;
  return fraction > 0 ? time + std::min(fraction, kLatest) : time;
}

}  // namespace hindsight::formats
