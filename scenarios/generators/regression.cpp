#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenarios/generators/coefficients.h"
#include "scenarios/generators/predictor_spread.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

class RegressionGenerator final : public Generator {
 public:
  RegressionGenerator(Options& data, const GeneratorContext& context)
      : family_(read_family(data).value_or(DataFamily::gaussian)),
        truth_seed_(data, context),
        predictors_(data, *context.files, truth_seed_),
        intercept_(data.number("intercept").value_or(0) + 0.0),
        response_(data, family_, predictors_.names()),
        coefficients_(read_coefficients(data, predictors_.names(), predictors_.offset(),
                                        predictors_.labels(), truth_seed_)),
        departures_(data, predictors_.names(), predictors_.offset()),
        key_(fmt::format("{}; {}; {}", predictors_.key(), response_.key(), intercept_)) {
    require_family_for(data, "exposure", family_, Family::poisson);
    for (const Index j : departures_.columns()) {
      if (contains(predictors_.labels(), j))
        data.fail(
            "clusters",
            fmt::format("{} labels the rows, so no interaction, square or confounder may use it",
                        predictors_.names()[j]));
    }
    for (const auto& [column, value] : coefficients_.values) {
      if (value != 0) key_ += fmt::format(" {}:{}", column, value);
    }
    if (coefficients_.redrawn) key_ += "; " + coefficients_.redrawn->key();
    key_ += departures_.key();
    read_snr(data);
    read_target_mean(data);
    read_test_rows(data);
    if (predictors_.has_population() && !coefficients_.redrawn && (snr_ || target_mean_))
      shared_level_ = population_level(coefficients_.values);
  }

  [[nodiscard]] DataShape shape() const override {
    return {.n = predictors_.rows(),
            .names = predictors_.names(),
            .family = fitted_family(family_),
            .simulated = true,
            .offset = predictors_.offset(),
            .covariance = predictors_.normal_covariance(),
            .test_n = test_n_,
            .labels = predictors_.labels()};
  }

  [[nodiscard]] std::string key() const override { return key_; }

  [[nodiscard]] GeneratorDetails details() const override {
    std::vector<std::string> statements = departures_.statements();
    for (const std::string& statement : response_.statements()) statements.push_back(statement);
    GeneratorDetails details{
        .listed = coefficients_.listed,
        .groups = coefficients_.groups,
        .notes =
            predictors_.file() != nullptr ? predictors_.file()->notes : std::vector<std::string>(),
        .truth_statement = fmt::format("{}", fmt::join(statements, " ")),
        .reads_data_file = predictors_.file() != nullptr,
        .factors = predictors_.file() != nullptr ? predictors_.file()->factors : Factors(),
        .signals_named = coefficients_.all_named};
    truth_seed_.tell(details);
    return details;
  }

  [[nodiscard]] Sample generate(Seed seed) const override {
    Sample sample{.data = predictors_.draw(seed)};

    const Matrix& x = sample.data.columns ? predictors_.file()->data.x : sample.data.x;
    const CoefficientValues values = values_in(seed);
    const Level level = add_response(x, values, std::nullopt, seed, sample.data);
    sample.draw_test_rows = [this, values, level, seed](Index count) {
      Dataset rows = predictors_.draw_others(seed, count);
      add_response(rows.x, values, level, seed.with("test"), rows);
      return rows;
    };
    Truth& truth = sample.truth;
    truth = {.intercept = intercept_ + level.intercept, .coefficients = Vector::Zero(x.cols())};
    for (const auto& [j, value] : values) truth.coefficients[j] = value;
    for (const Index j : predictors_.reserved()) truth.coefficients[j] = kMissing;
    departures_.qualify(truth);
    response_.qualify(truth);
    return sample;
  }

 private:
  using Level = ResponseLevel;

  // Test rows are given the level that their data set had.
  Level add_response(const Matrix& x, const CoefficientValues& values, std::optional<Level> given,
                     Seed seed, Dataset& data) const {
    const ColumnOf column = [&](Index j) -> Eigen::Ref<const Vector> { return x.col(j); };
    Vector predictor =
        linear_predictor(Vector::Constant(x.rows(), intercept_), column, values, departures_, seed);
    Vector offset = Vector::Zero(x.rows());
    for (const Index j : predictors_.offset()) offset += x.col(j);
    const Level level =
        given ? *given : level_in(values, snr_ ? predictor : Vector(predictor + offset));
    predictor += (offset.array() + (family_ == DataFamily::cox ? 0 : level.intercept)).matrix();
    Random random(seed.with("response"));
    response_.draw(predictor, x, level, predictors_.shared_noise(x), random, data);
    return level;
  }

