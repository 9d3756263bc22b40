#include "server/handlers/parsed_size.h"

#include <random>

#include "gtest/gtest.h"
#include "hindsight/v1/tracking_service.pb.h"

namespace hindsight::testing {
namespace {

std::optional<std::int64_t> ForetoldSize(const std::string& bytes) {
  return server::ParsedSize(bytes, *v1::SubmitWindowRequest::descriptor(), 1 << 30);
}

TEST(ParsedSize, IsCloseToWhatParsingTakesForEveryKindOfField) {
  using Request = v1::SubmitWindowRequest;
  const std::vector<void (*)(Request&, int)> additions = {
      [](Request& to, int) { to.mutable_window()->add_scans(); },
      [](Request& to, int) { to.mutable_window()->add_scans()->set_sensor(std::string(300, 's')); },
      [](Request& to, int) { to.mutable_window()->add_scans()->add_detections()->add_values(1); },
      [](Request& to, int) { to.mutable_options()->mutable_initial_tracks(0)->add_detections(1); },
      [](Request& to, int index) {
        (*to.mutable_options()->mutable_model()->mutable_sensors())[std::to_string(index)];
      },
      [](Request& to, int) { to.GetReflection()->MutableUnknownFields(&to)->AddVarint(99, 1); },
      [](Request& to, int) { to.GetReflection()->MutableUnknownFields(&to)->AddGroup(99); }};
  for (std::size_t kind = 0; kind < additions.size(); ++kind) {
    Request request;
    request.mutable_options()->add_initial_tracks();
    for (int index = 0; index < 5000; ++index) additions[kind](request, index);
    const std::string bytes = request.SerializeAsString();
    Request parsed;
    ASSERT_TRUE(parsed.ParseFromString(bytes));
    const double ratio = 1.0 * ForetoldSize(bytes).value_or(0) / parsed.SpaceUsedLong();
    EXPECT_GT(ratio, 0.9) << kind;
    EXPECT_LT(ratio, 2.5) << kind;
  }
}

TEST(ParsedSize, RefusesNothingThatParses) {
  std::mt19937 random(1);
  int refused = 0;
  for (int trial = 0; trial < 20'000; ++trial) {
    std::string bytes(random() % 8, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random() % 24);
    if (ForetoldSize(bytes)) continue;
    ++refused;
    EXPECT_FALSE(v1::SubmitWindowRequest().ParseFromString(bytes));
  }
  EXPECT_GT(refused, 1000);
  EXPECT_FALSE(ForetoldSize(std::string(100'000, '\x0b')));  // Groups within groups.
}

}  // namespace
}  // namespace hindsight::testing
