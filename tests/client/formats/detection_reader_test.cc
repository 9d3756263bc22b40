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
  EXPECT_THAT(ships.warnings, HasSubstr("not used: \"MMSI\""));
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
