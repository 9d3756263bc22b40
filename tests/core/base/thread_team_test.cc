#include "core/base/thread_team.h"

#include <gmock/gmock.h>

#include <array>

#include "core/base/cores.h"

namespace hindsight::internal {
namespace {

TEST(ThreadTeamTest, LoopsWithinLoopsRunEachItemOnceAndNoMemberTwiceAtATime) {
  constexpr int kThreads = 4;
  constexpr int kOuter = 5;
  constexpr int kInner = 300;
  ThreadTeam team;
  std::vector<std::vector<int>> runs(kOuter, std::vector<int>(kInner));
  std::array<std::atomic<int>, kThreads> at_work{};
  std::atomic<int> clashes = 0;
  for (int round = 0; round < 50; ++round) {
    team.ForEach(kOuter, 1, kThreads, [&](int outer, int) {
      team.ForEach(kInner, 7, kThreads, [&](int inner, int member) {
        clashes += at_work.at(member)++;
        ++runs[outer][inner];
        --at_work.at(member);
      });
    });
  }
  EXPECT_EQ(clashes, 0);
  EXPECT_THAT(runs, testing::Each(testing::Each(50)));
}

TEST(ThreadTeamTest, HelpersLeaveOneCoreToTheCallerWhoKeepsAll) {
  const int cores = CountCores();
  std::atomic<int> of_member = 0;
  ThreadTeam().ForEach(2, 1, 2, [&](int, int member) {
    if (member != 0) of_member = CountCores();
    while (of_member == 0) std::this_thread::yield();
  });
  EXPECT_EQ(of_member, std::max(cores - 1, 1));
  // It may end before it has been placed.
  for (int round = 0; round < 100; ++round) StartOnAnotherCore([](const std::stop_token&) {});
  EXPECT_EQ(CountCores(), cores);
}

TEST(ThreadTeamTest, ASpeculationIsAbandonedWithTheOneThatItIsIn) {
  bool unwanted = false;
  const auto inner = [&] {
    EXPECT_FALSE(ThreadTeam::Abandoned());
    unwanted = true;
    EXPECT_TRUE(ThreadTeam::Abandoned());
  };
  ThreadTeam::Speculate([&] { return unwanted; },
                        [&] { ThreadTeam::Speculate([] { return false; }, inner); });
  EXPECT_TRUE(unwanted);
  EXPECT_FALSE(ThreadTeam::Abandoned());
}

TEST(ThreadTeamTest, WhatAnotherMemberThrowsReachesTheOwner) {
  ThreadTeam team;
  std::atomic<bool> thrown = false;
  const auto body = [&](int, int member) {
    if (member != 0) {
      thrown = true;
      throw std::bad_alloc();
    }
    while (!thrown) std::this_thread::yield();
  };
  EXPECT_THROW(team.ForEach(2, 1, 2, body), std::bad_alloc);
  std::atomic<int> runs = 0;
  team.ForEach(100, 1, 2, [&](int, int) { ++runs; });
  EXPECT_EQ(runs, 100);
}

TEST(ThreadTeamTest, AnIdleMemberJoinsAnInnerLoop) {
  ThreadTeam team;
  std::array<std::atomic<int>, 2> members = {-1, -1};
  team.ForEach(2, 1, 2, [&](int outer, int) {
    if (outer == 0) return;
    // Each item waits for the other, so one thread alone would never finish.
    team.ForEach(2, 1, 2, [&](int inner, int member) {
      members[inner] = member;
      while (members[1 - inner] < 0) std::this_thread::yield();
    });
  });
  EXPECT_EQ(members[0] + members[1], 1);
}

TEST(ThreadTeamTest, AbandoningReachesTheHelpersOfASpeculationAndNoOtherWork) {
  ThreadTeam team;
  // Each item waits for the other, so both members have one.
  const auto count_abandoned = [&] {
    std::atomic<int> begun = 0;
    std::atomic<int> abandoned = 0;
    team.ForEach(2, 1, 2, [&](int, int) {
      for (++begun; begun < 2;) std::this_thread::yield();
      abandoned += ThreadTeam::Abandoned() ? 1 : 0;
    });
    return abandoned.load();
  };
  bool unwanted = false;
  ThreadTeam::Speculate([&] { return unwanted; },
                        [&] {
                          EXPECT_EQ(count_abandoned(), 0);
                          unwanted = true;
                          EXPECT_EQ(count_abandoned(), 2);
                        });
  EXPECT_EQ(count_abandoned(), 0);
}

TEST(ThreadTeamTest, MembersBeyondTheLimitStayOut) {
  ThreadTeam team;
  team.ForEach(100, 1, 4, [](int, int) {});
  std::vector<int> members(10'000);
  team.ForEach(10'000, 1, 2, [&](int item, int member) { members[item] = member; });
  EXPECT_THAT(members, testing::Each(testing::Lt(2)));
}

}  // namespace
}  // namespace hindsight::internal
