// Each measure, against a direct computation from the exported replicates.

#include <cmath>
#include <sstream>

#include "engine/measures/adjusted_power.h"
#include "engine/measures/roc.h"
#include "methods/core/random.h"
#include "reports/study/csv_files.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

using Array = Eigen::ArrayXXd;
using Column = Eigen::ArrayXd;

constexpr Index kReplicates = 30;
constexpr std::string_view kMeasuredStudy = R"(
replicates = 30
[data]
n = 40
p = 8
coefficients = { at = [1, 2], values = [0.4, 0.25] }
[groups]
pair = [1, 3]
[[method]]
name = "spares"
resamples = 30
[[method]]
name = "classical"
[[method]]
name = "oracle"
subvector = [1, 2]
[[method]]
name = "loco"
keep = 3
)";

std::vector<CsvRow> exported_rows(const std::filesystem::path& folder) {
  std::ostringstream text;
  export_csv(Store::open_to_read(folder), text);
  return csv_rows(text.str());
}

/// The study's summary and its export, made once.
struct Exported {
  Exported()
      : summary(run_toml(std::string(kMeasuredStudy), scratch / "out")),
        rows(exported_rows(scratch / "out")) {}

  /// Replicates by terms.
  [[nodiscard]] Array field(const std::string& method, const std::string& name,
                            const std::vector<std::string>& terms = default_names(8)) const {
    Array values(kReplicates, std::ssize(terms));
    for (const CsvRow& row : rows) {
      if (row.at("method") == method && contains(terms, row.at("term")))
        values(std::stol(row.at("replicate")) - 1, position_of(terms, row.at("term"))) =
            number(row, name);
    }
    return values;
  }

  void expect(const std::string& method, const std::string& term, const std::string& measure,
              double value, double mcse) const {
    CAPTURE(method, term, measure);
    const Measured* found = nullptr;
    for (const SeriesSummary& series : summary.cells[0].series)
      found = series.label == method ? series.find(term, measure) : found;
    REQUIRE(found != nullptr);
    CHECK(found->value == near(value, 1e-9));
    CHECK(found->mcse == near(mcse, 1e-9));
    CHECK(found->replicates == kReplicates);
  }

  Scratch scratch;
  Summary summary;
  std::vector<CsvRow> rows;
};

const Exported& exported() {
  static const Exported once;
  return once;
}

double sd_of(const Column& values) {
  return std::sqrt((values - values.mean()).square().sum() /
                   static_cast<double>(values.size() - 1));
}

void expect_mean(const std::string& method, const std::string& term, const std::string& measure,
                 const Column& values) {
  exported().expect(method, term, measure, values.mean(), sd_of(values) / std::sqrt(kReplicates));
}

void expect_rate(const std::string& method, const std::string& term, const std::string& measure,
                 const Column& values) {
  exported().expect(method, term, measure, values.mean(),
                    std::sqrt(values.mean() * (1 - values.mean()) / kReplicates));
}

template <typename Statistic>
void expect_jackknife(const std::string& term, const std::string& measure,
                      const Statistic& statistic) {
  Column left_out(kReplicates);
  for (Index r = 0; r < kReplicates; ++r) {
    Indices kept = first_indices(kReplicates);
    kept.erase(kept.begin() + r);
    left_out[r] = statistic(kept);
  }
  exported().expect("spares", term, measure, statistic(first_indices(kReplicates)),
                    sd_of(left_out) * (kReplicates - 1) / std::sqrt(kReplicates));
}

double mann_whitney(const Column& signals, const Column& nulls) {
  double wins = 0;
  for (const double signal : signals)
    wins += static_cast<double>((nulls < signal).count()) +
            0.5 * static_cast<double>((nulls == signal).count());
  return wins / static_cast<double>(signals.size() * nulls.size());
}

}  // namespace

