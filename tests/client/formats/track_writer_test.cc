#include "client/formats/track_writer.h"

#include <gmock/gmock.h>

#include "client/formats/error.h"
#include "client/formats/track_reader.h"

namespace hindsight::formats {
namespace {

using ::testing::HasSubstr;

Result TwoPoints(Frame frame, const Coordinates& first, const Coordinates& second) {
  Result result;
  result.frame = frame;
  result.dimensions = first.size();
  Track& track = result.tracks.emplace_back();
  track.id = 7;
  track.confidence = 0.75;
  track.points.resize(2);
  track.points[0].time = 1;
  track.points[0].position = first;
  TrackPoint& point = track.points[1];
  point.time = 2;
  point.time_label = "2,0";
  point.detection = 12;
  point.position = second;
  point.velocity = {0.5, -1};
  point.link = {.confidence = 0.9, .rival_detection = 13};
  if (first.size() == 2) point.covariance = {4, 1, 0, 0, 1, 9, 0, 0, 0, 0, 16, 0, 0, 0, 0, 25};
  return result;
}

std::string Written(TrackFormat format, const Result& result, int threads = 1) {
  const std::unique_ptr<TrackWriter> writer = MakeTrackWriter(format, result.frame);
  std::string text;
  writer->Append(result, {[&](std::string_view piece) { text += piece; }, threads});
  return text + writer->Finish();
}

TEST(TrackWriter, WritesCsvWithEstimatesAndTrust) {
  EXPECT_EQ(Written(TrackFormat::kCsv, TwoPoints(Frame::kCartesian, {5700000.125, 0}, {3, 4})),
            "track,time,x,y,detection,vx,vy,sigma_x,sigma_y,cov_xy,sigma_vx,sigma_vy,"
            "track_confidence,link_confidence,rival_detection,identity_confidence,class,identity,"
            "extent,other_detections,doubt_probability,doubt_track\n"
            "7,1,5700000.125,0,,,,,,,,,0.75,,,,,,,,,\n"
            "7,\"2,0\",3,4,12,0.5,-1,2,3,1,4,5,0.75,0.9,13,,,,,,,\n");
}

TEST(TrackWriter, WritesIdentityExtentAndDoubts) {
  Result result = TwoPoints(Frame::kGeodetic, {50, 1}, {51, 2});
  Track& track = result.tracks[0];
  track.identity_confidence = 0.5;
  track.class_label = "=tug";
  track.identity = "a,b";
  track.extent = 3;
  track.points[1].other_detections = {14, 15};
  track.identity_doubts = {{.time = 1.5, .position = {50, 2}, .other_track = 9, .probability = 0.4},
                           {.time = 2, .other_track = 8, .probability = 0.2},
                           {.time = 1, .probability = 0.1}};
  const std::string csv = Written(TrackFormat::kCsv, result);
  EXPECT_THAT(csv, AllOf(HasSubstr(",0.5,'=tug,\"a,b\",3,,0.1,\n"),
                         HasSubstr(",0.5,'=tug,\"a,b\",3,14 15,0.4,9\n")));
  EXPECT_EQ(ReadTracks(LineReader(Prepend(csv), {}), {}).tracks.at(0).points.at(1).other_detections,
            track.points[1].other_detections);
  EXPECT_THAT(Written(TrackFormat::kGeoJson, result),
              HasSubstr(R"("other_detections":[[],[14,15]],"identity_confidence":0.5,)"
                        R"("class":"=tug","identity":"a,b","extent":3,"identity_doubts":[)"
                        R"({"time":"1.5","position":[2,50],"other_track":9,"probability":0.4},)"));
}

TEST(TrackWriter, GivesATrackOneBoxInAFrameAndNoInventedConfidence) {
  Result result = TwoPoints(Frame::kImage, {1, 2, 3, 4}, {5, 6, 7, 8});
  Track& track = result.tracks[0];
  track.confidence.reset();
  track.points[0].time = 2;
  track.points.push_back({.time = 2, .position = {9, 9, 9, 9}});
  track.points.push_back({.time = 6, .position = {1, 1, 1, 1}});
  EXPECT_EQ(Written(TrackFormat::kMotChallenge, result),
            "2,7,5,6,7,8,-1,-1,-1,-1\n6,7,1,1,1,1,-1,-1,-1,-1\n");
}

TEST(TrackWriter, KeepsLabelsAsText) {
  Result result = TwoPoints(Frame::kGeodetic, {0, 0}, {0, 0});
  const auto with_label = [&](TrackFormat format, const char* label) {
    result.tracks[0].points[0].time_label = label;
    return Written(format, result);
  };
  EXPECT_THAT(with_label(TrackFormat::kCsv, "=SUM(\"a\")"), HasSubstr("7,\"'=SUM(\"\"a\"\")\","));
  EXPECT_THAT(with_label(TrackFormat::kCsv, "-1+A1"), HasSubstr("7,'-1+A1,"));
  EXPECT_THAT(with_label(TrackFormat::kCsv, " @x"), HasSubstr("7,' @x,"));
  EXPECT_THAT(with_label(TrackFormat::kCsv, "-1.5"), HasSubstr("7,-1.5,"));
  EXPECT_THAT(with_label(TrackFormat::kGeoJson, "\"\\\n<"),
              HasSubstr(R"("\u0022\u005c\u000a\u003c")"));
}

TEST(TrackWriter, WritesGeoJsonLongitudeFirstAndCutAtTheAntimeridian) {
  EXPECT_THAT(Written(TrackFormat::kGeoJson, TwoPoints(Frame::kGeodetic, {50, -1}, {51, -2})),
              AllOf(HasSubstr(R"("LineString","coordinates":[[-1,50],[-2,51]])"),
                    HasSubstr(R"("detection":[null,12],"v_east":[null,0.5])")));
  EXPECT_THAT(Written(TrackFormat::kGeoJson, TwoPoints(Frame::kGeodetic, {10, 179}, {14, -177})),
              HasSubstr("[[[179,10],[180,11]],[[-180,11],[-177,14]]]"));
  EXPECT_THROW(MakeTrackWriter(TrackFormat::kGeoJson, Frame::kCartesian), Error);
}

TEST(TrackWriter, WritesMotChallengeForBoxesOnly) {
  EXPECT_EQ(
      Written(TrackFormat::kMotChallenge, TwoPoints(Frame::kImage, {1, 2, 3, 4}, {5, 6, 7, 8})),
      "1,7,1,2,3,4,0.75,-1,-1,-1\n2,7,5,6,7,8,0.75,-1,-1,-1\n");
  EXPECT_EQ(FormatOfPath("a.TXT", Frame::kImage), TrackFormat::kMotChallenge);
  EXPECT_EQ(FormatOfPath("a.txt", Frame::kCartesian), TrackFormat::kCsv);
  EXPECT_THROW(MakeTrackWriter(TrackFormat::kMotChallenge, Frame::kCartesian), Error);
}

TEST(TrackWriter, WritesWhatTheReaderReadsBack) {
  for (const auto& [format, result] :
       {std::pair(TrackFormat::kCsv, TwoPoints(Frame::kCartesian, {1, 2, 3}, {4, 5, 6})),
        std::pair(TrackFormat::kCsv, TwoPoints(Frame::kGeodetic, {50.123456789, 2}, {4, 5})),
        std::pair(TrackFormat::kCsv, TwoPoints(Frame::kImage, {1, 2, 3, 4}, {5, 6, 7, 8})),
        std::pair(TrackFormat::kMotChallenge,
                  TwoPoints(Frame::kImage, {1, 2, 3, 4}, {5, 6, 7, 8}))}) {
    const Result read = ReadTracks(LineReader(Prepend(Written(format, result)), {}), {});
    EXPECT_EQ(read.frame, result.frame);
    ASSERT_EQ(read.tracks.size(), 1);
    for (const int i : {0, 1}) {
      EXPECT_EQ(read.tracks[0].points.at(i).time, i + 1);
      EXPECT_EQ(read.tracks[0].points.at(i).position, result.tracks[0].points[i].position);
    }
  }
}

TEST(TrackWriter, ManyRowsComeOnceAndInOrderOnAnyNumberOfThreads) {
  Result result = TwoPoints(Frame::kImage, {1, 2, 3, 4}, {5, 6, 7, 8});
  result.tracks.resize(2 * kRowsInPiece, Track(result.tracks[0]));
  for (std::size_t i = 0; i < result.tracks.size(); ++i) result.tracks[i].id = 1 + i;
  for (const auto& [format, header] :
       {std::pair(TrackFormat::kCsv, 1), {TrackFormat::kMotChallenge, 0}}) {
    const std::string text = Written(format, result);
    EXPECT_EQ(std::ranges::count(text, '\n'), 2 * result.tracks.size() + header);
    EXPECT_TRUE(Written(format, result, 3) == text);
  }
}

}  // namespace
}  // namespace hindsight::formats
