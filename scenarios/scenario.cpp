#include "scenarios/scenario.h"

#include <fmt/format.h>

#include "methods/core/distributions.h"
#include "methods/graph/glasso_path.h"
#include "scenarios/limits.h"

namespace hdsim {

std::optional<std::int64_t> seed_of_drawn_truth(const Value& table, std::int64_t study_seed) {
  const auto inner = [&](std::string_view outer, std::string_view key) {
    return table.find(outer) != nullptr ? table.find(outer)->find(key) : nullptr;
  };
  const Value* drawn = inner("coefficients", "drawn");
  const Value* redraw = inner("graph", "redraw");
  if ((drawn == nullptr || drawn->items.empty()) && (redraw == nullptr || redraw->integer != 0))
    return std::nullopt;
  const Value* pinned = table.find("truth_seed");
  return pinned != nullptr ? pinned->integer : study_seed;
}

Scenario::Scenario(const Value& table, Seed study_seed, FileCache& files)
    : study_seed_(study_seed), truth_seed_(study_seed) {
  Options data(table, "data");
  const auto family =
      data.choice<DataFamily>("family", {{"gaussian", DataFamily::gaussian},
                                         {"binomial", DataFamily::binomial},
                                         {"poisson", DataFamily::poisson},
                                         {"negative-binomial", DataFamily::negative_binomial},
                                         {"gaussian-graphical", DataFamily::graphical}});
  family_ = family.value_or(DataFamily::gaussian);
  if (data.find("file") != nullptr) {
    simulated_ = false;
    DataFileOptions options;
    if (family) options.family = fitted_family(family_);
    if (family_ == DataFamily::graphical) options.response_use = DataFileOptions::Response::ignored;
    read_file(data, "file", options, files);
    key_ += fmt::format("; real {} {}", static_cast<int>(file_->data.family),
                        content_key(file_->data.y));
  } else if (family_ == DataFamily::graphical) {
    read_size(data);
    data.integer("p", 2, kMostNodes);
    key_ += "; graph " + graph_.emplace(data, p_, files).key();
    read_truth_seed(data);
    // Drawn coefficients are in the key by their values, but a graph only by its description.
    if (graph_->drawn_once() && truth_seed_.value() != study_seed_.value())
      key_ += fmt::format("; truth {}", truth_seed_.value());
  } else {
    read_regression(data, files);
  }
  data.finish();
}

void Scenario::read_file(Options& data, std::string_view key, DataFileOptions options,
                         FileCache& files) {
  file_ = files.data_file(data, key, std::move(options));
  n_ = file_->data.x.rows();
  p_ = file_->data.x.cols();
  key_ = "file " + content_key(file_->data.x);
}

void Scenario::read_truth_seed(Options& data) {
  if (const auto seed = data.integer("truth_seed", 0, std::numeric_limits<Index>::max()))
    truth_seed_ = Seed(*seed);
}

void Scenario::read_size(Options& data) {
  data.required("n");
  data.required("p");
  n_ = *data.integer("n", 3, kMostRows);
  p_ = *data.integer("p", 1, kMostColumns);
  if (n_ * p_ > kMostEntries) {
    data.fail("p", fmt::format("n x p = {} would take {:.0f} GB a copy; the limit is {}", n_ * p_,
                               8e-9 * static_cast<double>(n_ * p_), kMostEntries));
  }
  key_ = fmt::format("{} x {}", n_, p_);
}

void Scenario::read_regression(Options& data, FileCache& files) {
  if (data.find("design") != nullptr) {
    read_file(data, "design", {.response_use = DataFileOptions::Response::ignored}, files);
  } else {
    read_size(data);
    covariance_ = Covariance(data, p_, files);
    uniform_margins_ = data.word("margins", {"normal", "uniform"}) == 1;
    key_ += fmt::format("; {}; {}", covariance_.key(), uniform_margins_ ? "uniform" : "normal");
  }
  intercept_ = data.number("intercept").value_or(0) + 0.0;
  response_ = ResponseModel(data, family_);
  read_truth_seed(data);
  coefficients_ = read_coefficients(data, names(), truth_seed_);
  key_ += fmt::format("; {}; {}", response_.key(), intercept_);
  for (const auto& [column, value] : coefficients_.values) {
    if (value != 0) key_ += fmt::format(" {}:{}", column, value);
  }
}

std::vector<std::string> Scenario::names() const {
  return file_ ? file_->data.names : default_names(p_);
}

DataShape Scenario::shape() const {
  return {.n = n_,
          .names = names(),
          .family = simulated_ ? fitted_family(family_) : file_->data.family,
          .has_response = family_ != DataFamily::graphical,
          .simulated = simulated_};
}

Sample Scenario::generate(Index replicate) const {
  if (!simulated_) return {.data = file_->data};
  const Seed seed = replicate_seed(replicate);
  Sample sample{.data = {.family = fitted_family(family_), .names = names()}};
  Matrix& x = sample.data.x;
  Random design(seed.with("design"));
  if (graph_) {
    sample.truth.graph = graph_->draw(truth_seed_, seed);
    x = Covariance(sample.truth.graph.covariance).draw(n_, design);
    return sample;
  }
  x = file_ ? file_->data.x : covariance_.draw(n_, design);
  for (Index j = 0; j < p_ && uniform_margins_; ++j) {
    const double sd = covariance_.sd(j);
    for (double& value : x.col(j)) value = normal_cdf(value / sd);
  }
  sample.truth.intercept = intercept_;
  sample.truth.coefficients = Vector::Zero(p_);
  Vector predictor = Vector::Constant(n_, intercept_);
  for (const auto& [column, value] : coefficients_.values) {
    sample.truth.coefficients[column] = value;
    predictor += value * x.col(column);
  }
  Random response(seed.with("response"));
  sample.data.y = response_.draw(predictor, response);
  return sample;
}

}  // namespace hdsim