TEST_CASE("Means and rates, of terms and of groups", "[measures]") {
  const auto get = [](const char* name) { return exported().field("spares", name); };
  const Array error = get("estimate") - get("truth");
  const Array centre = get("estimate").colwise().mean().replicate(kReplicates, 1);
  const std::map<std::string, Array> means{{"mean_estimate", get("estimate")},
                                           {"bias", error},
                                           {"mse", error.square()},
                                           {"mean_se", get("se")},
                                           {"interval_length", get("upper") - get("lower")},
                                           {"selection_frequency", get("selection_frequency")}};
  const std::map<std::string, Array> rates{
      {"coverage", (get("lower") <= get("truth") && get("truth") <= get("upper")).cast<double>()},
      {"bias_eliminated_coverage",
       (get("lower") <= centre && centre <= get("upper")).cast<double>()},
      {"rejection@0.05", (get("p_value") <= 0.05).cast<double>()},
      {"rejection@0.2", (get("p_value") <= 0.2).cast<double>()}};
  for (const auto* family : {&means, &rates}) {
    for (const auto& [measure, values] : *family) {
      (family == &means ? expect_mean : expect_rate)("spares", "x1", measure, values.col(0));
      expect_mean("spares", "noise", measure, values.rightCols(6).rowwise().mean());
      expect_mean("spares", "signals", measure, values.leftCols(2).rowwise().mean());
      expect_mean("spares", "pair", measure, (values.col(0) + values.col(2)) / 2);
    }
  }
}

TEST_CASE("Spreads, with jackknife errors", "[measures]") {
  const Array error = exported().field("spares", "estimate") - exported().field("spares", "truth");
  const Array se = exported().field("spares", "se");
  exported().expect("spares", "x1", "empirical_se", sd_of(error.col(0)),
                    sd_of(error.col(0)) / std::sqrt(2 * (kReplicates - 1)));
  expect_jackknife("signals", "empirical_se", [&](const Indices& rows) {
    return (sd_of(error(rows, 0)) + sd_of(error(rows, 1))) / 2;
  });
  expect_jackknife("x2", "rmse",
                   [&](const Indices& rows) { return std::sqrt(error(rows, 1).square().mean()); });
  expect_jackknife("x2", "relative_se_error", [&](const Indices& rows) {
    return 100 * (std::sqrt(se(rows, 1).square().mean()) / sd_of(error(rows, 1)) - 1);
  });
  const Array pair = exported().field("oracle", "estimate", {"x1", "x2"});
  expect_mean("oracle", "x1:x2", "empirical_covariance",
              (pair.col(0) - pair.col(0).mean()) * (pair.col(1) - pair.col(1).mean()) *
                  kReplicates / (kReplicates - 1));
  expect_mean("oracle", "x1:x2", "mean_covariance",
              exported().field("oracle", "covariance", {"x1:x2"}));
}

TEST_CASE("Selection, error rates and AUC", "[measures]") {
  const Array p = exported().field("classical", "p_value");
  const Array importance = exported().field("loco", "importance");
  Array found(kReplicates, 8);
  Array areas(kReplicates, 2);
  for (Index r = 0; r < kReplicates; ++r) {
    double cut = -1;
    for (const double value : p.row(r))
      cut = value <= 0.1 * static_cast<double>((p.row(r) <= value).count()) / 8
                ? std::max(cut, value)
                : cut;
    found.row(r) = (p.row(r) <= cut).cast<double>();
    areas(r, 0) = mann_whitney(-p.row(r).head(2), -p.row(r).tail(6));
    areas(r, 1) = mann_whitney(importance.row(r).head(2), importance.row(r).tail(6));
  }
  expect_rate("classical", "x1", "fdr_selection", found.col(0));
  expect_mean("classical", "all", "fdr",
              found.rightCols(6).rowwise().sum() / found.rowwise().sum().max(1));
  expect_rate("classical", "all", "fwer",
              (exported().field("classical", "p_adjusted").rightCols(6) <= 0.05)
                  .rowwise()
                  .any()
                  .cast<double>());
  expect_mean("classical", "all", "auc", areas.col(0));
  expect_mean("loco", "all", "auc", areas.col(1));
  expect_mean("loco", "x1", "importance", importance.col(0));
  const Array selected = exported().field("loco", "selected");
  expect_rate("loco", "signals", "containment", selected.col(0) * selected.col(1));
  expect_mean("spares", "all", "model_size",
              exported().field("spares", "selection_frequency").rowwise().sum());
}

