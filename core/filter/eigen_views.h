// Filter states are plain arrays, which keeps Eigen out of the searches. These view them.
#pragma once

#include <Eigen/Core>
#include <type_traits>

namespace hindsight::internal {

template <int Rows, int Columns, class Array>
auto ViewAs(Array& values) {
  using Plain = Eigen::Matrix<double, Rows, Columns>;
  return Eigen::Map<std::conditional_t<std::is_const_v<Array>, const Plain, Plain>>(values.data());
}

}  // namespace hindsight::internal
