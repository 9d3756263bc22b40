// The streams and subjects of one service.
#pragma once

#include <cstdint>
#include <string>

#include "server/backend/backend.h"

namespace hindsight::server::jetstream {

// Small and large windows have a consumer each, so that a worker can ask for small ones only.
enum class Lane { kSmall, kLarge };

inline Lane LaneOf(const WindowRecord& window) {
  return window.large() ? Lane::kLarge : Lane::kSmall;
}

struct Stream {
  std::string name;
  std::string root;  // It stores all subjects that start with this.
};

struct Names {
  explicit Names(const std::string& prefix);

  std::string Window(const Key& window) const;
  std::string Feed(const Key& feed) const;
  std::string StreamedFeed(const Key& feed) const;
  std::string Chunk() const { return pieces.root + "chunk"; }
  std::string Ended(const WindowRecord& window) const;

  static std::string Consumer(Lane lane) { return lane == Lane::kLarge ? "large" : "small"; }
  std::string LaneRoot(Lane lane) const { return queue.root + Consumer(lane) + "."; }
  std::string Ticket(const WindowRecord& window) const;

  // Every server listens to these, and no stream stores them.
  std::string LiveRecords() const { return live_root + "records.>"; }
  std::string Bulletins() const { return live_root + "bulletin"; }

  Stream records;
  Stream pieces;
  Stream queue;
  Stream ended;
  std::string live_root;
};

// Any text as one token of a subject: '_' if it is empty, and otherwise with %XX for each byte
// other than a letter, a digit, '-' or a '_' that does not come first.
std::string SubjectToken(const std::string& text);

}  // namespace hindsight::server::jetstream
