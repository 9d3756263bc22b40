#include "client/formats/columns.h"

#include <algorithm>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

// The rank of a column that the user chose.
constexpr int kChosen = -1;

}  // namespace

Columns::Columns(const std::vector<std::string_view>& names, Content content,
                 const ReadOptions& options)
    : names_(names.begin(), names.end()), content_(content) {
  Recognise(options);
  ApplyChoices(options);
  if (!Has(Role::kTime)) Reassign(Role::kDate, Role::kTime);
  ChooseFrame();
  DropUnused();
}

bool Columns::Has(Role role, int count) const {
  return count == 0 || ((*this)[role].index >= 0 && Has(role + 1, count - 1));
}

void Columns::Recognise(const ReadOptions& options) {
  for (int index = 0; index < std::ssize(names_); ++index) {
    const auto chosen = [&](const auto& entry) {
      return Fold(entry.second) == Fold(names_[index]);
    };
    const std::optional<Heading> heading = ReadHeading(names_[index]);
    if (!heading || std::ranges::any_of(options.columns, chosen)) continue;
    ++recognised_;
    Column& column = At(heading->role);
    if (column.index >= 0 && column.rank == heading->rank) ties_.emplace_back(heading->role, index);
    if (column.index >= 0 && column.rank <= heading->rank) continue;
    std::erase_if(ties_, [&](const auto& tie) { return tie.first == heading->role; });
    column = {index, heading->rank, heading->unit};
    if (heading->unknown_unit) unknown_units_.push_back(index);
  }
}

void Columns::ApplyChoices(const ReadOptions& options) {
  for (const auto& [role_name, name] : options.columns) {
    const std::optional<Heading> role = ReadHeading(role_name);
    if (!role) Fail("--column: ", Quoted(role_name), " is not a role, such as time, x or lat");
    std::erase_if(ties_, [&](const auto& tie) { return tie.first == role->role; });
    Column& column = At(role->role) = {};
    if (name.empty()) continue;
    // An exact match comes first, so that "t" and "T" can be told apart.
    auto found = std::ranges::find(names_, name);
    if (found == names_.end()) found = std::ranges::find(names_, Fold(name), Fold);
    if (found == names_.end()) {
      unknown_choice_ = name;
      continue;
    }
    ++recognised_;
    const bool role_has_unit = role->unit.quantity != Quantity::kOther;
    column = {static_cast<int>(found - names_.begin()), kChosen,
              role_has_unit ? role->unit : UnitAtEnd(name, QuantityOf(role->role))};
  }
}

void Columns::ChooseFrame() {
  // Tracks of boxes are written with x, y, w and h.
  if (content_ == Content::kTracks && Has(Role::kX, 2) && Has(Role::kWidth, 2)) {
    Reassign(Role::kX, Role::kLeft);
    Reassign(Role::kY, Role::kTop);
  }
  const auto weight = [&](Role role) {
    return !Has(role, 2) ? 0 : At(role).rank == kChosen || At(role + 1).rank == kChosen ? 2 : 1;
  };
  const int cartesian = weight(Role::kX);
  const int geodetic = weight(Role::kLat);
  const int image = Has(Role::kWidth, 2) || Has(Role::kRight, 2) ? weight(Role::kLeft) : 0;
  if (weight(Role::kRange) > std::max({cartesian, geodetic, image})) {
    Drop(Role::kX, Role::kAlt);
    frame_ = Has(Role::kSensorLat, 2) ? Frame::kGeodetic : Frame::kCartesian;
  } else if (image > std::max(cartesian, geodetic)) {
    frame_ = Frame::kImage;
  } else if (geodetic > cartesian) {
    frame_ = Frame::kGeodetic;
  }
}

