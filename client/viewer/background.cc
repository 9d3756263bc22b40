#include "client/viewer/background.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string_view>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/formats/byte_source.h"
#include "client/formats/error.h"
#include "client/formats/json_text.h"
#include "client/formats/text.h"

namespace hindsight::viewer {
namespace {

using formats::Fail;

constexpr std::size_t kMaxWorldFileBytes = 4096;

struct Signature {
  std::size_t offset;
  std::string_view bytes;
  const char* media_type;
};

constexpr auto kSignatures = std::to_array<Signature>({
    {0, "\x89PNG", "image/png"},
    {0, "\xFF\xD8\xFF", "image/jpeg"},
    {0, "GIF8", "image/gif"},
    {8, "WEBP", "image/webp"},
    {4, "ftypavif", "image/avif"},
    {4, "ftyp", "video/mp4"},
    {0, "\x1A\x45\xDF\xA3", "video/webm"},
});

// Unset if the file has more than `limit` bytes.
std::optional<std::string> ReadAtMost(const std::string& path, std::size_t limit) {
  const formats::ByteSource source = formats::OpenFile(path);
  std::string content;
  for (std::string_view piece = source(); !piece.empty(); piece = source()) {
    if (piece.size() > limit - content.size()) return {};
    content += piece;
  }
  return content;
}

void CheckGeoJson(const std::string& content) {
  using Json = nlohmann::json;
  const auto only_the_type = [](int depth, Json::parse_event_t event, const Json& value) {
    return depth == 0 || (depth == 1 && (event != Json::parse_event_t::key || value == "type"));
  };
  std::string type;
  try {
    type = Json::parse(content, only_the_type).value("type", "");
  } catch (const Json::exception& error) {
    const std::string cause = error.what();
    Fail("is not valid GeoJSON:", cause.substr(cause.find(']') + 1, 200));
  }
  constexpr std::string_view kTypes =
      "FeatureCollection Feature GeometryCollection Point MultiPoint LineString MultiLineString "
      "Polygon MultiPolygon";
  if (!formats::HasWord(kTypes, type)) {
    Fail("is JSON but not GeoJSON: its \"type\" is ", formats::Quoted(type));
  }
}

std::string MediaType(const std::string& content) {
  for (const auto& [offset, bytes, media_type] : kSignatures) {
    if (content.size() > offset && content.compare(offset, bytes.size(), bytes) == 0) {
      return media_type;
    }
  }
  const std::size_t first = content.find_first_not_of("\xEF\xBB\xBF \t\r\n");
  if (first == std::string::npos || content[first] != '{') {
    Fail("is not GeoJSON, a PNG, JPEG, GIF, WebP or AVIF image, or an MP4 or WebM video");
  }
  CheckGeoJson(content);
  return "application/geo+json";
}

// The six numbers that GIS programs write beside map.png, as map.pgw, map.pngw or map.wld.
std::vector<double> ReadWorldFile(std::filesystem::path path) {
  const std::string suffix = path.extension();
  if (suffix.size() < 3) return {};
  for (const std::string& other :
       {suffix.substr(0, 2) + suffix.back() + 'w', suffix + 'w', std::string(".wld")}) {
    std::error_code absent;
    if (!std::filesystem::is_regular_file(path.replace_extension(other), absent)) continue;
    const std::string text = ReadAtMost(path, kMaxWorldFileBytes).value_or("");
    std::vector<double> terms;
    bool valid = true;
    for (const auto word : absl::StrSplit(text, absl::ByAnyChar(" \t\r\n"), absl::SkipEmpty())) {
      valid = absl::SimpleAtod(word, &terms.emplace_back()) && std::isfinite(terms.back()) && valid;
    }
    if (!valid || terms.size() != 6 || terms[0] * terms[3] == terms[1] * terms[2]) {
      Fail("its world file ", path.string(), " is not six numbers that place an image");
    }
    return terms;
  }
  return {};
}

void CheckValues(const BackgroundOptions& options) {
  const std::vector<double>& edges = options.extent;
  const auto finite = [](double value) { return std::isfinite(value); };
  if (!edges.empty() && (edges.size() != 4 || !std::ranges::all_of(edges, finite) ||
                         edges[0] == edges[2] || edges[1] == edges[3])) {
    Fail("the background's extent must be the left, bottom, right and top of an area");
  }
  const double rate = options.video_rate.value_or(1);
  if (!finite(rate) || rate <= 0) Fail("the video's rate must be a positive number");
  if (!finite(options.video_start.value_or(0))) Fail("the video's start must be a finite number");
}

std::string ExactNumber(std::optional<double> value) {
  return formats::JsonNumber(value, std::nullopt);
}

}  // namespace

Backgrounds::Backgrounds(const BackgroundOptions& options) : json_("[") {
  CheckValues(options);
  std::size_t room = kMaxBackgroundBytes;
  int videos = 0;
  int without_world_file = 0;
  for (const std::string& path : options.paths) {
    try {
      const std::optional<std::string> content = ReadAtMost(path, room);
      if (!content) {
        Fail("a page holds at most ", kMaxBackgroundBytes / 1'000'000,
             " MB of backgrounds; leave this one out, and drop it on the open page");
      }
      room -= content->size();
      const std::string type = MediaType(*content);
      if (type.starts_with("video") && ++videos > 1) Fail("a page plays only one video");
      const bool picture = !type.ends_with("json");
      const std::vector<double> world = picture ? ReadWorldFile(path) : std::vector<double>();
      if (picture && world.empty()) {
        ++without_world_file;
        if (options.extent.empty()) unplaced_picture_ = path;
      }
      absl::StrAppend(&json_, json_.size() > 1 ? "," : "", R"({"name":)",
                      formats::JsonString(std::filesystem::path(path).filename()), R"(,"type":")",
                      type, R"(","world":)", formats::JsonArray(world, ExactNumber),
                      R"(,"extent":)", formats::JsonArray(options.extent, ExactNumber),
                      R"(,"start":)", ExactNumber(options.video_start), R"(,"rate":)",
                      ExactNumber(options.video_rate), R"(,"base64":")",
                      absl::Base64Escape(*content), "\"}");
    } catch (const formats::Error& error) {
      Fail(path, ": ", error.what());
    }
  }
  json_ += "]";
  if (!options.extent.empty() && without_world_file == 0) {
    Fail("an extent needs a background that is an image or a video, and has no world file");
  }
  if ((options.video_start || options.video_rate) && videos == 0) {
    Fail("a video's start or rate needs a background that is a video");
  }
}

std::string Backgrounds::Problem(Frame frame) const {
  if (frame != Frame::kGeodetic || unplaced_picture_.empty()) return "";
  return unplaced_picture_ + " is not shown: on the earth, it needs an extent or a world file";
}

}  // namespace hindsight::viewer
