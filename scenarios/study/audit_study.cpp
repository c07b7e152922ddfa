#include "scenarios/study/audit_study.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "methods/core/duplicates.h"
#include "methods/core/wald.h"
#include "methods/families/family.h"
#include "methods/regression/backward.h"
#include "methods/regression/penalised.h"
#include "scenarios/files/csv.h"
#include "scenarios/generators/departures.h"
#include "scenarios/study/row_imitation.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

/// The keys of [data] that give a response like the user's.
struct ResponseMatch {
  std::string keys{};
  std::string words{};
  /// Of the coefficient of one standardised column, fitted alone.
  double standard_error = 0;
};

// Three digits keep the study file readable, and the same on every machine.
double rounded(double value) { return *parse_number(fmt::format("{:.3g}", value)); }

struct LassoMeans {
  Vector means{};
  Indices selected{};
  /// Makes up for the degrees of freedom that the fit used (Reid, Tibshirani and Friedman 2016).
  double inflation = 1;
  /// The response less its mean, or for survival times the martingale residuals.
  Vector residuals{};
};

LassoMeans lasso_means(const AuditSubject& subject) {
  const Dataset& data = *subject.as_fitted;
  const Index n = data.rows();
  const ResponseFamily& family = family_of(data.family);
  // Too few events leave no folds, and a binary response is matched without the fit.
  if (family.has_classes && std::min(data.y.sum(), static_cast<double>(n) - data.y.sum()) < 3)
    return {.residuals = data.y};
  if (data.family == Family::cox && data.events.sum() < 3) return {.residuals = data.events};
  const Result fit = fit_penalised(data, {}, Seed().with("audit"));
  Vector predictor = data.offset.size() > 0 ? data.offset : Vector::Zero(n);
  LassoMeans fitted;
  for (Index row = 0; row < fit.size(); ++row) {
    const Term& term = fit.terms()[row];
    if (term.kind == TermKind::intercept) predictor.array() += fit.get(row, Field::estimate);
    if (term.kind != TermKind::column || fit.get(row, Field::selected) != 1) continue;
    predictor += fit.get(row, Field::estimate) * data.column(term.first);
    fitted.selected.push_back(term.first);
  }
  fitted.inflation = static_cast<double>(n) /
                     static_cast<double>(std::max<Index>(n - 1 - std::ssize(fitted.selected), 1));
  if (data.family == Family::cox) {
    fitted.residuals = martingale_residuals(data, predictor);
  } else {
    fitted.means = predictor.unaryExpr([&](double value) { return family.mean(value); });
    fitted.residuals = data.y - fitted.means;
  }
  return fitted;
}

ResponseMatch match_survival(const Dataset& data) {
  const double share = rounded(1 - data.events.mean());
  require(share <= 0.99,
          "over 99% of the times are censored, which is more than an audit can imitate");
  const double grid = rounded(matching_time_grid(data));
  return {fmt::format("family = 'cox'\ncensoring = {}{}", share,
                      grid > 0 ? fmt::format("\ntime_grid = {}", grid) : ""),
          fmt::format(
              "Your times follow a Cox model{}, and {}.{}",
              data.strata.empty() ? "" : " with the same baseline hazard in every stratum",
              share > 0 ? fmt::format("a share of {} of them is censored, at random times", share)
                        : "none is censored",
              grid > 0 ? " They are rounded, so that about as many events are tied as in your data."
                       : ""),
          1 / std::sqrt(data.events.sum())};
}

ResponseMatch match_counts(const Vector& y, const LassoMeans& fitted) {
  // Below this ratio of variance to mean, a small sample cannot tell the counts from Poisson ones.
  constexpr double kOverdispersed = 1.5;
  const double mean = rounded(y.mean());
  const double squares = fitted.inflation * (y - fitted.means).squaredNorm();
  const double excess = squares - fitted.means.sum();
  if (squares < kOverdispersed * fitted.means.sum()) {
    return {fmt::format("family = 'poisson'\nmean_count = {}", mean),
            fmt::format("Your response is like Poisson counts with mean {}.", mean),
            1 / std::sqrt(y.sum())};
  }
  const double size = rounded(fitted.means.squaredNorm() / excess);
  return {fmt::format("family = 'negative-binomial'\nmean_count = {}\nsize = {}", mean, size),
          fmt::format("Your counts vary more than Poisson ones, like negative binomial counts with "
                      "mean {} and size {}.",
                      mean, size),
          std::sqrt((1 + mean / size) / y.sum())};
}

