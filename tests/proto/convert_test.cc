#include "proto/convert.h"

#include <cstdlib>

#include "gmock/gmock.h"
#include "google/protobuf/util/message_differencer.h"
#include "gtest/gtest.h"
#include "proto/json.h"
#include "proto/pages.h"

namespace hindsight::proto {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::util::MessageDifferencer;
using ::testing::HasSubstr;

// Sets every field, and gives each number a value of its own.
void Fill(Message& message, int& next) {
  const auto& access = *message.GetReflection();
  for (int index = 0; index < message.GetDescriptor()->field_count(); ++index) {
    const FieldDescriptor* field = message.GetDescriptor()->field(index);
    const bool list = field->is_repeated();
    for (int copy = 0; copy < (list ? 3 : 1); ++copy) {
      const auto put = [&](auto add, auto set, auto value) {
        (access.*(list ? add : set))(&message, field, value);
      };
      using Access = google::protobuf::Reflection;
      switch (field->cpp_type()) {
        case FieldDescriptor::CPPTYPE_MESSAGE:
          Fill(list ? *access.AddMessage(&message, field) : *access.MutableMessage(&message, field),
               next);
          break;
        case FieldDescriptor::CPPTYPE_ENUM:
          put(&Access::AddEnumValue, &Access::SetEnumValue, field->enum_type()->value_count() - 1);
          break;
        case FieldDescriptor::CPPTYPE_STRING:
          put(&Access::AddString, &Access::SetString, std::to_string(++next));
          break;
        case FieldDescriptor::CPPTYPE_BOOL:
          put(&Access::AddBool, &Access::SetBool, true);
          break;
        case FieldDescriptor::CPPTYPE_INT32:
          put(&Access::AddInt32, &Access::SetInt32, ++next);
          break;
        case FieldDescriptor::CPPTYPE_INT64:
          put(&Access::AddInt64, &Access::SetInt64, ++next);
          break;
        case FieldDescriptor::CPPTYPE_UINT64:
          put(&Access::AddUInt64, &Access::SetUInt64, ++next);
          break;
        default:
          // Embeddings are kept in single precision.
          put(&Access::AddDouble, &Access::SetDouble,
              ++next / (field->name() == "embedding" ? 8.0 : 7.0));
      }
    }
  }
}

template <typename Wire>
Wire Filled() {
  Wire message;
  int next = 0;
  Fill(message, next);
  return message;
}

Result FilledResult() {
  Result result;
  EXPECT_TRUE(Append(Filled<v1::Result>(), result).ok());
  return result;
}

struct Anything {
  template <typename Type>
  operator Type() const {  // NOLINT(google-explicit-constructor)
    std::abort();
  }
};

// The most initialisers that the struct takes.
template <typename Struct, typename... Fields>
constexpr int CountFields() {
  if constexpr (requires { Struct{Fields{}..., {}}; }) {
    return CountFields<Struct, Fields..., Anything>();
  }
  return sizeof...(Fields);
}

#define HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Name) \
  EXPECT_EQ(CountFields<Name>(), v1::Name::descriptor()->field_count()) << #Name

TEST(Convert, EveryFieldOfTheCoreHasOneInTheApi) {
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Behaviour);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(ChainOptions);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(ClutterCell);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Coverage);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(CustomModel);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Detection);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Division);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(IdentityDoubt);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Link);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Model);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(MotionModel);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Options);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(PossibleSwap);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Progress);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(ReportInterval);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Result);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Scan);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(ScoreBin);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(SensorModel);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(SensorOffset);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Summary);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Track);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(TrackPoint);
  HINDSIGHT_EXPECT_SAME_FIELD_COUNT(Window);
}

TEST(Convert, EveryOptionSurvives) {
  Options options;
  ASSERT_TRUE(Read(Filled<v1::Options>(), options).ok());
  EXPECT_EQ(options.search, Search::kMcmcDa);
  EXPECT_EQ(options.model.motion.kind, Motion::kCustom);
  v1::Options back;
  Write(options, back);
  EXPECT_TRUE(MessageDifferencer::Equals(back, Filled<v1::Options>())) << back.DebugString();
}

TEST(Convert, EmptyOptionsAreTheDefaults) {
  Options options;
  ASSERT_TRUE(Read(v1::Options(), options).ok());
  EXPECT_EQ(options, Options{});
}

