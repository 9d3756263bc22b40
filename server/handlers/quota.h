#pragma once

#include <cstdint>
#include <mutex>

namespace hindsight::server {

// An amount that concurrent calls share.
class Quota {
 public:
  explicit Quota(std::int64_t limit) : limit_(limit) {}

  std::int64_t used() const {
    const std::lock_guard lock(mutex_);
    return used_;
  }

  // What one call holds of it, until the call ends.
  class Share {
   public:
    explicit Share(Quota& quota) : quota_(quota) {}
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share() {
      const std::lock_guard lock(quota_.mutex_);
      quota_.used_ -= amount_;
    }

    // A call that is alone may pass the limit, since no wait would help it.
    [[nodiscard]] bool Grow(std::int64_t more) {
      const std::lock_guard lock(quota_.mutex_);
      if (quota_.used_ + more > quota_.limit_ && quota_.used_ > amount_) return false;
      quota_.used_ += more;
      amount_ += more;
      return true;
    }

   private:
    Quota& quota_;
    std::int64_t amount_ = 0;
  };

 private:
  const std::int64_t limit_;
  mutable std::mutex mutex_;
  std::int64_t used_ = 0;
};

}  // namespace hindsight::server
