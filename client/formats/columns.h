// Which column of a table plays which role.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "client/formats/read_options.h"
#include "client/formats/roles.h"
#include "hindsight/window.h"

namespace hindsight::formats {

enum class Content { kDetections, kTracks };

class Columns {
 public:
  struct Column {
    int index = -1;
    int rank = 0;
    Unit unit;
  };

  // `names` need not be a header: Problem() says whether they are.
  Columns(const std::vector<std::string_view>& names, Content content, const ReadOptions& options);

  // Why a table cannot be read with these columns, or "" if it can.
  std::string Problem() const;

  // How many of the names were understood.
  int recognised() const { return recognised_; }

  // What the user should know of how the names were read.
  std::vector<std::string> Notes() const;

  const Column& operator[](Role role) const { return columns_[static_cast<int>(role)]; }

  // Whether `count` consecutive roles all have a column.
  bool Has(Role role, int count = 1) const;

  const std::vector<std::string>& names() const { return names_; }
  Frame frame() const { return frame_; }

 private:
  Column& At(Role role) { return columns_[static_cast<int>(role)]; }
  void Recognise(const ReadOptions& options);
  void ApplyChoices(const ReadOptions& options);
  void ChooseFrame();
  void DropUnused();
  void Reassign(Role from, Role to);
  void Drop(Role first, Role last);

  std::vector<std::string> names_;
  Content content_;
  std::array<Column, kRoleCount> columns_;
  Frame frame_ = Frame::kCartesian;
  int recognised_ = 0;
  std::string unknown_choice_;
  std::vector<std::pair<Role, int>> ties_;
  std::vector<int> unknown_units_;
};

}  // namespace hindsight::formats
