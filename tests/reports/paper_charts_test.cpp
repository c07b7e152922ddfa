#include <cmath>

#include <fmt/format.h>

#include "methods/loco/importance.h"
#include "reports/figures/loco_charts.h"
#include "reports/figures/region_chart.h"
#include "reports/figures/result_charts.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("Every point of a drawn ellipse is on the region's boundary", "[papers]") {
  const Dataset data = simulated(Family::gaussian, 80, 6);
  const Result result = fit_method(data, "ssglm-once", "subvector = 'x1,x2'\nregion = true");
  const Chart chart = region_chart(result);
  REQUIRE(chart.panels.size() == 1);
  const double a = value_of(result, "x1:x1", Field::covariance);
  const double b = value_of(result, "x1:x2", Field::covariance);
  const double c = value_of(result, "x2:x2", Field::covariance);
  for (const ChartPoint& point : chart.panels[0].series[0].points) {
    const double u = point.x - value_of(result, "x1", Field::estimate);
    const double v = point.y - value_of(result, "x2", Field::estimate);
    REQUIRE((c * u * u - 2 * b * u * v + a * v * v) / (a * c - b * b) ==
            near(-2 * std::log(0.05), 1e-8));
  }
  CHECK(region_chart(fit_method(data, "ssglm-once", "subvector = 'x1,x2'")).panels.empty());
}

TEST_CASE("A long ranking is drawn in order, up to 200 terms", "[papers]") {
  const auto [terms, drawn] = GENERATE(table<Index, Index>({{25, 0}, {55, 55}, {230, 200}}));
  Result result;
  for (Index j = 1; j <= terms; ++j) {
    result.set(result.add({.name = std::to_string(j), .first = j - 1}), Field::statistic,
               static_cast<double>(j));
  }
  add_importance(result, std::nullopt, 0);
  Index count = 0;
  for (const Chart& chart : result_charts({{.result = result}}, "", "")) {
    if (!chart.name.starts_with("ranking")) continue;
    for (const Panel& panel : chart.panels) {
      for (const std::string& name : panel.categories)
        REQUIRE(name == std::to_string(terms - count++));
    }
  }
  CHECK(count == drawn);
}

TEST_CASE("A figure of two paths names the statistic that it shades", "[papers]") {
  const Dataset data = simulated(Family::gaussian, 60, 4);
  const std::vector<PathPair> pairs = path_pairs(data, {0}, 1);
  CHECK(path_pairs_chart(pairs).panels.at(0).title ==
        fmt::format("Without x1: T(1,1) = {:.3g}",
                    value_of(fit_method(data, "loco"), "x1", Field::statistic)));
  const Chart pieces = path_pieces_chart(pairs);
  const std::vector<ChartPoint>& shaded = pieces.panels.at(0).series.at(0).points;
  CHECK(shaded.front().low == near(shaded.front().high, 1e-9));
  CHECK(std::abs(shaded.back().low - shaded.back().high) > 0.01);
}

TEST_CASE("A study of a data file puts a method's warning beside its finding", "[papers]") {
  const Scratch scratch;
  const Scratch::Run run = scratch.shell(
      "hdsim generate loco-figure1.2 > data.csv && "
      "hdsim reproduce loco-table1.3 --data data.csv --set resamples=19");
  CHECK_THAT(run.out, says("warning: the same rows chose"));
  CHECK_THAT(run.out, says("1 fit ("));
}

TEST_CASE("Reports cite each method, and the methods that its options turn on", "[papers]") {
  const Scratch scratch;
  scratch.write("study.toml", R"(
    replicates = 2
    data = { family = "gaussian", n = 40, p = 5, coefficients = { at = [1], values = [1.0] } }
    method = [{ name = "ssglm-once", selector = "boosting" }, { name = "adaptive-lasso" }])");
  REQUIRE(scratch
              .shell("hdsim run study.toml --out run && hdsim generate study.toml > data.csv && "
                     "hdsim fit data.csv --method grass --set nonparanormal=true --out fit")
              .status == 0);
  CHECK_THAT(scratch.read("run/report.md"), says("Fei and Li 2021; Bühlmann 2006"));
  CHECK_THAT(scratch.read("run/report.md"), says("Zou 2006"));
  CHECK_THAT(scratch.read("fit/report.md"), says("2014; Liu, Lafferty and Wasserman 2009"));
}

}  // namespace hdsim
