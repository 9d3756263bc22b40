#include "client/formats/attribute_reader.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "absl/strings/str_split.h"
#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

// What AIS sends for "not available": this speed in knots, and a course of this or more.
constexpr double kNoSpeedKnots = 102.3;
constexpr double kNoCourse = 360;

}  // namespace

template <typename Function>
void AttributeReader::Try(Role role, Function read) {
  if (!table_.columns().Has(role)) return;
  try {
    read();
  } catch (const Unusable& fault) {
    if (table_.options().strict) throw;
    table_.WarnOnce(absl::StrCat("an unusable ", NameOf(role), " is left out"), fault.what());
  }
}

void AttributeReader::Read(Measurement measurement, Detection& detection) {
  Try(Role::kScore, [&] { detection.score = values_.Value(Role::kScore); });
  Try(Role::kSizeLength, [&] { detection.size = Size(); });
  Try(Role::kClass, [&] { detection.class_label = Label(Role::kClass); });
  Try(Role::kIdentity, [&] { detection.identity = Label(Role::kIdentity); });
  Try(Role::kEmbedding, [&] { detection.embedding = Embedding(); });
  if (measurement == Measurement::kBearing) return;

  Try(Role::kRangeRate, [&] { detection.range_rate = values_.Value(Role::kRangeRate); });
  if (measurement == Measurement::kPolar && detection.values.size() == 2) {
    for (const Role role : {Role::kZ, Role::kAlt}) {
      Try(role, [&] { detection.altitude = values_.Value(role); });
    }
  }
  Try(table_.columns().Has(Role::kVx) ? Role::kVx : Role::kSpeed,
      [&] { detection.velocity = Velocity(); });
  const bool has_height = detection.values.size() == 3 || detection.altitude;
  if (detection.velocity.size() == 3 && !has_height) detection.velocity.pop_back();
}

std::vector<double> AttributeReader::Velocity() {
  const Coordinates axes = values_.Vector(Role::kVx);
  if (!axes.empty()) return {axes.begin(), axes.end()};
  const std::optional<double> speed = values_.Value(Role::kSpeed);
  const std::optional<double> course = values_.Value(Role::kCourse);
  if (!speed) return {};
  if (*speed < 0) table_.Refuse(Role::kSpeed, "is negative");
  if (table_.columns()[Role::kSpeed].unit.size == kKnot &&
      std::abs(values_.Number(Role::kSpeed).value_or(0) - kNoSpeedKnots) < 0.01) {
    return {};
  }
  if (*speed == 0) return {0, 0};
  if (!course || *course >= kNoCourse) return {};
  return EastAndNorth(*speed, *course);
}

// AIS, among others, gives 0 for a size that is not known.
std::vector<double> AttributeReader::Size() {
  std::vector<double> size;
  for (const Role role : {Role::kSizeLength, Role::kSizeWidth, Role::kSizeHeight}) {
    const double value = values_.Value(role).value_or(0);
    if (value <= 0) break;
    size.push_back(value);
  }
  return size;
}

std::string AttributeReader::Label(Role role) const {
  std::string_view label = WithoutTextGuard(table_.Cell(role));
  if (IsMissing(label)) return "";
  if (label.size() > kMaxLabelBytes) {
    table_.Stop(role, absl::StrCat("is longer than ", kMaxLabelBytes, " bytes; --column ",
                                   NameOf(role), "= leaves the column out"));
  }
  // A column of codes with gaps in it is often saved as fractions.
  if (label.ends_with(".0") && std::all_of(label.begin(), label.end() - 2, IsDigit)) {
    label.remove_suffix(2);
  }
  std::string text = WithPlainSpaces(label);
  // An address or an MMSI of zero is none, and a spreadsheet may set an MMSI's thousands apart.
  if (role == Role::kIdentity && table_.columns()[role].rank > 0) {
    if (text.find_first_not_of('0') == std::string::npos) return "";
    if (text.size() > 9 && text.find_first_not_of("0123456789,.' ") == std::string::npos) {
      std::erase_if(text, [](char c) { return !IsDigit(c); });
    }
  }
  return text;
}

std::vector<float> AttributeReader::Embedding() {
  const std::vector<int>& indices = table_.columns().embedding();
  std::vector<std::string_view> cells;
  cells.reserve(indices.size());
  for (const int index : indices) cells.push_back(table_.row().Cell(index));
  if (std::ranges::all_of(cells, IsMissing)) return {};
  if (cells.size() == 1 && !ParseDecimal(cells[0])) {
    const absl::string_view list(cells[0].data(), cells[0].size());
    cells.clear();
    for (const auto part :
         absl::StrSplit(list, absl::ByAnyChar("[](){},; \n"), absl::SkipEmpty())) {
      cells.emplace_back(part.data(), part.size());
    }
    if (cells.empty()) return {};
  }
  if (cells.size() > kMaxEmbeddingLength) {
    table_.Stop(Role::kEmbedding, absl::StrCat("has ", cells.size(), " values, and the limit is ",
                                               kMaxEmbeddingLength));
  }
  std::vector<float> embedding;
  embedding.reserve(cells.size());
  for (const std::string_view cell : cells) {
    const std::optional<double> value = ParseDecimal(cell);
    if (!value || std::abs(*value) > std::numeric_limits<float>::max()) {
      table_.Refuse(Role::kEmbedding, absl::StrCat("starts an embedding in which ", Quoted(cell),
                                                   " is not a finite number"));
    }
    embedding.push_back(*value);
  }
  if (!embedding_length_) {
    embedding_length_ = embedding.size();
    table_.NoteSettled();
  }
  if (embedding_length_ != embedding.size()) {
    table_.Refuse(Role::kEmbedding,
                  absl::StrCat("has ", embedding.size(), " values, where the first has ",
                               *embedding_length_));
  }
  return embedding;
}

}  // namespace hindsight::formats
