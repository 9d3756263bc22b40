#include <gmock/gmock.h>

#include "tests/client/formats/reading.h"

namespace hindsight::formats {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

TEST(AttributeReader, ReadsLabels) {
  const Outcome outcome = Read("t,x,y,Category,icao24,track_id\n1,2,3,tug boat,3c660c,9\n");
  EXPECT_EQ(outcome.first().class_label, "tug boat");
  EXPECT_EQ(outcome.first().identity, "3c660c");
  EXPECT_EQ(Read("t,x,y,track_id\n1,2,3,9\n").first().identity, "");
  EXPECT_EQ(Read("t,x,y,id\n1,2,3,0\n", {.columns = {{"identity", "id"}}}).first().identity, "0");
  EXPECT_EQ(Read("t,x,y,mmsi\n1,2,3,235009802.0\n").first().identity, "235009802");
  EXPECT_EQ(Read("t;x;y;mmsi\n1;2;3;235.009.802\n").first().identity, "235009802");
  for (const std::string nothing : {"", "NaN", "N/A", "000000000"}) {
    EXPECT_EQ(Read("t,x,y,mmsi\n1,2,3," + nothing).first().identity, "") << nothing;
  }
  const std::string longest = "t,x,y,class\n1,2,3," + std::string(kMaxLabelBytes, 'a');
  EXPECT_EQ(Read(longest).first().class_label.size(), kMaxLabelBytes);
  EXPECT_THAT(Read(longest + "a").error, AllOf(HasSubstr("line 2: class"), HasSubstr("256 bytes")));
}

TEST(AttributeReader, TurnsSpeedAndCourseIntoVelocity) {
  const auto velocity = [](const std::string& names, const std::string& cells) {
    return Read("t,lat,lon," + names + "\n1,50,1," + cells).first().velocity;
  };
  EXPECT_THAT(velocity("sog_kn,cog_deg", "36,90"), ElementsAre(DoubleNear(18.52, 1e-9), 0));
  EXPECT_THAT(velocity("SOG,COG", "36,180"), ElementsAre(0, DoubleNear(-18.52, 1e-9)));
  EXPECT_THAT(velocity("speed (km/h),course", "36,0"), ElementsAre(0, DoubleNear(10, 1e-9)));
  EXPECT_THAT(velocity("sog,cog", "0,360"), ElementsAre(0, 0));
  for (const char* unknown : {"102.3,90", "5,360", "5,511", "5,", ",90"}) {
    EXPECT_THAT(velocity("sog,cog", unknown), IsEmpty()) << unknown;
  }
  EXPECT_THAT(velocity("speed,course", "36,90"), IsEmpty());
  EXPECT_THAT(velocity("v_east,v_north,v_up", "1,2,3"), ElementsAre(1, 2));
  EXPECT_THAT(velocity("alt,vx,vy,vz", "9,1,2,3"), ElementsAre(1, 2, 3));
}

TEST(AttributeReader, ReadsDopplerSizeAndAltitude) {
  const Detection car = Read("t,x,y,doppler,length,width,height_cm\n1,2,3,-1.5,4,2,150\n").first();
  EXPECT_EQ(car.range_rate, -1.5);
  EXPECT_THAT(car.size, ElementsAre(4, 2, 1.5));
  EXPECT_THAT(Read("t,lat,lon,Length,Width\n1,2,3,0,0\n").first().size, IsEmpty());

  const Detection box = Read("t,left,top,width,height,length,vx,vy\n1,2,3,4,5,6,7,8\n").first();
  EXPECT_THAT(box.size, IsEmpty());
  EXPECT_THAT(box.velocity, IsEmpty());

  const Detection plot = Read("t,range_km,azimuth_deg,alt_ft\n1,20,30,10000\n").first();
  EXPECT_THAT(plot.values, ElementsAre(20, 30));
  EXPECT_DOUBLE_EQ(plot.altitude.value_or(0), 3.048);
  EXPECT_EQ(Read("t,x,y,range,az_deg,alt\n1,,,20,30,5\n").first().altitude, 5);
  EXPECT_EQ(Read("t,range,az_deg,el_deg,alt\n1,20,30,2,5\n").first().altitude, std::nullopt);
}

TEST(AttributeReader, ReadsEmbeddingsInColumnsOrInOneCell) {
  const Outcome outcome = Read("t;x;y;embedding_10;embedding_2;embedding_0\n1;2;3;1,125;2;3\n");
  EXPECT_THAT(outcome.first().embedding, ElementsAre(3, 2, 1.125));
  EXPECT_EQ(outcome.warnings, "");
  EXPECT_THAT(Read("t,x,y,embedding\n1,2,3,\"[0.5, -1]\"\n").first().embedding,
              ElementsAre(0.5, -1));
  EXPECT_THAT(Read("t,x,y,f0,f1\n1,2,3,4,5\n", {.columns = {{"embedding", "f"}}}).first().embedding,
              ElementsAre(4, 5));

  std::string header = "t,x,y";
  for (std::size_t i = 0; i <= kMaxEmbeddingLength; ++i) absl::StrAppend(&header, ",emb", i);
  EXPECT_THAT(Read(header + "\n1,2,3\n").error, HasSubstr("the limit is 2048"));
  EXPECT_EQ(Read(header + "\n1,2,3\n", {.columns = {{"embedding", ""}}}).Text(), "1: #0 2 3");
}

TEST(AttributeReader, KeepsARowWhoseAttributeIsUnusable) {
  const char* text = "t,x,y,vx,vy,emb_0,emb_1\n1,2,3,fast,1,0.5,\n";
  const Outcome outcome = Read(text);
  EXPECT_EQ(outcome.Text(), "1: #0 2 3");
  EXPECT_THAT(outcome.first().velocity, IsEmpty());
  EXPECT_THAT(outcome.first().embedding, IsEmpty());
  EXPECT_THAT(outcome.warnings, AllOf(HasSubstr("line 2: vx: \"fast\""), HasSubstr("embedding")));
  EXPECT_THAT(Read(text, {.strict = true}).error, HasSubstr("line 2"));
}

}  // namespace
}  // namespace hindsight::formats