TEST_CASE("Paired differences and relative precision", "[measures]") {
  const Column own = exported().field("spares", "estimate").col(0) - 0.4;
  const Column other = exported().field("classical", "estimate").col(0) - 0.4;
  const auto expect = [](const std::string& measure, double value, double mcse) {
    const auto& paired = exported().summary.cells[0].paired;
    const auto found = std::find_if(paired.begin(), paired.end(), [&](const PairedDifference& row) {
      return row.method == "spares" && row.against == "classical" && row.term == "x1" &&
             row.measure == measure;
    });
    REQUIRE(found != paired.end());
    CHECK(found->difference.mean == near(value, 1e-9));
    CHECK(found->difference.mcse == near(mcse, 1e-9));
  };
  const auto rejects = [](const char* method) -> Column {
    return (exported().field(method, "p_value").col(0) <= 0.05).cast<double>();
  };
  for (const auto& [measure, gaps] : std::map<std::string, Column>{
           {"mse", own.square() - other.square()},
           {"rejection@0.05", rejects("spares") - rejects("classical")}}) {
    expect(measure, gaps.mean(), sd_of(gaps) / std::sqrt(kReplicates));
  }
  const double ratio = std::pow(sd_of(other) / sd_of(own), 2);
  const double correlation = ((own - own.mean()) * (other - other.mean())).sum() /
                             (kReplicates - 1) / sd_of(own) / sd_of(other);
  expect("relative_precision", 100 * (ratio - 1),
         200 * ratio * std::sqrt((1 - correlation * correlation) / (kReplicates - 1)));
}

TEST_CASE("Rounding is not Monte Carlo error", "[measures]") {
  for (int count = 2; count < 40; ++count)
    REQUIRE(mean_and_error(std::vector<double>(count, 22.0 / 1185)).mcse == 0);
  CHECK(mean_and_error({1e-20, 3e-20}).mcse == Approx(1e-20));
  // With every column in its support, the oracle is least squares by another route.
  const Scratch scratch;
  const Summary summary = run_toml(
      "replicates = 20\n[data]\nn = 40\np = 3\ncoefficients = { at = [1, 2, 3], values = 0.5 }\n"
      "[[method]]\nname = 'classical'\n[[method]]\nname = 'oracle'",
      scratch / "out");
  REQUIRE_FALSE(summary.cells[0].paired.empty());
  for (const PairedDifference& paired : summary.cells[0].paired) {
    if (paired.measure != "bias" && paired.measure != "mse") continue;
    CAPTURE(paired.term, paired.measure);
    CHECK(paired.difference.mean == 0);
    CHECK(paired.difference.mcse == 0);
  }
}

TEST_CASE("With ties, AUC is the Mann-Whitney count and the curve has straight segments",
          "[measures]") {
  Random random{Seed(GENERATE(range(1U, 11U)))};
  Column scores(40);
  Result result;
  for (Index row = 0; row < 40; ++row) {
    scores[row] = static_cast<double>(random.below(row < 10 ? 5 : 3));
    result.set(result.add({.name = "edge", .kind = TermKind::edge}), Field::importance,
               scores[row]);
    result.set(row, Field::null_true, row < 10 ? 0 : 1);
  }
  CHECK(area_under(roc_corners(result, {})) ==
        Approx(mann_whitney(scores.head(10), scores.tail(30))));
  for (Index row = 0; row < 40; ++row) result.set(row, Field::importance, row < 5 ? 1 : 0);
  CHECK(true_positive_rate_at(roc_corners(result, {}), 0) == 0.5);
  CHECK(true_positive_rate_at(roc_corners(result, {}), 0.4) == Approx(0.7));
}

