#include "client/formats/roles.h"

#include <array>
#include <map>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

struct RoleNames {
  std::string_view name;
  Quantity quantity;
  const char* spellings;  // Without punctuation, the surest first.
};

using enum Quantity;

// In the order of Role.
constexpr std::array<RoleNames, kRoleCount> kRoles = {{
    {"time", kTime,
     "time timestamp t datetime basedatetime dateandtime unixtime epochtime utctime epoch ts stamp "
     "utc seconds positiont timeofday"},
    {"date", kOther, "date"},
    {"sensor", kOther, "sensor sensorname sensorid"},
    {"x", kLength, "x posx xpos positionx xposition xcoord xcoordinate east easting"},
    {"y", kLength, "y posy ypos positiony yposition ycoord ycoordinate north northing"},
    {"z", kLength,
     "z posz zpos positionz zposition zcoord zcoordinate up zcenter zcentre centerz centrez cz"},
    {"lat", kAngle, "lat latitude"},
    {"lon", kAngle, "lon longitude long lng"},
    {"alt", kLength, "alt altitude geoaltitude baroaltitude"},
    {"range", kLength, "range slantrange rng r rho distance"},
    {"azimuth", kAngle, "azimuth az azi bearing brg"},
    {"elevation", kAngle, "elevation el elev"},
    {"range_rate", kSpeed,
     "rangerate radialvelocity radialspeed rdot doppler dopplervelocity dopplerspeed"},
    {"left", kLength, "left bbleft bboxleft xmin x1"},
    {"top", kLength, "top bbtop bboxtop ymin y1"},
    {"width", kLength, "width bbwidth bboxwidth w"},
    {"height", kLength, "height bbheight bboxheight h"},
    {"right", kLength, "right xmax x2"},
    {"bottom", kLength, "bottom ymax y2"},
    {"score", kOther, "score confidence conf"},
    {"sensor_x", kLength, "sensorx"},
    {"sensor_y", kLength, "sensory"},
    {"sensor_z", kLength, "sensorz"},
    {"sensor_lat", kAngle, "sensorlat sensorlatitude"},
    {"sensor_lon", kAngle, "sensorlon sensorlongitude sensorlong sensorlng"},
    {"sensor_alt", kLength, "sensoralt sensoraltitude"},
    {"sensor_vx", kSpeed, "sensorvx sensorveast"},
    {"sensor_vy", kSpeed, "sensorvy sensorvnorth"},
    {"sensor_vz", kSpeed, "sensorvz sensorvup"},
    {"sigma", kLength, "sigma"},
    {"sigma_x", kLength, "sigmax sigmaeast stdx xstd"},
    {"sigma_y", kLength, "sigmay sigmanorth stdy ystd"},
    {"sigma_z", kLength, "sigmaz sigmaup stdz zstd"},
    {"sigma_range", kLength, "sigmarange"},
    {"sigma_azimuth", kAngle, "sigmaazimuth"},
    {"sigma_elevation", kAngle, "sigmaelevation"},
    {"cov_xx", kOther, "covxx varx"},
    {"cov_yy", kOther, "covyy vary"},
    {"cov_zz", kOther, "covzz varz"},
    {"cov_xy", kOther, "covxy coveastnorth"},
    {"cov_xz", kOther, "covxz"},
    {"cov_yz", kOther, "covyz"},
    {"frame", kTime, "frame frameid framenumber frameno frameindex frameidx scan step timestep"},
    {"centre_x", kLength, "centrex centerx xcentre xcenter cx xc centroidx xcentroid"},
    {"centre_y", kLength, "centrey centery ycentre ycenter cy yc centroidy ycentroid"},
    {"vx", kSpeed, "vx velx velocityx xvel xvelocity veast velocityeast"},
    {"vy", kSpeed, "vy vely velocityy yvel yvelocity vnorth velocitynorth"},
    {"vz", kSpeed, "vz velz velocityz zvel zvelocity vup velocityup"},
    {"speed", kSpeed, "sog speedoverground groundspeed speed gs velocity"},
    {"course", kAngle, "cog courseoverground course trackangle truetrack"},
    {"length", kLength, "length sizelength l"},
    {"size_width", kLength, "sizewidth beam"},
    {"size_height", kLength, "sizeheight"},
    {"lat_lon", kOther,
     "latlon latlng latlong latitudelongitude position coordinates coords location geometry geom "
     "wkt"},
    {"lon_lat", kOther, "lonlat lnglat longlat longitudelatitude"},
    {"class", kOther,
     "class classname classlabel classid cls category categoryname categoryid objectclass "
     "objecttype vesseltype shiptype label"},
    {"identity", kOther,
     "identity mmsi icao24 icao icaoaddress hexident modesaddress aircraftaddress targetaddress "
     "hex callsign"},
    {"embedding", kOther, "embedding embeddings emb reid feature features feat"},
    {"recording", kOther,
     "recording recordingid recordingname video videoid videoname videofile clip clipid clipname "
     "movie sequence sequenceid sequencename scene sceneid scenename trial trialid"},
    {"track", kOther, "track trackid id"},
    {"detection", kOther, "detection"},
    {"other_detections", kOther, "otherdetections"},
}};

