#include <gmock/gmock.h>

#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(DetectionReader, KnowsCommonNamesAndTheirUnits) {
  const Outcome ships =
      Read("MMSI,BaseDateTime,Longitude_degrees, LATITUDE (°) ,Height [ft]\n7,1,2,3,1000\n");
  EXPECT_EQ(ships.Text(), "1: #0 3 2 304.8");
  EXPECT_EQ(ships.source.window.frame, Frame::kGeodetic);
  EXPECT_EQ(ships.first().identity, "7");
  EXPECT_THAT(Read("t,x,y,id\n1,2,3,4\n").warnings, HasSubstr("not used: \"id\""));
  EXPECT_EQ(Read("frame,posX_km,y (km),z in m\n1,2,3,500\n").Text(), "1: #0 2 3 0.5");
  EXPECT_EQ(Read("frame,timestamp,x_err,x,y\n9,1,9,2,3\n").Text(), "1: #0 2 3");
  EXPECT_THAT(Read("t,x (rods),y\n1,2,3\n").warnings, HasSubstr("\"x (rods)\" is not known"));
}

TEST(DetectionReader, LetsTheUserChooseColumns) {
  const char* text = "Zeit,x,y,z,Breite,Länge\n1,2,3,4,5,6\n";
  EXPECT_EQ(Read(text, {.columns = {{"time", "zeit"}, {"z", ""}}}).Text(), "1: #0 2 3");
  EXPECT_EQ(Read(text, {.columns = {{"time", "Zeit"}, {"x", "y"}, {"y", "x"}}}).Text(),
            "1: #0 3 2 4");
  EXPECT_EQ(Read(text, {.columns = {{"time", "Zeit"}, {"lat", "Breite"}, {"lon", "Länge"}}}).Text(),
            "1: #0 5 6 4");
  EXPECT_THAT(Read(text, {.columns = {{"time", "Uhr"}}}).error, HasSubstr("no column \"Uhr\""));
  EXPECT_THAT(Read(text, {.columns = {{"when", "Zeit"}}}).error, HasSubstr("not a role"));
}

TEST(DetectionReader, ReadsAMovingRadar) {
  const Outcome outcome = Read(
      "time,sensor,range_km,azimuth_deg,elevation,range_rate (kn),sensor_lat,sensor_lon,sensor_alt,"
      "sensor_vx,sensor_vy,sigma_range,sigma_azimuth,sigma_elevation,score\n"
      "1,r,2,90,3,3600,50,-1,20,4,5,10,0.5,2,0.9\n2,r,,,,,50,-1,20,4,5,,,,\n");
  EXPECT_EQ(outcome.Text(), "1@r: #0 2000 90 3 | 2@r:");
  EXPECT_EQ(outcome.source.window.frame, Frame::kGeodetic);
  EXPECT_EQ(outcome.scan(1).measurement, Measurement::kPolar);
  EXPECT_THAT(outcome.scan().sensor_position, ElementsAre(50, -1, 20));
  EXPECT_THAT(outcome.scan().sensor_velocity, ElementsAre(4, 5));
  EXPECT_DOUBLE_EQ(*outcome.first().range_rate, 1852);
  EXPECT_EQ(outcome.first().score, 0.9);
  EXPECT_THAT(outcome.first().covariance, ElementsAre(100, 0, 0, 0, 0.25, 0, 0, 0, 4));
}

TEST(DetectionReader, SettlesTheUnitOfAnglesFromLaterRowsOrAsks) {
  const char* unclear = "t,range,azimuth\n1,5,3.14159265358979\n";
  EXPECT_THAT(Read(unclear).error, AllOf(HasSubstr("line 2"), HasSubstr("--angles")));
  EXPECT_EQ(Read(unclear, {.angles = AngleUnit::kRadians}).Text(), "1: #0 5 180");
  EXPECT_EQ(Read("t,range,az_rad\n1,5,3.14159265358979\n").Text(), "1: #0 5 180");
  EXPECT_EQ(Read("t,range,bearing\n1,5,3\n1,6,200\n").Text(), "1: #0 5 3 #1 6 200");
}

