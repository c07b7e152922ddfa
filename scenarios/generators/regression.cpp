#include <fmt/core.h>

#include "methods/core/distributions.h"
#include "scenarios/generators/built_in.h"
#include "scenarios/generators/coefficients.h"
#include "scenarios/generators/covariance.h"

namespace hdsim {
namespace {

class RegressionGenerator final : public Generator {
 public:
  RegressionGenerator(Options& data, const GeneratorContext& context)
      : family_(read_family(data).value_or(DataFamily::gaussian)) {
    if (data.find("design") != nullptr) {
      file_ = context.files->data_file(data, "design",
                                       {.response_use = DataFileOptions::Response::ignored});
      size_ = {file_->data.x.rows(), file_->data.x.cols()};
      key_ = "file " + content_key(file_->data.x);
    } else {
      size_ = read_size(data);
      covariance_ = Covariance(data, size_.p, *context.files);
      uniform_margins_ = data.word("margins", {"normal", "uniform"}) == 1;
      key_ = fmt::format("{} x {}; {}; {}", size_.n, size_.p, covariance_.key(),
                         uniform_margins_ ? "uniform" : "normal");
    }
    intercept_ = data.number("intercept").value_or(0) + 0.0;
    response_ = ResponseModel(data, family_);
    coefficients_ = read_coefficients(data, names(), read_truth_seed(data, context.study_seed));
    key_ += fmt::format("; {}; {}", response_.key(), intercept_);
    for (const auto& [column, value] : coefficients_.values) {
      if (value != 0) key_ += fmt::format(" {}:{}", column, value);
    }
  }

  [[nodiscard]] DataShape shape() const override {
    return {.n = size_.n, .names = names(), .family = fitted_family(family_), .simulated = true};
  }

  [[nodiscard]] std::string key() const override { return key_; }

  [[nodiscard]] GeneratorDetails details() const override {
    return {.listed = coefficients_.listed,
            .groups = coefficients_.groups,
            .notes = file_ ? file_->notes : std::vector<std::string>(),
            .reads_data_file = file_ != nullptr};
  }

  [[nodiscard]] Sample generate(Seed seed) const override {
    Sample sample{.data = {.family = fitted_family(family_), .names = names()}};
    Matrix& x = sample.data.x;
    Random design(seed.with("design"));
    x = file_ ? file_->data.x : covariance_.draw(size_.n, design);
    for (Index j = 0; j < size_.p && uniform_margins_; ++j) {
      const double sd = covariance_.sd(j);
      for (double& value : x.col(j)) value = normal_cdf(value / sd);
    }
    sample.truth.intercept = intercept_;
    sample.truth.coefficients = Vector::Zero(size_.p);
    Vector predictor = Vector::Constant(size_.n, intercept_);
    for (const auto& [column, value] : coefficients_.values) {
      sample.truth.coefficients[column] = value;
      predictor += value * x.col(column);
    }
    Random response(seed.with("response"));
    sample.data.y = response_.draw(predictor, response);
    return sample;
  }

 private:
  [[nodiscard]] std::vector<std::string> names() const {
    return file_ ? file_->data.names : default_names(size_.p);
  }

  DataFamily family_;
  DataSize size_;
  std::string key_;
  std::shared_ptr<const DataFile> file_;
  Covariance covariance_;
  bool uniform_margins_ = false;
  double intercept_ = 0;
  Coefficients coefficients_;
  ResponseModel response_;
};

}  // namespace

GeneratorEntry regression_generator() {
  return {"regression",
          "Drawn or real predictors, and a response from a model with known coefficients",
          [](Options& data, const GeneratorContext& context) {
            return std::make_shared<RegressionGenerator>(data, context);
          }};
}

}  // namespace hdsim