void Columns::DropUnused() {
  const bool polar = Has(Role::kRange, 2) && frame_ != Frame::kImage;
  if (frame_ == Frame::kGeodetic) {
    Reassign(Role::kHeight, Role::kAlt);
    Reassign(Role::kZ, Role::kAlt);
    if (!polar) Reassign(Role::kElevation, Role::kAlt);
    Drop(Role::kSensorX, Role::kSensorZ);
  } else {
    Reassign(Role::kAlt, Role::kZ);
    Drop(Role::kSensorLat, Role::kSensorAlt);
  }
  if (frame_ != Frame::kCartesian || (polar && !Has(Role::kX, 2))) Drop(Role::kX, Role::kZ);
  if (frame_ != Frame::kGeodetic || !Has(Role::kLat, 2)) {
    if (frame_ != Frame::kCartesian || polar || Has(Role::kX)) Drop(Role::kLat, Role::kAlt);
  }
  if (!polar) {
    if (frame_ != Frame::kCartesian || Has(Role::kX)) Drop(Role::kRange, Role::kRangeRate);
    Drop(Role::kSigmaRange, Role::kSigmaElevation);
  }
  if (frame_ == Frame::kImage) {
    Drop(Role::kSensorX, Role::kCovYz);
    Has(Role::kWidth, 2) ? Drop(Role::kRight, Role::kBottom) : Drop(Role::kWidth, Role::kHeight);
  } else {
    Drop(Role::kLeft, Role::kBottom);
  }
  if (content_ == Content::kDetections) Drop(Role::kTrack, Role::kDetection);
}

void Columns::Reassign(Role from, Role to) {
  if (Has(to) || !Has(from)) return;
  At(to) = std::exchange(At(from), {});
  At(to).unit = UnitAtEnd(names_[At(to).index], QuantityOf(to));
}

void Columns::Drop(Role first, Role last) {
  for (Role role = first; role <= last; role = role + 1) At(role) = {};
}

std::string Columns::Problem() const {
  const std::string among = absl::StrCat(" among ", QuotedList(names_));
  if (!unknown_choice_.empty()) {
    return absl::StrCat("--column: there is no column ", Quoted(unknown_choice_), among);
  }
  const auto missing = [&](Role role) {
    return absl::StrCat("no column for ", NameOf(role), among, "; name it with --column ",
                        NameOf(role), "=NAME");
  };
  if (!Has(Role::kTime)) return missing(Role::kTime);
  if (content_ == Content::kTracks && !Has(Role::kTrack)) return missing(Role::kTrack);
  for (const Role first :
       {Role::kX, Role::kLat, Role::kRange, Role::kSensorX, Role::kSensorLat, Role::kSensorVx}) {
    if (Has(first) != Has(first + 1)) return missing(Has(first) ? first + 1 : first);
  }
  if (!Has(Role::kX) && !Has(Role::kLat) && !Has(Role::kRange) && !Has(Role::kLeft) &&
      !Has(Role::kDetection)) {
    return absl::StrCat("no columns for a position (x,y or lat,lon or range,azimuth_deg or ",
                        "left,top,width,height)", among, "; name them with --column x=NAME");
  }
  for (const auto& [role, index] : ties_) {
    if (!Has(role)) continue;
    return absl::StrCat("both ", Quoted(names_[(*this)[role].index]), " and ",
                        Quoted(names_[index]), " could be ", NameOf(role),
                        "; rename one, or choose with --column ", NameOf(role), "=NAME");
  }
  return "";
}

std::vector<std::string> Columns::Notes() const {
  const auto used = [&](int index) { return std::ranges::count(columns_, index, &Column::index); };
  std::vector<std::string> notes;
  for (const int index : unknown_units_) {
    if (used(index) == 0) continue;
    notes.push_back("the unit of " + Quoted(names_[index]) + " is not known, and is not converted");
  }
  std::vector<std::string> ignored;
  for (int index = 0; index < std::ssize(names_); ++index) {
    if (used(index) == 0 && !names_[index].empty()) ignored.push_back(names_[index]);
  }
  if (!ignored.empty() && content_ == Content::kDetections) {
    notes.push_back("columns not used: " + QuotedList(ignored) + "; --column ROLE=NAME uses one");
  }
  return notes;
}

}  // namespace hindsight::formats