TEST(DetectionReader, MixesSensorsOfDifferentKinds) {
  const Outcome outcome =
      Read("t,sensor,x,y,z,range,azimuth_deg\n1,r,,,,,\n2,l,1,2,,,\n2,r,,,,3,4\n2,l,5,6,7,,\n");
  EXPECT_EQ(outcome.Text(), "1@r: | 2@l: #1 1 2 #3 5 6 7 | 2@r: #2 3 4");
  EXPECT_EQ(outcome.scan(0).measurement, Measurement::kPolar);
  EXPECT_EQ(outcome.scan(1).measurement, Measurement::kPosition);
}

TEST(DetectionReader, ReadsBearingsAloneOrAmongOtherKinds) {
  const Outcome alone = Read(
      "t,sensor_lat,sensor_lon,az_deg,el,sigma_azimuth,sigma_elevation\n"
      "1,50,1,30,2,3,4\n2,50,1,,,,\n");
  EXPECT_EQ(alone.Text(), "1: #0 30 2 | 2:");
  EXPECT_EQ(alone.source.window.frame, Frame::kGeodetic);
  EXPECT_EQ(alone.scan(0).measurement, Measurement::kBearing);
  EXPECT_EQ(alone.scan(1).measurement, Measurement::kBearing);
  EXPECT_THAT(alone.first().covariance, ElementsAre(9, 0, 0, 16));

  const Outcome mixed = Read(
      "t,sensor,x,y,range,azimuth_deg\n1,c,,,,\n2,r,,,,9\n2,c,NaN,NaN,,40\n"
      "2,l,1,2,,\n2,r,,,3,4\n");
  EXPECT_EQ(mixed.Text(), "1@c: | 2@c: #2 40 | 2@l: #3 1 2 | 2@r: #4 3 4");
  EXPECT_EQ(mixed.scan(0).measurement, Measurement::kBearing);
  EXPECT_THAT(mixed.warnings, HasSubstr("line 3: range has no value"));

  const Outcome log = Read("t,lat,lon,elevation,bearing\n1,50,1,12,90\n");
  EXPECT_EQ(log.Text(), "1: #0 50 1 12");
  EXPECT_THAT(log.warnings, HasSubstr("not used: \"bearing\""));
}

TEST(DetectionReader, ReadsCentres) {
  const Outcome boxes = Read("frame,class,x_center,y_center,width,height\n1,0,0.5,0.4,0.2,0.1\n");
  EXPECT_EQ(boxes.Text(), "1: #0 0.4 0.35 0.2 0.1");
  EXPECT_EQ(boxes.first().class_label, "0");
  EXPECT_EQ(
      Read("t,x,y,w,h\n1,5,5,2,4\n", {.columns = {{"centre_x", "x"}, {"centre_y", "y"}}}).Text(),
      "1: #0 4 3 2 4");
  EXPECT_EQ(Read("t,cx,cy,left,top,w,h\n1,9,9,1,2,3,4\n").Text(), "1: #0 1 2 3 4");
  EXPECT_EQ(Read("t,centroid_x,centroid_y\n1,2,3\n").Text(), "1: #0 2 3");
  EXPECT_EQ(Read("t,cx,cy,cz,length,width,height\n1,2,3,4,5,6,7\n").Text(), "1: #0 2 3 4");
}

TEST(DetectionReader, ReadsLatitudeAndLongitudeInOneCell) {
  for (const std::string cell :
       {"47.5,-8.25", "47.5, -8.25", "(47.5 -8.25)", "47,5; -8,25", "47,5 -8,25",
        "POINT (-8.25 47.5)", "47°30'N 8°15'W", "8.25 W, 47.5 N"}) {
    EXPECT_EQ(Read("t,Position,alt\n1,\"" + cell + "\",9\n").Text(), "1: #0 47.5 -8.25 9") << cell;
  }
  const char* text = "t,location\n1,\"10,20\"\n";
  EXPECT_THAT(Read(text).warnings, HasSubstr("latitude, then longitude"));
  EXPECT_EQ(Read(text, {.columns = {{"lon_lat", "location"}}}).Text(), "1: #0 20 10");
  EXPECT_EQ(Read("t,x,y,location\n1,2,3,Paris\n").Text(), "1: #0 2 3");
  EXPECT_THAT(Read("t,position\n1,\"120,20\"\n").error, HasSubstr("is not a latitude"));
}

