// What a table's current row says of its detection besides where it is.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/formats/table.h"
#include "client/formats/value_reader.h"
#include "hindsight/window.h"

namespace hindsight::formats {

// A detection is of use without its attributes, so one that cannot be read is left out, with a
// warning, and the row is kept.
class AttributeReader {
 public:
  AttributeReader(Table& table, ValueReader& values) : table_(table), values_(values) {}

  // For a piece of the table, with what `whole` has settled so far.
  AttributeReader(Table& piece, ValueReader& values, const AttributeReader& whole)
      : table_(piece), values_(values), embedding_length_(whole.embedding_length_) {}

  // `detection` has its values already.
  void Read(Measurement measurement, Detection& detection);

 private:
  template <typename Function>
  void Try(Role role, Function read);

  std::vector<double> Velocity();
  std::vector<double> Size();
  std::string Label(Role role) const;
  std::vector<float> Embedding();

  Table& table_;
  ValueReader& values_;
  std::optional<std::size_t> embedding_length_;
};

}  // namespace hindsight::formats
