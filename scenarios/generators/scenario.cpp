#include "scenarios/generators/scenario.h"

#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

Scenario::Scenario(const Value& table, const GeneratorContext& context,
                   const std::vector<GeneratorEntry>& generators)
    : study_seed_(context.study_seed) {
  Options data(table, "data");
  std::vector<std::string> names;
  for (const GeneratorEntry& entry : generators) names.push_back(entry.name);
  const std::string implied = implied_generator(table);
  const Index position = data.word("generator", names).value_or(position_of(names, implied));
  if (position == std::ssize(names)) data.required("generator");
  generator_ = generators[position].make(data, context);
  data.finish();
  key_ = scenario_key(table, names[position], generator_->key());
  details_ = generator_->details();
  const DataShape promised = shape();
  n_ = promised.n;
  p_ = std::ssize(promised.names);
  simulated_ = promised.simulated;
  has_response_ = promised.has_response;
  family_ = promised.family;
}

std::vector<std::string> Scenario::stored_names() const {
  return stores_default_names_ ? default_names(p_) : shape().names;
}

Sample Scenario::generate(Index replicate) const {
  Sample sample = generate_view(replicate);
  if (sample.data.columns) sample.data = sample.data.dense();
  return sample;
}

Sample Scenario::generate_view(Index replicate) const {
  Sample sample = generator_->generate(replicate_seed(replicate));
  Dataset& data = sample.data;
  if (data.names.empty()) data.names = shape().names;
  data.family = family_;
  require(
      data.rows() == n_ && data.column_count() == p_ && data.y.size() == (has_response_ ? n_ : 0),
      "the generator promised {} rows and {} columns, but gave {} by {} and {} responses", n_, p_,
      data.rows(), data.column_count(), data.y.size());
  require(family_ != Family::cox || !has_response_ || data.events.size() == n_,
          "the generator gave survival times for {} rows, but {} statuses", n_, data.events.size());
  const Truth& truth = sample.truth;
  require(!simulated_ ||
              (has_response_ ? truth.coefficients.size() : truth.graph.precision.rows()) == p_,
          "the generator's truth does not cover its {} columns", p_);
  return sample;
}

}  // namespace hdsim