  void read_test_rows(Options& data) {
    test_n_ = read_test_size(data, std::ssize(predictors_.names()));
    const DataFile* file = predictors_.file();
    if (file != nullptr && predictors_.rows() + test_n_ > file->data.rows())
      data.fail("test_n", fmt::format("test rows are rows of the design that a replicate leaves "
                                      "out, so n + test_n must be at most its {} rows",
                                      file->data.rows()));
  }

  void read_snr(Options& data) {
    require_family_for(data, "snr", family_, Family::gaussian);
    snr_ = data.number("snr", Range::closed(1e-6, 1e12));
    if (!snr_) return;
    if (data.find("noise_sd") != nullptr)
      data.fail("snr", "snr sets noise_sd, so give only one of them");
    if (!response_.has_variance()) data.fail("snr", "Cauchy noise has no variance; give noise_sd");
    if (departures_.columns().empty() &&
        std::ranges::all_of(values_in(Seed()), [](const auto& entry) { return entry.second == 0; }))
      data.fail("snr", "every coefficient is 0, so no noise gives this ratio; give noise_sd");
    key_ += fmt::format("; snr {}", *snr_);
  }

  void read_target_mean(Options& data) {
    require_family_for(data, "prevalence", family_, Family::binomial);
    require_family_for(data, "mean_count", family_, Family::poisson);
    if (family_ == DataFamily::cox) {
      if (intercept_ != 0)
        data.fail("intercept", "a Cox model has none; censoring sets the share of events");
      target_mean_ = response_.event_share();
      return;
    }
    const bool binary = family_ == DataFamily::binomial;
    const std::string_view key = binary ? "prevalence" : "mean_count";
    target_mean_ = data.number(key, Range::closed(1e-6, binary ? 1 - 1e-6 : 1e12));
    if (!target_mean_) return;
    if (data.find("intercept") != nullptr)
      data.fail(key, fmt::format("{} sets the intercept, so give only one of them", key));
    if (!binary && predictors_.margins() == Margins::Kind::t)
      data.fail(key, "with t margins the counts have no finite mean; give intercept");
    key_ += fmt::format("; mean {}", *target_mean_);
  }

  [[nodiscard]] CoefficientValues values_in(Seed seed) const {
    CoefficientValues values = coefficients_.values;
    if (coefficients_.redrawn) values.merge(coefficients_.redrawn->draw(seed.with("coefficients")));
    return values;
  }

  [[nodiscard]] Level level_of(const PredictorSpread& spread, double exposure) const {
    if (target_mean_)
      return {.intercept = spread.intercept_for(*target_mean_ / exposure, response_)};
    const double variance = spread.variance();
    require(variance > 0, "the signals' columns are constant here, so no noise gives the snr");
    return {.noise_sd = std::sqrt(variance / *snr_)};
  }

  // The sample behind it is the same for every study seed, since it stands for an integral.
  [[nodiscard]] Level population_level(const CoefficientValues& values) const {
    return level_of(
        PredictorSpread::of_population(predictors_, values, departures_, snr_.has_value(), Seed()),
        predictors_.mean_exposure());
  }

  [[nodiscard]] Level level_in(const CoefficientValues& values, const Vector& predictor) const {
    if (!snr_ && !target_mean_) return {};
    if (shared_level_) return *shared_level_;
    return predictors_.has_population() ? population_level(values)
                                        : level_of(PredictorSpread::of_rows(predictor), 1);
  }

  DataFamily family_;
  TruthSeed truth_seed_;
  Predictors predictors_;
  double intercept_;
  ResponseModel response_;
  Coefficients coefficients_;
  Departures departures_;
  std::string key_;
  std::optional<double> snr_;
  std::optional<double> target_mean_;
  std::optional<Level> shared_level_;
  Index test_n_ = 0;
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
