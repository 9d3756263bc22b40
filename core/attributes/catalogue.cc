#include "core/attributes/catalogue.h"

#include <Eigen/Core>
#include <map>
#include <string_view>

#include "core/base/random.h"

namespace hindsight::internal {
namespace {

Vocabulary ListLabels(Observations& observations, std::string Detection::*label,
                      int Details::*code) {
  std::map<std::string_view, int> numbers;
  double total = 0;
  for (const Detection* source : observations.source) {
    if ((source->*label).empty()) continue;
    ++numbers[source->*label];
    ++total;
  }
  Vocabulary vocabulary;
  for (auto& [name, number] : numbers) {
    vocabulary.shares.push_back(number / total);
    number = static_cast<int>(vocabulary.names.size());
    vocabulary.names.emplace_back(name);
  }
  for (Index d = 0; d < observations.size(); ++d) {
    const std::string& own = observations.source[d]->*label;
    if (!own.empty()) observations.details[d].*code = numbers.at(own);
  }
  return vocabulary;
}

// The leading principal axes of centred samples, which are columns, by subspace iteration.
Eigen::MatrixXd PrincipalAxes(const Eigen::MatrixXd& samples) {
  constexpr int kIterations = 6;
  const auto count = std::min<Eigen::Index>(samples.rows(), FeatureTable::kMostComponents);
  Random random(1);
  Eigen::MatrixXd axes(samples.rows(), count);
  for (double& entry : axes.reshaped()) entry = random.Normal();
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    for (Eigen::Index i = 0; i < count; ++i) {
      Eigen::VectorXd axis = samples * (samples.transpose() * axes.col(i));
      const double length = axis.norm();
      for (Eigen::Index j = 0; j < i; ++j) axis -= axis.dot(axes.col(j)) * axes.col(j);
      // What is left of an axis along which nothing varies is rounding.
      axes.col(i) = axis * (axis.norm() > 1e-9 * length ? 1 / axis.norm() : 0);
    }
  }
  return axes;
}

// `read` fills a vector of this length, or returns false if the detection has none.
FeatureTable ListFeatures(Observations& observations, int length, int Details::*row,
                          absl::FunctionRef<bool(const Detection&, Eigen::VectorXd&)> read) {
  constexpr std::size_t kMostSamples = 1000;
  Eigen::VectorXd values(length);
  std::vector<Index> bearers;
  for (Index d = 0; d < observations.size() && length > 0; ++d) {
    if (read(*observations.source[d], values)) bearers.push_back(d);
  }
  if (bearers.size() < 2) return {};
  Eigen::MatrixXd samples(length, std::min(bearers.size(), kMostSamples));
  for (Eigen::Index i = 0; i < samples.cols(); ++i) {
    read(*observations.source[bearers[i * bearers.size() / samples.cols()]], values);
    samples.col(i) = values;
  }
  const Eigen::VectorXd mean = samples.rowwise().mean();
  samples.colwise() -= mean;
  Eigen::MatrixXd axes = PrincipalAxes(samples);
  const Eigen::VectorXd variances =
      (axes.transpose() * samples).rowwise().squaredNorm() / samples.cols();
  const double widest = variances.maxCoeff();
  if (!(widest > 1e-20 * mean.squaredNorm())) return {};
  axes /= std::sqrt(widest);

  FeatureTable table;
  for (const double variance : variances) table.variances.push_back(variance / widest);
  int next_row = 0;
  for (const Index d : bearers) {
    read(*observations.source[d], values);
    values -= mean;
    for (const auto& axis : axes.colwise()) table.rows.push_back(axis.dot(values));
    observations.details[d].*row = next_row++;
  }
  return table;
}

}  // namespace

void CatalogueAttributes(Observations& observations) {
  if (std::ranges::none_of(observations.sensors, &SensorInfo::has_attributes)) return;
  constexpr std::size_t kNoSize = 4;
  std::size_t size_length = kNoSize;
  std::size_t embedding_length = 0;
  bool labelled = false;
  for (const Detection* source : observations.source) {
    if (!source->size.empty()) size_length = std::min(size_length, source->size.size());
    embedding_length = std::max(embedding_length, source->embedding.size());
    labelled |= !source->class_label.empty() || !source->identity.empty();
  }
  if (size_length == kNoSize) size_length = 0;
  if (!labelled && size_length == 0 && embedding_length == 0) return;
  observations.details.resize(observations.size());
  // Sizes err in proportion, so their logs are used. A size of 0 is one that was not measured.
  const auto read_size = [](const Detection& source, Eigen::VectorXd& values) {
    if (source.size.empty()) return false;
    for (int i = 0; i < values.size(); ++i) values(i) = std::log(source.size[i]);
    return values.allFinite();
  };
  const auto read_embedding = [](const Detection& source, Eigen::VectorXd& values) {
    std::ranges::copy(source.embedding, values.begin());
    return !source.embedding.empty();
  };
  observations.catalogue = std::make_shared<Catalogue>(Catalogue{
      ListLabels(observations, &Detection::class_label, &Details::class_code),
      ListLabels(observations, &Detection::identity, &Details::identity_code),
      ListFeatures(observations, size_length, &Details::size_row, read_size),
      ListFeatures(observations, embedding_length, &Details::embedding_row, read_embedding)});
}

}  // namespace hindsight::internal