ResponseMatch match_response(const AuditSubject& subject, const LassoMeans& fitted) {
  if (subject.data->family == Family::cox) return match_survival(*subject.as_fitted);
  const Vector& y = subject.data->y;
  const auto n = static_cast<double>(y.size());
  const ResponseFamily& family = family_of(subject.data->family);
  if (family.has_classes) {
    const double share = rounded(y.mean());
    return {fmt::format("family = 'binomial'\nprevalence = {}", share),
            fmt::format("Your response follows a logistic model, with a prevalence of {}.", share),
            1 / std::sqrt(n * y.mean() * (1 - y.mean()))};
  }
  if (family.counts) return match_counts(y, fitted);
  const double sd = rounded(std::sqrt(fitted.inflation * (y - fitted.means).squaredNorm() / n));
  require(sd > 0, "the predictors fit the response exactly, so there is no noise to imitate");
  return {
      fmt::format("family = 'gaussian'\nnoise_sd = {}", sd),
      fmt::format("Your response has normal noise with one standard deviation for all rows, which "
                  "the lasso's residuals put at {}.",
                  sd),
      sd / std::sqrt(n)};
}

// No method could find a signal in a constant column, or tell one in a repeated column from its
// twin.
Indices unidentified_columns(const Dataset& data) {
  Result columns;
  for (Index j = 0; j < data.column_count(); ++j) columns.add(column_term(data, j));
  flag_duplicate_columns(data, columns);
  Indices found = first_indices(data.column_count());
  std::erase_if(found, [&](Index j) {
    const Vector column = data.column(j);
    return !columns.terms()[j].flags.any() && column.minCoeff() < column.maxCoeff();
  });
  return found;
}

class StandardScores final : public Columns {
 public:
  StandardScores(SharedColumns source, Indices kept_as_is)
      : Columns(source->rows(), source->count()),
        source_(std::move(source)),
        kept_as_is_(std::move(kept_as_is)) {}

  void read(Index j, double* out) const override { std::ranges::copy(scores(j), out); }
  void read(Index j, const Indices& some, double* out) const override {
    std::ranges::copy(Vector(scores(j)(some)), out);
  }

 private:
  [[nodiscard]] Vector scores(Index j) const {
    if (contains(kept_as_is_, j)) return source_->column(j);
    // Six decimals halve the file, and hide the last digits, in which machines differ.
    return (standard_scores(source_->column(j)) * 1e6).array().round() / 1e6;
  }

  SharedColumns source_;
  Indices kept_as_is_;
};

// The lasso spreads an effect over correlated columns and shrinks it, so its columns are refitted.
// Signals at random columns seldom fall where the user's discoveries are, which is where a near
// copy would do its harm.
void add_own_fit(const Dataset& data, const Indices& selected, Value& study) {
  Indices columns;
  Value values = Value::list_of({});
  for (const auto& [column, value] : needed_coefficients(data, selected)) {
    columns.push_back(column);
    values.items.push_back(Value::of_number(rounded(value)));
  }
  std::vector<Value>& words = study.entry("source").entry("inferred").items;
  if (columns.empty()) {
    words.push_back(
        Value::of("A fit to your response found no clear signal, so no setting imitates it."));
    return;
  }
  Value& setting = study.entry("setting").items.emplace_back();
  setting.entry("name") = Value::of(std::string("own-fit"));
  setting.entry("data").entry("coefficients").entry("at") = design_columns(columns, data);
  setting.entry("data").entry("coefficients").entry("values") = values;
  study.entry("report").entry("labels").entry("own-fit") =
      Value::of(std::string("Signals like your own"));
  words.push_back(
      Value::of(fmt::format("One more setting has signals like those of your own response, {} in "
                            "all: the lasso's columns, refitted "
                            "without a penalty, less those that the others make needless.",
                            columns.size())));
}

// Methods are told the strata and the weights by their options, so only clusters shape the data.
void add_rows(const AuditSubject& subject, const LassoMeans& fitted, Value& study) {
  const Dataset& data = *subject.as_fitted;
  std::vector<Value>& words = study.entry("source").entry("inferred").items;
  if (!subject.cluster.empty()) {
    const double share = std::round(100 * matching_noise_share(data, fitted.residuals)) / 100;
    Value& clusters = study.entry("data").entry("clusters");
    clusters.entry("column") = design_columns(subject.cluster, *subject.data).items[0];
    clusters.entry("noise_share") = Value::of_number(share);
    words.push_back(Value::of(fmt::format(
        "Your clusters are kept. A share of {} of the noise's variance is common to the rows of a "
        "cluster, which is a rough estimate from the lasso's residuals.",
        share)));
  }
  if (data.weights.size() > 0)
    words.push_back(
        Value::of("Your sampling weights are kept, and have no bearing on the response."));
  words.push_back(Value::of(
      fmt::format("The {} are independent, the model is right, and nothing is confounded. An audit "
                  "cannot tell whether that is true of your response.",
                  subject.cluster.empty() ? "rows" : "clusters")));
}

}  // namespace