TEST(DetectionReader, SplitsRecordings) {
  const auto split = [](const std::string& text, const ReadOptions& options = {}) {
    std::string all;
    for (SourcedWindow& each : ReadRecordings(LineReader(Prepend(text), options), options)) {
      all += each.recording.value_or("none") + "=" + Outcome{each}.Text() + "; ";
    }
    return all;
  };
  const char* clips = "video,frame,x,y\nb,1,1,2\na,1,3,4\nb,2,5,6\n";
  EXPECT_EQ(split(clips), "b=1: #0 1 2 | 2: #2 5 6; a=1: #1 3 4; ");
  EXPECT_EQ(split(clips, {.columns = {{"recording", ""}}}), "none=1: #0 1 2 #1 3 4 | 2: #2 5 6; ");
  EXPECT_THAT(Read(clips).warnings, HasSubstr("several recordings"));
  EXPECT_EQ(split("sequence,t,x,y\n1,1,1,2\n2,2,3,4\n"), "none=1: #0 1 2 | 2: #1 3 4; ");
  EXPECT_EQ(
      split("well,site,t,x,y\nA,1,1,1,2\nA,2,1,3,4\n", {.columns = {{"recording", "well,site"}}}),
      "A/1=1: #0 1 2; A/2=1: #1 3 4; ");
  EXPECT_EQ(split("video,t,x,y\n"), "none=; ");
}

TEST(DetectionReader, SaysWhenAnOptionHasNoEffect) {
  const char* text = "t,left,top,width,height,v\n1,2,3,4,5,6\n";
  for (const auto& [options, flag] : std::vector<std::pair<ReadOptions, std::string>>{
           {{.columns = {{"range_rate", "v"}}}, "--column range_rate=v"},
           {{.columns = {{"z", ""}}}, "--column z="},
           {{.date_order = DateOrder::kDayFirst}, "--date-order"},
           {{.angles = AngleUnit::kRadians}, "--angles"}}) {
    EXPECT_THAT(Read(text, options).warnings, HasSubstr(flag + " has no effect"));
  }
  EXPECT_THAT(Read("t,x,y\n12:00,1,2\n", {.time_unit = "ms"}).warnings,
              HasSubstr("--time-unit has no effect"));
  EXPECT_EQ(Read(text, {.columns = {{"score", "v"}}, .time_unit = "ms"}).warnings, "");
}

TEST(DetectionReader, ReadsEachDetectionsUncertainty) {
  EXPECT_THAT(Read("t,x,y,z,cov_xx,cov_xy,cov_xz,cov_yy,cov_yz,cov_zz\n1,0,0,0,7,1,2,8,3,9\n")
                  .first()
                  .covariance,
              ElementsAre(7, 1, 2, 1, 8, 3, 2, 3, 9));
  EXPECT_THAT(Read("t,x,y,sigma,sigma_y\n1,0,0,2,3\n").first().covariance, ElementsAre(4, 0, 0, 9));
  EXPECT_THAT(Read("t,x,y,sigma\n1,0,0,NA\n").first().covariance, ElementsAre());
  EXPECT_THAT(Read("t,x,y,sigma\n1,0,0,-2\n").error, HasSubstr("line 2: sigma: \"-2\" must be"));
  EXPECT_THAT(Read("t,x,y,sigma_x\n1,0,0,2\n").error, HasSubstr("line 2: sigma_y has no value"));
}

TEST(DetectionReader, ReadsBoxesWithEmptyFramesBetweenThem) {
  const Outcome outcome = Read("4,-1,1,2,3,4,0.5,-1,-1,-1\n1,-1,5,6,7,8,0.9,-1,-1,-1\n");
  EXPECT_EQ(outcome.Text(), "4: #0 1 2 3 4 | 1: #1 5 6 7 8 | 2: | 3:");
  EXPECT_EQ(outcome.source.window.frame, Frame::kImage);
  EXPECT_EQ(outcome.first().score, 0.5);
  EXPECT_EQ(Read("t,x1,y1,x2,y2\n1,1,2,4,6\n3,1,2,4,6\n").Text(), "1: #0 1 2 3 4 | 3: #1 1 2 3 4");
  EXPECT_LT(Read("1,-1,1,2,3,4\n1e12,-1,1,2,3,4\n").source.window.scans.size(), 2000);
}

}  // namespace
}  // namespace hindsight::formats
