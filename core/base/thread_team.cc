#include "core/base/thread_team.h"

#include <algorithm>
#include <chrono>

namespace hindsight::internal {
namespace {

void AwaitChange(const std::atomic<int>& signal, int from) {
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  while (signal.load() == from) {
    if (std::chrono::steady_clock::now() > give_up) signal.wait(from);
  }
}

}  // namespace

ThreadTeam::~ThreadTeam() {
  for (Member& member : members_) {
    member.signal = kDismissed;
    member.signal.notify_one();
    member.thread.join();
  }
}

void ThreadTeam::ForEach(int count, int grain, int threads, Body body) {
  const int helpers = std::min(threads, count / grain) - 1;
  body_ = &body;
  count_ = count;
  grain_ = grain;
  next_ = 0;
  for (int i = 0; i < helpers; ++i) {
    if (i == std::ssize(members_)) {
      Member& member = members_.emplace_back();
      member.thread = std::thread([this, &member, i] { Serve(member, i + 1); });
    }
    members_[i].signal = kInvited;
    members_[i].signal.notify_one();
  }
  Work(0);
  for (int i = 0; i < helpers; ++i) {
    int expected = kInvited;
    if (!members_[i].signal.compare_exchange_strong(expected, kIdle)) {
      AwaitChange(members_[i].signal, kWorking);
    }
  }
}

void ThreadTeam::Serve(Member& member, int number) {
  while (true) {
    AwaitChange(member.signal, kIdle);
    int signal = kInvited;
    if (member.signal.compare_exchange_strong(signal, kWorking)) {
      Work(number);
      member.signal = kIdle;
      member.signal.notify_one();
    } else if (signal == kDismissed) {
      return;
    }
  }
}

void ThreadTeam::Work(int number) {
  for (int begin = next_.fetch_add(grain_); begin < count_; begin = next_.fetch_add(grain_)) {
    for (int item = begin; item < std::min(begin + grain_, count_); ++item) (*body_)(item, number);
  }
}

}  // namespace hindsight::internal