TEST_CASE("Size-adjusted power takes its critical value from the null cell", "[measures]") {
  const Scratch scratch;
  const Summary summary = run_toml(
      "replicates = 40\nlevels = 0.1\n[data]\nn = 20\np = 2\n[sweep]\n'data.coefficients.x1' = "
      "[0.4, 0]\n[[method]]\nname = 'classical'",
      scratch / "out");
  std::map<std::string, std::vector<double>> p_values;
  for (const CsvRow& row : exported_rows(scratch / "out")) {
    if (row.at("term") == "x1")
      p_values[row.at("data.coefficients.x1")].push_back(number(row, "p_value"));
  }
  std::sort(p_values["0"].begin(), p_values["0"].end());
  const auto rejected = std::count_if(p_values["0.4"].begin(), p_values["0.4"].end(),
                                      [&](double p) { return p < p_values["0"][4]; });
  CHECK(summary.cells[0].series[0].find("x1", "size_adjusted_power@0.1")->value ==
        static_cast<double>(rejected) / 40);
  CHECK(summary.cells[1].series[0].find("x1", "size_adjusted_power@0.1") == nullptr);
}

TEST_CASE("P-values that are already adjusted are not adjusted again", "[measures]") {
  const Scratch scratch;
  const Summary summary = run_toml(
      "replicates = 10\n[data]\nn = 60\np = 100\ncoefficients = { x1 = 0.9 }\n[[method]]\nname = "
      "'multi-split'\nresamples = 10",
      scratch / "out");
  const SeriesSummary& series = summary.cells[0].series[0];
  CHECK(series.find("x1", "fdr_selection")->value >= series.find("x1", "rejection@0.1")->value);
}

TEST_CASE("P-values that merely equal their adjusted ones are adjusted in full", "[measures]") {
  const Scratch scratch;
  // The first p-value underflows to zero, and Holm's rule then leaves the second as it is.
  const Summary summary = run_toml(
      "replicates = 200\n[data]\nn = 200\np = 2\ncoefficients = { x1 = 1000 }\n[[method]]\nname = "
      "'classical'",
      scratch / "out");
  const SeriesSummary& series = summary.cells[0].series[0];
  REQUIRE(series.find("x2", "rejection@0.2")->value > series.find("x2", "rejection@0.1")->value);
  CHECK(series.find("x2", "fdr_selection")->value == series.find("x2", "rejection@0.1")->value);
}

TEST_CASE("Failures and flags are counted, and never scored", "[measures][hard]") {
  const Scratch scratch;
  // So few successes that some responses are constant and others separate.
  const Summary summary = run_toml(
      "replicates = 60\n[data]\nfamily = 'binomial'\nn = 12\np = 2\nintercept = "
      "-2\n[[method]]\nname = 'classical'",
      scratch / "out");
  const SeriesSummary& series = summary.cells[0].series[0];
  std::map<std::string, double> counts;
  for (const CsvRow& row : exported_rows(scratch / "out")) {
    counts["failed"] += row.at("failure").empty() ? 0 : 1;
    if (row.at("term") != "x1") continue;
    ++counts[row.at("flag")];
    counts["covered"] += number(row, "lower") <= 0 && number(row, "upper") >= 0 ? 1 : 0;
  }
  REQUIRE((counts["failed"] > 0 && counts["separation"] > 0));
  CHECK(series.find("all", "failure_rate")->value == counts["failed"] / 60);
  CHECK(series.find("x1", "flag@separation")->value ==
        counts["separation"] / (60 - counts["failed"]));
  CHECK(series.find("x1", "coverage")->value == counts["covered"] / counts[""]);
  CHECK(static_cast<double>(series.find("x1", "coverage")->failed) == 60 - counts[""]);
}

}  // namespace hdsim
