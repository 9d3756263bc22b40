#include "server/access/tokens.h"

#include <algorithm>
#include <set>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "proto/status_macros.h"
#include "proto/transport.h"
#include "server/access/sha256.h"

namespace hindsight::server {

absl::StatusOr<Tokens> Tokens::Read(const std::string& path) {
  HINDSIGHT_ASSIGN_OR_RETURN(const std::string text, proto::ReadCredentialFile(path));
  Tokens tokens;
  std::set<std::string> names;
  int number = 0;
  for (const absl::string_view line :
       absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    ++number;
    const std::vector<std::string> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty() || words.front().starts_with('#')) continue;
    const auto refuse = [&](const char* cause) {
      return absl::InvalidArgumentError(absl::StrCat(path, ", line ", number, ": ", cause));
    };
    if (words.size() > 2) return refuse("expected a name and a token, or a token alone");
    for (const std::string& word : words) {
      if (!std::ranges::all_of(word, absl::ascii_isgraph))
        return refuse("expected printable ASCII");
    }
    const std::string digest = Sha256({&words.back(), 1});
    // No name can start with '#', so a token without one shares its windows with nobody, unless
    // another names that caller behind a backslash.
    std::string name = "#" + absl::BytesToHexString(digest.substr(0, 16));
    if (words.size() == 1) tokens.unnamed_.push_back(name);
    if (words.size() == 2) name = words.front().substr(words.front().starts_with("\\#") ? 1 : 0);
    names.insert(name);
    if (!tokens.callers_.emplace(digest, name).second) return refuse("the token is listed twice");
  }
  if (tokens.callers_.empty()) return absl::InvalidArgumentError(path + " holds no tokens");
  tokens.caller_count_ = names.size();
  return tokens;
}

const std::string* Tokens::FindCaller(const std::string& token) const {
  const auto entry = callers_.find(Sha256({&token, 1}));
  return entry == callers_.end() ? nullptr : &entry->second;
}

}  // namespace hindsight::server
