#include "client/formats/columns.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/formats/error.h"
#include "client/formats/text.h"

namespace hindsight::formats {

Columns::Columns(const std::vector<std::string_view>& names, Content content,
                 const ReadOptions& options)
    : names_(names.begin(), names.end()), content_(content) {
  Recognise(options);
  for (const auto& [role_name, name] : options.columns) Choose(role_name, name);
  ChooseTime();
  ChoosePositionForm();
  ChooseFrame();
  DropUnusedPositions();
  DropUnusedAttributes();
}

bool Columns::Has(Role role, int count) const {
  return count == 0 || (Has(role) && Has(role + 1, count - 1));
}

void Columns::Recognise(const ReadOptions& options) {
  for (int index = 0; index < std::ssize(names_); ++index) {
    const auto chosen = [&](const auto& entry) {
      return Fold(entry.second) == Fold(names_[index]);
    };
    const std::optional<Heading> heading = ReadHeading(names_[index]);
    if (!heading || std::ranges::any_of(options.columns, chosen)) continue;
    // A velocity in the wrong unit is worse than none.
    const bool velocity = heading->role >= Role::kVx && heading->role <= Role::kSpeed;
    if (velocity && heading->unknown_unit) continue;
    ++recognised_;
    Column& column = At(heading->role);
    // Of two columns for an attribute, such as a speed in two units, the first will do.
    const bool attribute = heading->role >= Role::kVx && heading->role <= Role::kRecording;
    if (column.index >= 0 && column.rank == heading->rank && !attribute) {
      ties_.emplace_back(heading->role, index);
    }
    if (column.index >= 0 && column.rank <= heading->rank) continue;
    std::erase_if(ties_, [&](const auto& tie) { return tie.first == heading->role; });
    column = {index, heading->rank, heading->unit};
    if (heading->unknown_unit) unknown_units_.push_back(index);
  }
  if (Has(Role::kRecording)) recording_ = {At(Role::kRecording).index};
  if (Has(Role::kEmbedding)) embedding_ = {At(Role::kEmbedding).index};
  FindNumberedEmbedding("");
}

// Columns such as embedding_0, embedding_1 and so on. An empty stem stands for the role's names.
void Columns::FindNumberedEmbedding(const std::string& stem) {
  std::map<std::string, std::map<int, int>> families;
  for (int index = 0; index < std::ssize(names_); ++index) {
    const std::string name = absl::StrJoin(WordsOf(names_[index]), "");
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    int number = 0;
    if (absl::SimpleAtoi(name.substr(digits), &number)) {
      families[name.substr(0, digits)].emplace(number, index);
    }
  }
  for (const auto& [name, members] : families) {
    const bool named = stem.empty() ? ReadHeading(name).value_or(Heading()).role == Role::kEmbedding
                                    : name == absl::StrJoin(WordsOf(stem), "");
    if (!named || members.size() <= embedding_.size()) continue;
    embedding_.clear();
    for (const auto& [number, index] : members) embedding_.push_back(index);
    At(Role::kEmbedding).index = embedding_[0];
  }
}

// An exact match comes first, so that "t" and "T" can be told apart. −1 if there is none.
int Columns::IndexOf(const std::string& name) const {
  auto found = std::ranges::find(names_, name);
  if (found == names_.end()) found = std::ranges::find(names_, Fold(name), Fold);
  return found == names_.end() ? -1 : found - names_.begin();
}

void Columns::Choose(const std::string& role_name, const std::string& name) {
  const std::optional<Heading> heading = ReadHeading(role_name);
  if (!heading) Fail("--column: ", Quoted(role_name), " is not a role, such as time, x or lat");
  const Role role = heading->role;
  std::erase_if(ties_, [&](const auto& tie) { return tie.first == role; });
  if (name.empty() && !Has(role)) choices_.emplace_back(role_name + "=", -1);
  Drop(role);
  if (name.empty()) return;

  std::vector<int> indices = {IndexOf(name)};
  if (indices[0] < 0 && role == Role::kEmbedding) {
    FindNumberedEmbedding(name);
    if (!embedding_.empty()) indices = embedding_;
  } else if (indices[0] < 0 && role == Role::kRecording) {
    indices.clear();
    for (const auto part : absl::StrSplit(name, ',')) indices.push_back(IndexOf(std::string{part}));
  }
  if (std::ranges::count(indices, -1) != 0) {
    unknown_choice_ = absl::StrCat(role == Role::kRecording ? "--group-by" : "--column",
                                   ": there is no column ", Quoted(name));
    return;
  }
  ++recognised_;
  if (role == Role::kEmbedding) embedding_ = indices;
  if (role == Role::kRecording) recording_ = indices;
  Unit unit = heading->unit;
  if (unit.quantity == Quantity::kOther) {
    const std::optional<Heading> own = ReadHeading(name);
    unit = own && own->role == role ? own->unit : UnitAtEnd(name, QuantityOf(role));
  }
  At(role) = {indices[0], kChosen, unit};
  choices_.emplace_back(role_name + "=" + name, indices[0]);
}

void Columns::TakeUnits(const std::vector<std::string_view>& units) {
  for (Role role = Role::kTime; role <= Role::kSizeHeight; role = role + 1) {
    Column& column = At(role);
    if (!Has(role) || column.index >= std::ssize(units)) continue;
    if (column.unit.quantity != Quantity::kOther) continue;
    column.unit = UnitAtEnd("unit " + std::string(units[column.index]), QuantityOf(role));
  }
}

// Whether each row holds several points, under names such as nose_x, nose_y, tail_x and tail_y.
bool Columns::IsWide() const {
  const std::array forms = {Role::kX, Role::kLat, Role::kLeft, Role::kRange};
  if (std::ranges::any_of(forms, [&](Role role) { return IsChosen(role); })) return false;
  std::multiset<std::string> firsts;
  std::multiset<std::string> seconds;
  for (const std::string& name : names_) {
    const Role role = ReadHeading(name).value_or(Heading()).role;
    if (role > Role::kScore) continue;
    std::vector<std::string> words = WordsOf(name);
    for (std::string& word : words) {
      const std::string axis = word.substr(0, word.find_first_of("0123456789"));
      if (!HasWord("x y lat lon", axis)) continue;
      word.erase(0, axis.size());
      (HasWord("x lat", axis) ? firsts : seconds).insert(absl::StrJoin(words, ""));
      break;
    }
  }
  std::vector<std::string> points;
  std::ranges::set_intersection(firsts, seconds, std::back_inserter(points));
  const auto count = [&](const char* stem) { return std::ranges::count(points, stem); };
  // x1, y1, x2 and y2 are a box, unless a third point follows.
  if (frame_ == Frame::kImage) return count("1") != 0 && count("3") != 0;
  if (HasPosition() || Has(Role::kAzimuth)) return count("") > 1 && !ties_.empty();
  return points.size() > 1;
}

std::string Columns::Problem() const {
  const std::string among = absl::StrCat(" among ", QuotedList(names_));
  if (!unknown_choice_.empty()) return unknown_choice_ + among;
  if (IsWide()) {
    return absl::StrCat(
        "this is a wide table, with several positions side by side", among,
        "; each detection needs its own row under columns such as time,x,y, unless ",
        "--column x=NAME --column y=NAME chooses one position");
  }
  const auto missing = [&](Role role) {
    return absl::StrCat("no column for ", NameOf(role), among, "; name it with --column ",
                        NameOf(role), "=NAME");
  };
  if (!Has(Role::kTime)) return missing(Role::kTime);
  if (content_ == Content::kTracks && !Has(Role::kTrack)) return missing(Role::kTrack);
  for (const Role first :
       {Role::kX, Role::kLat, Role::kSensorX, Role::kSensorLat, Role::kSensorVx}) {
    if (Has(first) != Has(first + 1)) return missing(Has(first) ? first + 1 : first);
  }
  if (Has(Role::kRange) && !Has(Role::kAzimuth)) return missing(Role::kAzimuth);
  if (!HasPosition() && !Has(Role::kAzimuth) && !Has(Role::kDetection)) {
    return absl::StrCat("no columns for a position (x,y or lat,lon or [range,]azimuth_deg or ",
                        "left,top,width,height)", among, "; name them with --column x=NAME");
  }
  if (embedding_.size() > kMaxEmbeddingLength) {
    return absl::StrCat("an embedding has ", embedding_.size(), " columns, and the limit is ",
                        kMaxEmbeddingLength, "; --column embedding= leaves them out");
  }
  for (const auto& [role, index] : ties_) {
    if (!Has(role)) continue;
    return absl::StrCat("both ", Quoted(names_[(*this)[role].index]), " and ",
                        Quoted(names_[index]), " could be ", NameOf(role),
                        "; rename one, or choose with --column ", NameOf(role), "=NAME");
  }
  return "";
}

bool Columns::IsUsed(int index) const {
  return std::ranges::count(columns_, index, &Column::index) != 0 ||
         std::ranges::count(embedding_, index) != 0 || std::ranges::count(recording_, index) != 0;
}

std::vector<std::string> Columns::Notes() const {
  std::vector<std::string> notes;
  for (const int index : unknown_units_) {
    if (!IsUsed(index)) continue;
    notes.push_back("the unit of " + Quoted(names_[index]) + " is not known, and is not converted");
  }
  for (const auto& [choice, index] : choices_) {
    if (index >= 0 && IsUsed(index)) continue;
    notes.push_back(absl::StrCat(
        "--column ", Printable(choice), " has no effect: ",
        index < 0 ? "no column has that role" : "the other columns leave no use for that role"));
  }
  std::vector<std::string> ignored;
  for (int index = 0; index < std::ssize(names_); ++index) {
    if (!IsUsed(index) && !names_[index].empty()) ignored.push_back(names_[index]);
  }
  if (!ignored.empty() && content_ == Content::kDetections) {
    notes.push_back("columns not used: " + QuotedList(ignored) + "; --column ROLE=NAME uses one");
  }
  return notes;
}

}  // namespace hindsight::formats
