#pragma once

#include <memory>

#include "server/backend/changes.h"
#include "server/backend/claim.h"
#include "server/sqlite/holds.h"
#include "server/sqlite/storage.h"

namespace hindsight::server {

class SqliteClaim final : public Claim {
 public:
  SqliteClaim(Storage& storage, Holds& holds, Changes& changes, WindowRecord record);
  SqliteClaim(const SqliteClaim&) = delete;
  SqliteClaim& operator=(const SqliteClaim&) = delete;
  ~SqliteClaim() override;

  const WindowRecord& record() const override { return record_; }
  Instruction instruction() const override { return hold_->instruction; }
  void ReportProgress(const v1::Progress& progress) override;
  absl::StatusOr<std::string> ReadFeedState() override;
  absl::Status Commit(const Update& update) override;

 private:
  WindowRecord Store(Transaction& transaction, const Update& update) const;

  Storage& storage_;
  Holds& holds_;
  Changes& changes_;
  const WindowRecord record_;
  const std::shared_ptr<Hold> hold_;
};

}  // namespace hindsight::server
