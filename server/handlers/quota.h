#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <string>

namespace hindsight::server {

struct Caller {
  std::string owner;
  double share = 1;  // See FairLimit().
};

// An amount that concurrent calls share, with a FairLimit() for each caller.
class Quota {
 public:
  // With an overdraft, one call at a time may pass the limit, if it is its caller's only one: no
  // wait would help it. What it holds then counts against its own caller alone.
  enum class Overdraft { kNone, kOneCall };

  explicit Quota(std::int64_t limit, Overdraft overdraft = Overdraft::kNone)
      : limit_(limit), overdraft_(overdraft) {}

  std::int64_t used() const;

  // What one call holds of it, until the call ends.
  class Lease {
   public:
    Lease(Quota& quota, Caller caller) : quota_(quota), caller_(std::move(caller)) {}
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease() { Shrink(amount_); }

    [[nodiscard]] bool Grow(std::int64_t more);
    void Shrink(std::int64_t less);

   private:
    Quota& quota_;
    const Caller caller_;
    std::int64_t amount_ = 0;
  };

 private:
  const std::int64_t limit_;
  const Overdraft overdraft_;
  mutable std::mutex mutex_;
  std::int64_t used_ = 0;
  std::map<std::string, std::int64_t> used_by_owner_;
  const Lease* overdrawn_ = nullptr;
};

}  // namespace hindsight::server
