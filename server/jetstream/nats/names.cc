#include "server/jetstream/nats/names.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace hindsight::server::jetstream {
namespace {

Stream NameStream(const std::string& prefix, const std::string& job) {
  return {.name = absl::StrCat(prefix, "_", job), .root = absl::StrCat(prefix, ".", job, ".")};
}

}  // namespace

Names::Names(const std::string& prefix)
    : records(NameStream(prefix, "records")),
      pieces(NameStream(prefix, "pieces")),
      queue(NameStream(prefix, "queue")),
      ended(NameStream(prefix, "ended")),
      live_root(prefix + ".live.") {}

std::string Names::Window(const Key& window) const {
  return absl::StrCat(records.root, "window.", SubjectToken(window.owner), ".",
                      SubjectToken(window.name));
}

std::string Names::Feed(const Key& feed) const {
  return absl::StrCat(records.root, "feed.", SubjectToken(feed.owner), ".",
                      SubjectToken(feed.name));
}

std::string Names::StreamedFeed(const Key& feed) const {
  return absl::StrCat(records.root, "stream.", SubjectToken(feed.owner), ".",
                      SubjectToken(feed.name));
}

std::string Names::Ended(const WindowRecord& window) const {
  return absl::StrCat(ended.root, SubjectToken(window.owner()), ".",
                      SubjectToken(window.status().feed()), ".",
                      SubjectToken(window.status().window_id()));
}

std::string Names::Ticket(const WindowRecord& window) const {
  return absl::StrCat(LaneRoot(LaneOf(window)), window.serial());
}

std::string SubjectToken(const std::string& text) {
  if (text.empty()) return "_";
  std::string token;
  for (const char c : text) {
    if (absl::ascii_isalnum(c) || c == '-' || (c == '_' && !token.empty())) {
      token += c;
    } else {
      absl::StrAppendFormat(&token, "%%%02X", static_cast<unsigned char>(c));
    }
  }
  return token;
}

}  // namespace hindsight::server::jetstream
