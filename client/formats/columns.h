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
  bool Has(Role role) const { return (*this)[role].index >= 0; }
  bool Has(Role role, int count) const;

  const std::vector<std::string>& names() const { return names_; }
  Frame frame() const { return frame_; }

  // Whether the user named the role's column.
  bool IsChosen(Role role) const { return Has(role) && (*this)[role].rank == kChosen; }

  // Whether there are columns for a position in the frame, as opposed to one from a sensor.
  bool HasPosition() const;

  // Whether kLeft and kTop give a box's centre.
  bool boxes_are_centred() const { return boxes_are_centred_; }

  // These roles may have several columns, in this order.
  const std::vector<int>& embedding() const { return embedding_; }
  const std::vector<int>& recording() const { return recording_; }

  // For what only the rows can show.
  void TakeUnits(const std::vector<std::string_view>& units);
  void UseFramesAsTime();
  void Drop(Role first, Role last);
  void Drop(Role role) { Drop(role, role); }

 private:
  // The rank of a column that the user chose.
  static constexpr int kChosen = -1;

  Column& At(Role role) { return columns_[static_cast<int>(role)]; }
  void Recognise(const ReadOptions& options);
  void Choose(const std::string& role_name, const std::string& name);
  int IndexOf(const std::string& name) const;
  void FindNumberedEmbedding(const std::string& stem);
  bool IsWide() const;
  bool IsUsed(int index) const;

  // In column_layout.cc.
  void ChooseTime();
  void ChoosePositionForm();
  void ChooseFrame();
  void DropUnusedPositions();
  void DropUnusedAttributes();
  void Reassign(Role from, Role to);

  std::vector<std::string> names_;
  Content content_;
  std::array<Column, kRoleCount> columns_;
  std::vector<int> embedding_;
  std::vector<int> recording_;
  Frame frame_ = Frame::kCartesian;
  bool boxes_are_centred_ = false;
  int recognised_ = 0;
  std::string unknown_choice_;
  std::vector<std::pair<std::string, int>>
      choices_;  // As given, with the column that each is about.
  std::vector<std::pair<Role, int>> ties_;
  std::vector<int> unknown_units_;
};

}  // namespace hindsight::formats