TEST(Convert, EveryFieldOfAWindowSurvivesPartsOfAnySize) {
  Window window;
  ASSERT_TRUE(Append(Filled<v1::Window>(), false, window).ok());
  for (std::size_t size = 1; size < 2000; size += 13) {
    Window joined;
    SplitWindow(
        window,
        [&](v1::UploadWindowRequest& part) {
          return Append(part.window(), part.continues_scan(), joined).ok();
        },
        size);
    SplitWindow(joined, [&](v1::UploadWindowRequest& whole) {
      EXPECT_TRUE(whole.last());
      EXPECT_TRUE(MessageDifferencer::Equals(whole.window(), Filled<v1::Window>())) << size;
      return true;
    });
  }
}

TEST(Convert, EveryFieldOfAResultSurvivesPagesOfAnySize) {
  const Result result = FilledResult();
  SplitResult(result, [](v1::Result& whole) {
    EXPECT_TRUE(MessageDifferencer::Equals(whole, Filled<v1::Result>()));
  });
  for (std::size_t size = 1; size < 4000; size += 13) {
    Result joined;
    SplitResult(
        result, [&](v1::Result& page) { EXPECT_TRUE(Append(page, joined).ok()); }, size);
    EXPECT_EQ(joined, result) << size;
  }
}

TEST(Convert, PartsCountLabelsAndEmbeddings) {
  constexpr std::size_t kSize = 50'000;
  const std::string label(kMaxLabelBytes, 'a');
  for (const Detection& detection :
       {Detection{.class_label = label}, Detection{.identity = label},
        Detection{.embedding = std::vector<float>(kMaxEmbeddingLength, 1)},
        Detection{.id = -1, .velocity = {1, 2, 3}, .altitude = 1, .size = {1, 2, 3}}}) {
    v1::Detection one;
    Write(detection, one);
    int parts = 0;
    SplitWindow(
        {.scans = {{.detections = std::vector(1000, detection)}}},
        [&](v1::UploadWindowRequest& part) {
          EXPECT_LE(part.window().ByteSizeLong(), kSize + one.ByteSizeLong() + kItemOverheadBytes);
          return ++parts > 0;
        },
        kSize);
    EXPECT_GT(parts, 1);
  }
}

TEST(Convert, PagesCountLabelsAndOtherDetections) {
  constexpr std::size_t kSize = 20'000;
  Result result;
  for (int id = 1; id <= 200; ++id) {
    result.tracks.push_back({.id = id,
                             .points = {{.other_detections = std::vector<std::int64_t>(200, 1000)}},
                             .identity_doubts = std::vector(10, IdentityDoubt{.position = {1, 2}}),
                             .identity = std::string(kMaxLabelBytes, 'a')});
  }
  SplitResult(
      result, [&](v1::Result& page) { EXPECT_LE(page.ByteSizeLong(), kSize + 1000); }, kSize);
}

TEST(Json, ModelsAndResultsReadBackExactly) {
  const Result result = FilledResult();
  EXPECT_EQ(ResultFromJson(ResultToJson(result)).value(), result);
  EXPECT_EQ(ModelFromJson(ModelToJson(result.model)).value(), result.model);
}

TEST(Json, SensorsAreWrittenInOrderOfName) {
  Model model;
  for (char name = 'a'; name <= 'z'; ++name) model.sensors[{name}].noise = 1;
  const std::string json = ModelToJson(model);
  std::size_t place = 0;
  for (const auto& [name, sensor] : model.sensors) {
    place = json.find('"' + name + '"', place);
    ASSERT_NE(place, std::string::npos) << name;
  }
}

TEST(Json, RequestTakesEitherSpellingAndNamesAnUnknownField) {
  const Request request = RequestFromJson(R"({"windowId": "a", "options": {"time_limit_seconds": 2},
      "window": {"frame": "FRAME_IMAGE", "scans": [{"detections": [{"values": [1, 2]}]}]}})")
                              .value();
  EXPECT_EQ(request.window_id, "a");
  EXPECT_EQ(request.options.time_limit_seconds, 2);
  EXPECT_EQ(request.window.frame, Frame::kImage);
  EXPECT_EQ(request.window.scans.at(0).detections.at(0).values, Coordinates({1, 2}));
  EXPECT_THAT(ModelFromJson(R"({"motion": {"sped": 1}})").status().ToString(), HasSubstr("sped"));
  EXPECT_THAT(ModelFromJson(R"({"reporting": 7})").status().ToString(),
              HasSubstr("model.reporting"));
}

}  // namespace
}  // namespace hindsight::proto
