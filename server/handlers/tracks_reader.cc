#include "server/handlers/tracks_reader.h"

#include <algorithm>

#include "proto/status_macros.h"
#include "server/backend/encoding.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/page_token.h"

namespace hindsight::server {
namespace {

constexpr std::int64_t kMaxHeldBytes = 256 << 20;
constexpr std::chrono::seconds kIdleTime(30);

}  // namespace

absl::Status RevisionGone() {
  return absl::AbortedError("page_token: that revision is no longer kept; start again");
}

absl::StatusOr<WindowRecord> TracksReader::Read(const WindowRecord& window, std::int64_t revision,
                                                int index, v1::Result& page) {
  const bool newest = revision == window.status().revision();
  if (newest && index >= std::max(1, window.result_pages())) return BadPageToken();
  if (newest && revision == 0) {
    page.set_frame(window.frame());
    page.set_dimensions(window.dimensions());
    return window;
  }
  if (newest && (HasEnded(window) || window.result_pages() == 1)) {
    HINDSIGHT_ASSIGN_OR_RETURN(const std::string bytes, ReadStored(window, index));
    HINDSIGHT_RETURN_IF_ERROR(ParseStored(bytes, page));
    return window;
  }
  std::shared_ptr<const Held> held = Find({window.serial(), revision});
  if (!held && newest) {
    HINDSIGHT_ASSIGN_OR_RETURN(held, Load(window));
  }
  if (!held) return RevisionGone();
  if (index >= std::ssize(held->pages)) return BadPageToken();
  HINDSIGHT_RETURN_IF_ERROR(ParseStored(held->pages[index], page));
  return newest ? window : held->window;
}

void TracksReader::DropIdle() {
  const std::lock_guard lock(mutex_);
  const Clock::time_point cutoff = Clock::now() - kIdleTime;
  std::erase_if(held_, [&](const auto& entry) { return entry.second->last_read < cutoff; });
}

std::shared_ptr<const TracksReader::Held> TracksReader::Find(const RevisionId& id) {
  const std::lock_guard lock(mutex_);
  const auto entry = held_.find(id);
  if (entry == held_.end()) return nullptr;
  entry->second->last_read = Clock::now();
  return entry->second;
}

absl::StatusOr<std::shared_ptr<const TracksReader::Held>> TracksReader::Load(
    const WindowRecord& window) {
  const RevisionId id(window.serial(), window.status().revision());
  const std::lock_guard loading(load_mutex_);
  if (auto loaded = Find(id)) return loaded;
  auto held = std::make_shared<Held>(Held{.window = window});
  for (int index = 0; index < window.result_pages(); ++index) {
    HINDSIGHT_ASSIGN_OR_RETURN(held->pages.emplace_back(), ReadStored(window, index));
    held->bytes += std::ssize(held->pages.back());
  }

  const std::lock_guard lock(mutex_);
  std::int64_t bytes = held->bytes;
  for (const auto& [other_id, other] : held_) bytes += other->bytes;
  while (bytes > kMaxHeldBytes && !held_.empty()) {
    const auto idlest = std::ranges::min_element(
        held_, {}, [](const auto& entry) { return entry.second->last_read; });
    bytes -= idlest->second->bytes;
    held_.erase(idlest);
  }
  held->last_read = Clock::now();
  return held_[id] = held;
}

absl::StatusOr<std::string> TracksReader::ReadStored(const WindowRecord& window, int index) {
  absl::StatusOr<std::string> bytes = backend_.ReadResultPage(window, index);
  if (absl::IsNotFound(bytes.status())) return RevisionGone();
  return bytes;
}

}  // namespace hindsight::server
