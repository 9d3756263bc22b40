#include "server/handlers/quota.h"

#include "server/backend/sharing.h"

namespace hindsight::server {

std::int64_t Quota::used() const {
  const std::lock_guard lock(mutex_);
  return used_;
}

bool Quota::Lease::Grow(std::int64_t more) {
  const std::lock_guard lock(quota_.mutex_);
  const auto entry = quota_.used_by_owner_.find(caller_.owner);
  const std::int64_t own = entry == quota_.used_by_owner_.end() ? 0 : entry->second;
  const Lease*& overdrawn = quota_.overdrawn_;
  std::int64_t others = quota_.used_ - own;
  if (overdrawn != nullptr && overdrawn->caller_.owner != caller_.owner) {
    others -= overdrawn->amount_;
  }
  if (overdrawn != this && own + more > FairLimit(quota_.limit_, others, caller_.share)) {
    if (quota_.overdraft_ == Overdraft::kNone || overdrawn != nullptr || own > amount_)
      return false;
    overdrawn = this;
  }
  quota_.used_ += more;
  quota_.used_by_owner_[caller_.owner] += more;
  amount_ += more;
  return true;
}

void Quota::Lease::Shrink(std::int64_t less) {
  const std::lock_guard lock(quota_.mutex_);
  quota_.used_ -= less;
  amount_ -= less;
  if ((quota_.used_by_owner_[caller_.owner] -= less) == 0) {
    quota_.used_by_owner_.erase(caller_.owner);
  }
  if (amount_ == 0 && quota_.overdrawn_ == this) quota_.overdrawn_ = nullptr;
}

}  // namespace hindsight::server
