#include "reports/study/check_report.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "reports/formats/document.h"

namespace hdsim {
namespace {

std::string describe_movement(const Movement& movement) {
  if (std::isnan(movement.before) && std::isnan(movement.after)) return movement.what;
  return fmt::format("{}: {:.8g} became {:.8g} ({:.3g} times what is allowed)", movement.what,
                     movement.before, movement.after, movement.excess);
}

std::string describe_truths(const SeriesCheck& series) {
  return fmt::format(
      "the truths differ, since the baseline drew its coefficients or graph from seed {0} and this "
      "run from seed {1}. To compare them, run again with ‹set› data.truth_seed={0}",
      series.truth_seeds->first, series.truth_seeds->second);
}

}  // namespace

std::string check_text(const CheckReport& report) {
  constexpr std::size_t kMostNamed = 15;
  constexpr std::size_t kMostOfOneSeries = 3;
  Index compared = 0;
  Index moved = 0;
  std::map<std::string, Index> skipped;
  std::vector<std::pair<double, std::string>> movers;
  for (const SeriesCheck& series : report.series) {
    compared += series.compared;
    moved += series.moved;
    if (series.truth_seeds) ++skipped[describe_truths(series)];
    for (std::size_t k = 0; k < std::min(series.worst.size(), kMostOfOneSeries); ++k) {
      movers.emplace_back(series.worst[k].excess,
                          fmt::format("{} ({}), {}", series.method, series.cell,
                                      describe_movement(series.worst[k])));
    }
  }
  std::stable_sort(movers.begin(), movers.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  std::string out =
      compared + moved == 0 && !skipped.empty()
          ? fmt::format("{}: no numbers could be compared.\n", single_line(report.study))
          : fmt::format("{}: {}. {} of {} numbers moved, compared {}.\n", single_line(report.study),
                        report.passed() ? "passed" : "FAILED", moved, compared, report.rule);
  for (const auto& [reason, count] : skipped) {
    out += fmt::format("- {} of {} pairs of cell and method were not compared: {}.\n", count,
                       report.series.size(), reason);
  }
  for (std::size_t k = 0; k < std::min(movers.size(), kMostNamed); ++k)
    out += "- " + single_line(movers[k].second) + "\n";
  return out;
}

std::string check_junit(const std::vector<CheckReport>& reports) {
  std::string out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n";
  for (const CheckReport& report : reports) {
    const auto failures = std::count_if(report.series.begin(), report.series.end(),
                                        [](const SeriesCheck& series) { return series.moved > 0; });
    out += fmt::format("  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\">\n",
                       escape_markup(report.study), report.series.size(), failures);
    for (const SeriesCheck& series : report.series) {
      out += fmt::format("    <testcase classname=\"{}\" name=\"{}\">", escape_markup(series.cell),
                         escape_markup(series.method));
      std::string movers;
      for (const Movement& movement : series.worst)
        movers += escape_markup(describe_movement(movement)) + "\n";
      if (series.moved > 0)
        out += fmt::format("<failure message=\"{} of {} numbers moved\">{}</failure>", series.moved,
                           series.compared, movers);
      if (series.moved == 0 && series.truth_seeds)
        out += fmt::format("<skipped message=\"{}\"/>", escape_markup(describe_truths(series)));
      out += "</testcase>\n";
    }
    out += "  </testsuite>\n";
  }
  return out + "</testsuites>\n";
}

}  // namespace hdsim