Value design_columns(const Indices& columns, const Dataset& data) {
  Value list = Value::list_of({});
  for (const Index j : columns) {
    const std::string& name = data.names[j];
    list.items.push_back(csv_text(name) == csv_quoted(name) ? Value::of(name) : Value::of(j + 1));
  }
  return list;
}

Dataset standardised_design(const Dataset& data, const Indices& kept_as_is) {
  return {.names = data.names,
          .columns = std::make_shared<StandardScores>(data.predictors(), kept_as_is)};
}

std::vector<Value> methods_to_audit(const Dataset& data) {
  // Outside the Gaussian family, its lasso of each column on the others is redone for each
  // response.
  constexpr Index kMostForDebiasing = 300;
  const bool debias = family_of(data.family).linear || data.column_count() <= kMostForDebiasing;
  // A folder cannot lose a method, so those that an audit has ever tried by default must stay.
  return parse_toml(
             fmt::format("method = [{{ name = 'spike-slab' }}, {{ name = 'ssglm-calibrated' }}, {{ "
                         "name = 'ssglm' }}, {}{}]",
                         debias ? "{ name = 'debiased-lasso' }, { name = 'debiased-lasso', label = "
                                  "'debiased-df', df_adjusted = true }"
                                : "{ name = 'multi-split' }",
                         2 * data.column_count() <= data.rows() ? ", { name = 'classical' }" : ""),
             "the audit")
      .items[0]
      .items;
}

Value audit_study(const AuditSubject& subject) {
  // Alone, a strong signal would pass any adjustment, and a weak one only an unadjusted test.
  constexpr double kStrong = 8;
  constexpr double kWeak = 3;
  const Dataset& data = *subject.data;
  const Indices closed =
      joined(joined(subject.forced, unidentified_columns(data)), subject.row_columns);
  const Index room = data.column_count() - std::ssize(joined(closed, subject.offset));
  require(room >= 2,
          "an audit needs two distinct columns that vary, besides any offset or forced ones");
  const Index few = std::clamp<Index>(room / 4, 1, 3);
  const Index many = std::max(few, std::min<Index>({20, room / 2, data.rows() / 4}));
  const LassoMeans fitted = lasso_means(subject);
  const ResponseMatch match = match_response(subject, fitted);
  const double strong = rounded(kStrong * match.standard_error);
  const double weak = rounded(kWeak * match.standard_error);
  Value study = parse_toml(fmt::format(R"(
    replicates = 100
    levels = [0.05]
    [data]
    header = "yes"
    decimal = "point"
    {1}
    [[setting]]
    name = "no-signal"
        data.coefficients = {{ count = 0, {0} }}
    [[setting]]
    name = "few-strong"
    data.coefficients = {{ count = {2}, values = {3}, {0} }}
    [[setting]]
    name = "many-weak"
    data.coefficients = {{ count = {4}, values = {5}, {0} }}
[report]
    audit = true
    terms = ["all", "signals"]
    measures = ["fwer", "fwer_selection", "coverage"]
    labels = {{ no-signal = "No signal", few-strong = "Few strong signals", many-weak = "Many weak signals" }}
    )",
                                       R"(placement = "random", signs = "random", redraw = true)",
                                       match.keys, few, strong, many, weak),
                           "the audit");
  study.entry("title") =
      Value::of(fmt::format("An audit on your predictors, n = {} and p = {}", data.rows(),
                            data.column_count() - std::ssize(subject.row_columns)));
  Value& table = study.entry("data");
  table.entry("design") = Value::of(subject.design_file);
  // The design has no response, so a predictor that is called y must not be taken for one.
  if (std::ranges::any_of(data.names,
                          [](const std::string& name) { return lower_case(name) == "y"; }))
    table.entry("response") = Value::of("(none)");
  if (!subject.offset.empty()) table.entry("offset") = design_columns(subject.offset, data);
  for (Value& setting : study.entry("setting").items) {
    if (!closed.empty())
      setting.entry("data").entry("coefficients").entry("except") = design_columns(closed, data);
  }
  study.entry("source").entry("inferred") = Value::list_of(
      {Value::of(match.words),
       Value::of(fmt::format(
           "Your predictors are kept, and scaled to variance 1. The signals fall on new random "
           "columns in each data set. The audit starts from {} strong ones of size {}, which is {} "
           "standard errors, and from {} weak ones of size {}, which is {}.",
           few, strong, kStrong, many, weak, kWeak))});
  add_rows(subject, fitted, study);
  add_own_fit(*subject.as_fitted, fitted.selected, study);
  return study;
}

}  // namespace hdsim