std::map<std::string, Heading> IndexSpellings() {
  std::map<std::string, Heading> headings;
  for (int role = 0; role < kRoleCount; ++role) {
    int rank = 0;
    for (const auto spelling : absl::StrSplit(kRoles[role].spellings, ' ')) {
      headings[std::string{spelling}] = {static_cast<Role>(role), rank++};
    }
  }
  return headings;
}

std::optional<Heading> ReadNameAndUnit(std::string_view name) {
  static const std::map<std::string, Heading> headings = IndexSpellings();
  const std::vector<std::string> words = WordsOf(name);
  constexpr std::size_t kMaxWords = 6;
  if (words.size() > kMaxWords) return {};
  for (auto split = words.end(); split != words.begin(); --split) {
    const auto known = headings.find(absl::StrJoin(words.begin(), split, ""));
    if (known == headings.end()) continue;
    const Heading& heading = known->second;
    std::string rest = absl::StrJoin(split, words.end(), "");
    if (rest.empty() && HasWord("sog speedoverground", known->first)) rest = "kn";
    const auto unit = rest.empty() ? Unit() : UnitNamed(rest, QuantityOf(heading.role));
    if (unit) return Heading{heading.role, heading.rank, *unit};
  }
  return {};
}

}  // namespace

std::vector<std::string> WordsOf(std::string_view name) {
  std::string spaced;
  for (const char c : name) {
    if (!spaced.empty() && absl::ascii_islower(spaced.back()) && absl::ascii_isupper(c)) {
      spaced += ' ';
    }
    spaced += c;
  }
  spaced = absl::StrReplaceAll(
      Fold(spaced), {{"°", " deg "}, {"º", " deg "}, {"µ", "u"}, {"²", "2"}, {"m/", "mper"}});
  for (char& c : spaced) {
    if (absl::ascii_ispunct(c)) c = ' ';
  }
  std::vector<std::string> words = absl::StrSplit(spaced, ' ', absl::SkipWhitespace());
  std::erase(words, "in");
  return words;
}

std::string NameOf(Role role) { return std::string(kRoles[static_cast<int>(role)].name); }
Quantity QuantityOf(Role role) { return kRoles[static_cast<int>(role)].quantity; }

std::optional<Heading> ReadHeading(std::string_view name) {
  std::optional<Heading> heading = ReadNameAndUnit(name);
  const std::size_t bracket = name.find_first_of("([");
  if (heading || bracket == std::string_view::npos) return heading;
  heading = ReadNameAndUnit(name.substr(0, bracket));
  if (heading) {
    heading->rank += kRoleCount;
    heading->unknown_unit = true;
  }
  return heading;
}

Unit UnitAtEnd(std::string_view name, Quantity quantity) {
  const std::vector<std::string> words = WordsOf(name);
  return words.size() < 2 ? Unit() : UnitNamed(words.back(), quantity).value_or(Unit());
}

}  // namespace hindsight::formats
