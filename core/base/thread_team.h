// Threads that share loops with the caller.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <thread>

#include "absl/functional/function_ref.h"

namespace hindsight::internal {

// Loops here are short and follow each other closely, so members spin briefly before they sleep.
// A member starts when it is first needed, and a loop never waits for one that has not joined it.
class ThreadTeam {
 public:
  // Gets the item and the member's number, which is 0 for the caller.
  using Body = absl::FunctionRef<void(int, int)>;

  ThreadTeam() = default;
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;
  ~ThreadTeam();

  // Runs `body` on [0, count), in runs of `grain` items, on up to `threads` threads.
  void ForEach(int count, int grain, int threads, Body body);

 private:
  enum Signal : int { kIdle, kInvited, kWorking, kDismissed };
  struct Member {
    std::atomic<int> signal = kIdle;
    std::thread thread;
  };

  void Serve(Member& member, int number);
  void Work(int number);

  std::deque<Member> members_;
  const Body* body_ = nullptr;
  int count_ = 0;
  int grain_ = 1;
  std::atomic<int> next_ = 0;
};

}  // namespace hindsight::internal
