#pragma once

#include "google/protobuf/arena.h"

namespace hindsight::proto {

// A message on an arena of its own. Windows and results have thousands of small parts, and
// allocating those one by one would cost more than encoding them.
template <typename Message>
class Scratch {
 public:
  Scratch() : arena_(LargeBlocks()) { Reset(); }

  Message& operator*() const { return *message_; }
  Message* operator->() const { return message_; }
  Message* get() const { return message_; }

  // Unlike Message::Clear(), gives the memory back.
  void Reset() {
    arena_.Reset();
    message_ = google::protobuf::Arena::CreateMessage<Message>(&arena_);
  }

 private:
  static google::protobuf::ArenaOptions LargeBlocks() {
    google::protobuf::ArenaOptions options;
    options.start_block_size = 4 << 10;
    options.max_block_size = 64 << 10;
    return options;
  }

  google::protobuf::Arena arena_;
  Message* message_ = nullptr;
};

}  // namespace hindsight::proto
